import { paidAmount } from '../../../contracts/paid-amount';
import type { PaymentState, PaymentSummary } from '../../../contracts/payments';
import type { Download } from '../../../contracts/sale';
import type { ProductImage } from '../../../contracts/storefront';
import type { SubscriptionSummary } from '../../../contracts/subscriptions';
import type { Key } from '../languages/en';
import { downloadLinks } from './downloads';
import { html } from './html';
import { page, type Frame, type Page } from './page';

const REFRESH_SECONDS = 5;
const NOT_CHARGED = 'result.notCharged';

type Told = [title: Key, text: Key, tone?: 'good' | 'bad'];

const TOLD: Record<PaymentState, Told> = {
  created: ['result.unpaid', NOT_CHARGED],
  awaiting_approval: ['result.unpaid', NOT_CHARGED],
  confirming: ['result.confirming', 'result.confirming.text'],
  pending: ['result.pending', 'result.pending.text'],
  authorized: ['result.authorized', 'result.authorized.text', 'good'],
  completed: ['result.thanks', 'result.completed.text', 'good'],
  partially_refunded: ['result.partlyRefunded', 'result.partlyRefunded.text'],
  refunded: ['result.refunded', 'result.returned.text'],
  reversed: ['result.reversed', 'result.returned.text'],
  cancelled: ['result.cancelled', NOT_CHARGED],
  expired: ['result.expired', NOT_CHARGED],
  voided: ['result.cancelled', NOT_CHARGED],
  failed: ['result.failed', NOT_CHARGED, 'bad'],
  needs_review: ['result.review', 'result.review.text'],
};

export interface Result {
  payment: PaymentSummary;
  /** The payment link that it began at. */
  linkUrl: string | null;
  image?: ProductImage;
  /** A guest has bought access there. */
  isClaimedLater: boolean;
  /** Otherwise only its code can have run out. */
  isStocked: boolean;
  downloads: Download[];
}

function toldOf({ payment: { state, reason, amount }, isStocked }: Result): Told {
  if (state === 'expired' && reason === 'OUT_OF_STOCK')
    return [isStocked ? 'result.soldOut' : 'code.usedUp', NOT_CHARGED, 'bad'];
  return state === 'completed' && Number(amount) === 0
    ? ['result.thanks', 'result.free.text', 'good']
    : TOLD[state];
}

export function resultPage(frame: Frame, result: Result): Page {
  const [{ payment, linkUrl, image, isClaimedLater }, { say, money }] = [result, frame.words];
  const { id, state, approvalUrl, description } = payment;
  const [title, text, tone] = toldOf(result);
  const onward =
    approvalUrl ?? (text === NOT_CHARGED && title !== 'result.soldOut' ? linkUrl : null);
  return page(
    say(title),
    { ...frame, image, refresh: state === 'confirming' ? REFRESH_SECONDS : undefined },
    html`<h1 class="${tone}">${say(title)}</h1>
      <p>${say(text)}</p>
      <p class="amount">${money(paidAmount(payment), payment.currency)}</p>
      <p class="soft">${description}</p>
      ${downloadLinks(result, frame.words)}
      ${isClaimedLater && state === 'completed' && html`<p class="note">${say('result.claimedLater')}</p>`}
      <p class="soft small">${say('page.reference', { id })}</p>
      ${onward && html`<a class="button" href="${onward}">${say(approvalUrl ? 'link.continue' : 'result.tryAgain')}</a>`}`,
  );
}

export function subscriptionPage(
  { id, state, name, approvalUrl }: SubscriptionSummary,
  frame: Frame,
): Page {
  const { say } = frame.words;
  const title = say(state === 'active' ? 'result.thanks' : 'subscription.title');
  const standing = state === 'awaiting_approval' && !approvalUrl ? 'paying' : state;
  return page(
    title,
    frame,
    html`<h1>${title}</h1>
      <p>${say(`subscription.${standing}`, { name })}</p>
      <p class="soft small">${say('page.reference', { id })}</p>`,
  );
}
