import type { Payment } from '../../../contracts/payments';
import { html } from './html';
import { page, type Frame, type Page } from './page';
import { sumList, sumOf, sumRow } from './sums';

export function receiptPage(payment: Payment, frame: Frame, backUrl: string): Page {
  const { id, paidAt, refundedAmount, currency } = payment;
  const { say, day, money } = frame.words;
  const returned =
    Number(refundedAmount) > 0 &&
    sumRow([say('receipt.returned'), money(refundedAmount, currency)]);
  return page(
    say('receipt.title'),
    frame,
    html`<h1>${say('receipt.title')}</h1>
      <p class="soft">${say('receipt.paidOn', { day: day(paidAt ?? payment.createdAt) })}</p>
      ${sumList(sumOf(payment), frame.words, returned)}
      <p class="soft small">${say('page.reference', { id })}</p>
      <p><a href="${backUrl}">${say('receipt.back')}</a></p>`,
  );
}
