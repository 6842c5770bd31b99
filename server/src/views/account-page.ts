import { paidAmount } from '../../../contracts/paid-amount';
import type { PaymentState, Purchase } from '../../../contracts/payments';
import type { Paged } from '../../../contracts/plugin';
import type { SubscriptionSummary } from '../../../contracts/subscriptions';
import { downloadLinks } from './downloads';
import { html, showCycle, showDay, showMoney, type Html } from './html';
import { page, type Frame } from './page';

export const ACCOUNT_ACTIONS = ['cancel', 'reactivate', 'portal'] as const;
export type AccountAction = (typeof ACCOUNT_ACTIONS)[number];

/** What came of the form that the buyer has just sent: the id of the subscription, or why not. */
export type Outcome = { changed: unknown } | { error: string };

export interface Account extends Frame {
  address: string;
  /** The page's own. */
  url: string;
  outcome?: Outcome;
  subscriptions: SubscriptionSummary[];
  access: { name: string; until: string }[];
  purchases: Paged<Purchase>;
  /** The access that was bought as a guest. */
  claim: { names: (string | null)[]; token: string; frontendUrl: string | null };
}

const RETURNED: Partial<Record<PaymentState, string>> = {
  partially_refunded: 'Partly refunded',
  refunded: 'Refunded',
  reversed: 'Reversed',
};

function standingOf(subscription: SubscriptionSummary): string {
  const { state, trialEndsAt, paidThrough, nextBillingAt, accessUntil } = subscription;
  switch (state) {
    case 'active':
      if (trialEndsAt && trialEndsAt === paidThrough)
        return `Free until ${showDay(trialEndsAt)}, and then charged.`;
      return nextBillingAt ? `Renews on ${showDay(nextBillingAt)}.` : 'Active.';
    case 'past_due':
      return 'The last payment has not gone through.';
    case 'suspended':
      return 'Suspended. Nothing is being charged.';
    case 'created':
    case 'awaiting_approval':
      return 'The first payment is on its way.';
    default:
      return subscription.canReactivate && accessUntil
        ? `Cancelled. It runs until ${showDay(accessUntil)}.`
        : 'Ended.';
  }
}

function subscriptionRow(subscription: SubscriptionSummary, url: string): Html {
  const { id, name, state, amount, currency, interval, intervalCount } = subscription;
  const { payUrl, approvalUrl, nextPlan, canReactivate } = subscription;

  const button = (action: AccountAction, label: string) =>
    html`<form method="post" action="${url}/subscriptions/${id}/${action}">
      <button class="quiet" aria-label="${label}: ${name}">${label}</button>
    </form>`;
  return html`<li>
    <div class="row">
      <h3>${name}</h3>
      <span>${showMoney(amount, currency)} ${showCycle(interval, intervalCount)}</span>
    </div>
    <p class="${state === 'past_due' ? 'bad' : 'soft'}">${standingOf(subscription)}</p>
    ${nextPlan?.startsAt && html`<p class="soft">It is then ${nextPlan.name}, at ${showMoney(nextPlan.amount, currency)} ${showCycle(nextPlan.interval, nextPlan.intervalCount)}.</p>`}
    <div class="actions">
      ${payUrl && html`<a class="button" href="${payUrl}">Pay now</a>`}
      ${nextPlan && approvalUrl && html`<a class="button" href="${approvalUrl}">Finish the change to ${nextPlan.name}</a>`}
      ${isRunning(subscription) && [button('portal', 'Change how you pay'), button('cancel', 'Cancel subscription')]}
      ${canReactivate && button('reactivate', 'Undo the cancellation')}
    </div>
  </li>`;
}

const purchaseRow = (purchase: Purchase, url: string): Html =>
  html`<li>
    <div class="row">
      <span>${purchase.description ?? 'Payment'}</span>
      <span>${showMoney(paidAmount(purchase), purchase.currency)}</span>
    </div>
    <div class="row small">
      <span class="soft"
        >${[showDay(purchase.paidAt ?? purchase.createdAt), RETURNED[purchase.state]].filter(Boolean).join(' · ')}</span
      >
      <a href="${url}/receipts/${purchase.id}">Receipt</a>
    </div>
    ${downloadLinks(purchase.downloads)}
  </li>`;

/** The token goes in the fragment, which reaches no server's log. */
function claimNote({ names, token, frontendUrl }: Account['claim']): Html {
  const onward =
    frontendUrl && Object.assign(new URL(frontendUrl), { hash: `claim=${token}` }).href;
  return html`<section class="note">
    <h2>Waiting for you</h2>
    <p>
      ${names.map((name) => name ?? 'A purchase').join(', ')}. Log in or sign up on our site to add
      it to your account. Time that you have bought begins then.
    </p>
    ${
      onward
        ? html`<p class="actions"><a class="button" href="${onward}">Claim it</a></p>`
        : html`<p>Give this code there: <code>${token}</code></p>`
    }
  </section>`;
}

const isRunning = ({ state }: SubscriptionSummary): boolean =>
  !['cancelled', 'expired', 'failed'].includes(state);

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
function outcomeNote(outcome: Outcome, subscriptions: SubscriptionSummary[]): Html | undefined {
  if ('error' in outcome) return html`<p class="note bad" role="alert">${outcome.error}</p>`;
  const changed = subscriptions.find(({ id }) => id === outcome.changed);
  const words = changed && (isRunning(changed) ? 'goes on' : 'is cancelled');
  return words && html`<p class="note" role="status">Your subscription ${words}.</p>`;
}

const section = (title: string, rows: Html[]) =>
  rows.length > 0 &&
  html`<h2>${title}</h2>
    <ul>
      ${rows}
    </ul>`;

export function accountPage(account: Account): string {
  const { address, url, outcome, access, purchases, claim } = account;
  const { page: number, pageCount } = purchases.meta.pagination;
  const subscriptions = account.subscriptions.filter(isWorthShowing);
  const isEmpty = subscriptions.length + access.length + purchases.data.length === 0;
  return page(
    'Your account',
    { ...account, isWide: true },
    html`<h1>Your account</h1>
      <p class="soft">${address}</p>
      ${outcome && outcomeNote(outcome, subscriptions)}
      ${claim.names.length > 0 && claimNote(claim)}
      ${isEmpty && html`<p>There is nothing to show.</p>`}
      ${section(
        'Subscriptions',
        subscriptions.map((each) => subscriptionRow(each, url)),
      )}
      ${section(
        'Access',
        access.map(
          ({ name, until }) =>
            html`<li class="row"><span>${name}</span><span>until ${showDay(until)}</span></li>`,
        ),
      )}
      ${section(
        'Purchases',
        purchases.data.map((each) => purchaseRow(each, url)),
      )}
      <p class="row">
        ${number > 1 && html`<a href="${url}?page=${number - 1}">Newer purchases</a>`}
        ${number < pageCount && html`<a href="${url}?page=${number + 1}">Older purchases</a>`}
      </p>`,
  );
}
