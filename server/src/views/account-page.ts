import { paidAmount } from '../../../contracts/paid-amount';
import type { PaymentState, Purchase } from '../../../contracts/payments';
import type { Paged } from '../../../contracts/plugin';
import type { SubscriptionSummary } from '../../../contracts/subscriptions';
import { isLive } from '../domain/subscription';
import type { Key } from '../languages/en';
import type { Words } from '../languages/words';
import { downloadLinks } from './downloads';
import { html, type Html } from './html';
import { page, type Frame, type Page } from './page';

export const ACCOUNT_ACTIONS = ['cancel', 'reactivate', 'portal'] as const;
export type AccountAction = (typeof ACCOUNT_ACTIONS)[number];

/** What came of the form that the buyer has just sent: the id of the subscription, or why not. */
export type Outcome = { changed: unknown } | { error: string };

export interface Account extends Frame {
  address: string;
  /** The page's own. */
  url: string;
  language: string | null;
  outcome?: Outcome;
  subscriptions: SubscriptionSummary[];
  access: { name: string; until: string }[];
  purchases: Paged<Purchase>;
  /** The access that was bought as a guest. */
  claim: { names: (string | null)[]; token: string; frontendUrl: string | null };
}

const RETURNED: Partial<Record<PaymentState, Key>> = {
  partially_refunded: 'result.partlyRefunded',
  refunded: 'result.refunded',
  reversed: 'result.reversed',
};

/** An address within the account, which keeps its language. */
export function addressOf(
  url: string,
  path: string,
  language: string | null,
  query: Record<string, string> = {},
): string {
  const search = new URLSearchParams({
    ...query,
    ...(language && { locale: language }),
  }).toString();
  return `${url}${path}${search && `?${search}`}`;
}

function standingOf(subscription: SubscriptionSummary, { say, day }: Words): string {
  const { state, trialEndsAt, paidThrough, nextBillingAt, accessUntil } = subscription;
  switch (state) {
    case 'active':
      if (trialEndsAt && trialEndsAt === paidThrough)
        return say('account.trial', { day: day(trialEndsAt) });
      return nextBillingAt
        ? say('account.renews', { day: day(nextBillingAt) })
        : say('account.active');
    case 'past_due':
      return say('account.pastDue');
    case 'suspended':
      return say('account.suspended');
    case 'created':
    case 'awaiting_approval':
      return say('account.paying');
    default:
      return subscription.canReactivate && accessUntil
        ? say('account.runsOut', { day: day(accessUntil) })
        : say('account.ended');
  }
}

function subscriptionRow(
  subscription: SubscriptionSummary,
  { url, language, words }: Account,
): Html {
  const { id, name, state, currency, payUrl, approvalUrl, nextPlan, canReactivate } = subscription;
  const { say, money, cycle } = words;
  const priceOf = ({
    amount,
    interval,
    intervalCount,
  }: Omit<NonNullable<typeof nextPlan>, 'startsAt'>) =>
    `${money(amount, currency)} ${cycle(interval, intervalCount)}`;
  const button = (action: AccountAction) =>
    html`<form method="post" action="${addressOf(url, `/subscriptions/${id}/${action}`, language)}">
      <button class="quiet" aria-label="${say(`account.${action}`)}: ${name}">
        ${say(`account.${action}`)}
      </button>
    </form>`;
  return html`<li>
    <div class="row">
      <h3>${name}</h3>
      <span>${priceOf(subscription)}</span>
    </div>
    <p class="${state === 'past_due' ? 'bad' : 'soft'}">${standingOf(subscription, words)}</p>
    ${nextPlan?.startsAt && html`<p class="soft">${say('account.nextPlan', { name: nextPlan.name, price: priceOf(nextPlan) })}</p>`}
    <div class="actions">
      ${payUrl && html`<a class="button" href="${payUrl}">${say('account.payNow')}</a>`}
      ${nextPlan && approvalUrl && html`<a class="button" href="${approvalUrl}">${say('account.finishChange', { name: nextPlan.name })}</a>`}
      ${isRunning(subscription) && [button('portal'), button('cancel')]}
      ${canReactivate && button('reactivate')}
    </div>
  </li>`;
}

