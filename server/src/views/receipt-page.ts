import { paidAmount } from '../../../contracts/paid-amount';
import type { Payment } from '../../../contracts/payments';
import { html, showDay, showMoney } from './html';
import { page } from './page';
import { rowsOf } from './receipt';

export function receiptPage(payment: Payment, brandName: string | null, backUrl: string): string {
  const { id, environment, paidAt, refundedAmount, currency } = payment;
  const row = (label: string, amount: string) =>
    html`<li class="row"><span>${label}</span><span>${amount}</span></li>`;
  return page(
    'Receipt',
    { brandName, environment },
    html`<h1>Receipt</h1>
      <p class="soft">Paid on ${showDay(paidAt ?? payment.createdAt)}</p>
      <ul>
        ${rowsOf(payment).map(([label, amount]) => row(label, amount))}
        <li class="row">
          <strong>Total</strong><strong>${showMoney(paidAmount(payment), currency)}</strong>
        </li>
        ${Number(refundedAmount) > 0 && row('Returned to you', showMoney(refundedAmount, currency))}
      </ul>
      <p class="soft small">Reference: ${id}</p>
      <p><a href="${backUrl}">Back to your account</a></p>`,
  );
}
