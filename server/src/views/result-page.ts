import { paidAmount } from '../../../contracts/paid-amount';
import type { PaymentState, PaymentSummary } from '../../../contracts/payments';
import type { Download } from '../../../contracts/sale';
import type { SubscriptionSummary } from '../../../contracts/subscriptions';
import { downloadLinks } from './downloads';
import { html, showMoney } from './html';
import { page } from './page';

const REFRESH_SECONDS = 5;
const NOT_CHARGED = 'You have not been charged.';

const WORDS: Record<PaymentState, [title: string, text: string, tone?: 'good' | 'bad']> = {
  created: ['Not paid yet', NOT_CHARGED],
  awaiting_approval: ['Not paid yet', NOT_CHARGED],
  confirming: ['Confirming your payment', 'Do not pay again. This page updates by itself.'],
  pending: ['Payment pending', 'Your payment is on its way. Do not pay again.'],
  authorized: ['Payment reserved', 'The amount is held, and will be charged later.', 'good'],
  completed: ['Thank you', 'Your payment is complete.', 'good'],
  partially_refunded: ['Partly refunded', 'A part of this payment has been returned.'],
  refunded: ['Refunded', 'This payment has been returned.'],
  reversed: ['Reversed', 'This payment has been returned.'],
  cancelled: ['Payment cancelled', NOT_CHARGED],
  expired: ['Payment expired', NOT_CHARGED],
  voided: ['Payment cancelled', NOT_CHARGED],
  failed: ['Payment declined', NOT_CHARGED, 'bad'],
  needs_review: [
    'We are checking your payment',
    'Do not pay again. Quote the reference below if you write to us.',
  ],
};

export interface Result {
  payment: PaymentSummary;
  brandName: string | null;
  /** The payment link that it began at. */
  linkUrl: string | null;
  /** A guest has bought access there. */
  isClaimedLater: boolean;
  downloads: Download[];
}

export function resultPage(result: Result): string {
  const { payment, brandName, linkUrl, isClaimedLater, downloads } = result;
  const { id, state, reason, environment, approvalUrl, description } = payment;
  const isSoldOut = state === 'expired' && reason === 'OUT_OF_STOCK';
  const [title, text, tone] = isSoldOut ? ['Sold out', NOT_CHARGED, 'bad'] : WORDS[state];
  const onward = approvalUrl ?? (text === NOT_CHARGED && !isSoldOut ? linkUrl : null);
  const refresh = state === 'confirming' ? REFRESH_SECONDS : undefined;
  return page(
    title,
    { brandName, environment, refresh },
    html`<h1 class="${tone}">${title}</h1>
      <p>${text}</p>
      <p class="amount">${showMoney(paidAmount(payment), payment.currency)}</p>
      <p class="soft">${description}</p>
      ${downloadLinks(downloads)}
      ${isClaimedLater && state === 'completed' && html`<p class="note">We are mailing you a link. Open it to add this purchase to your account.</p>`}
      <p class="soft small">Reference: ${id}</p>
      ${onward && html`<a class="button" href="${onward}">${approvalUrl ? 'Continue' : 'Try again'}</a>`}`,
  );
}

export function subscriptionPage(
  { id, state, name, environment, approvalUrl }: SubscriptionSummary,
  brandName: string | null,
): string {
  const title = state === 'active' ? 'Thank you' : 'Your subscription';
  const standing =
    state === 'awaiting_approval' && !approvalUrl
      ? 'begins when its first payment has arrived'
      : state === 'failed'
        ? 'has not begun'
        : `is ${state.replace('_', ' ')}`;
  return page(
    title,
    { brandName, environment },
    html`<h1>${title}</h1>
      <p>Your subscription to ${name} ${standing}.</p>
      <p class="soft small">Reference: ${id}</p>`,
  );
}