function purchaseRow(purchase: Purchase, { url, language, words }: Account): Html {
  const [{ say, day, money }, returned] = [words, RETURNED[purchase.state]];
  return html`<li>
    <div class="row">
      <span>${purchase.description ?? say('sum.payment')}</span>
      <span>${money(paidAmount(purchase), purchase.currency)}</span>
    </div>
    <div class="row small">
      <span class="soft"
        >${day(purchase.paidAt ?? purchase.createdAt)}${returned && ` · ${say(returned)}`}</span
      >
      <a href="${addressOf(url, `/receipts/${purchase.id}`, language)}">${say('receipt.title')}</a>
    </div>
    ${downloadLinks(purchase, words)}
  </li>`;
}

/** The token goes in the fragment, which reaches no server's log. */
function claimNote({ names, token, frontendUrl }: Account['claim'], { say }: Words): Html {
  const onward =
    frontendUrl && Object.assign(new URL(frontendUrl), { hash: `claim=${token}` }).href;
  const all = names.map((name) => name ?? say('account.claim.unnamed')).join(', ');
  return html`<section class="note">
    <h2>${say('account.claim')}</h2>
    <p>${say('account.claim.text', { names: all })}</p>
    ${
      onward
        ? html`<p class="actions">
            <a class="button" href="${onward}">${say('account.claim.button')}</a>
          </p>`
        : html`<p>${say('account.claim.code')} <code>${token}</code></p>`
    }
  </section>`;
}

const isRunning = ({ state }: SubscriptionSummary): boolean => isLive(state);

/** Not a link that was never answered, nor one whose place another has taken. */
function isWorthShowing(
  subscription: SubscriptionSummary,
  _: number,
  all: SubscriptionSummary[],
): boolean {
  const { state, approvalUrl, accessUntil, product, canReactivate } = subscription;
  if (state === 'created' || state === 'awaiting_approval')
    return state !== 'created' && !approvalUrl;
  if (isRunning(subscription) || canReactivate) return true;
  return (
    accessUntil !== null && !all.some((other) => other.product === product && isRunning(other))
  );
}

/** From the state, since the page may be loaded again much later. */
function outcomeNote(
  outcome: Outcome,
  subscriptions: SubscriptionSummary[],
  { say }: Words,
): Html | undefined {
  if ('error' in outcome) return html`<p class="note bad" role="alert">${outcome.error}</p>`;
  const changed = subscriptions.find(({ id }) => id === outcome.changed);
  const told = changed && say(isRunning(changed) ? 'account.goesOn' : 'account.isCancelled');
  return told ? html`<p class="note" role="status">${told}</p>` : undefined;
}

const section = (title: string, rows: Html[]) =>
  rows.length > 0 &&
  html`<h2>${title}</h2>
    <ul>
      ${rows}
    </ul>`;

export function accountPage(account: Account): Page {
  const { address, url, language, outcome, access, purchases, claim, words } = account;
  const [{ page: number, pageCount }, { say }] = [purchases.meta.pagination, words];
  const subscriptions = account.subscriptions.filter(isWorthShowing);
  const isEmpty = subscriptions.length + access.length + purchases.data.length === 0;
  const turn = (to: number, label: Key) =>
    html`<a href="${addressOf(url, '', language, { page: String(to) })}">${say(label)}</a>`;
  return page(
    say('account.title'),
    { ...account, isWide: true },
    html`<h1>${say('account.title')}</h1>
      <p class="soft">${address}</p>
      ${outcome && outcomeNote(outcome, subscriptions, words)}
      ${claim.names.length > 0 && claimNote(claim, words)}
      ${isEmpty && html`<p>${say('account.empty')}</p>`}
      ${section(
        say('account.subscriptions'),
        subscriptions.map((each) => subscriptionRow(each, account)),
      )}
      ${section(
        say('account.access'),
        access.map(
          ({ name, until }) =>
            html`<li class="row">
              <span>${name}</span><span>${say('account.until', { day: new Date(until) })}</span>
            </li>`,
        ),
      )}
      ${section(
        say('account.purchases'),
        purchases.data.map((each) => purchaseRow(each, account)),
      )}
      <p class="row">
        ${number > 1 && turn(number - 1, 'account.newer')}
        ${number < pageCount && turn(number + 1, 'account.older')}
      </p>`,
  );
}
