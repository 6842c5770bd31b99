import { fromDecimal, toDecimal } from '../../../contracts/money';
import { paidAmount } from '../../../contracts/paid-amount';
import type { Payment } from '../../../contracts/payments';
import { PLACEHOLDER, type Placeholder } from '../../../contracts/receipts';
import type { Download } from '../../../contracts/sale';
import { downloadLinks } from './downloads';
import { html, showDay, showMoney } from './html';
import { oneLine } from './mails';

export interface Wording {
  subject: string;
  message: string;
  brandName: string | null;
}

export function rowsOf(payment: Payment): [string, string][] {
  const { items, breakdown, currency } = payment;
  const rows: [string, string][] = items.map(({ quantity, name, amount }) => [
    `${quantity} × ${name}`,
    amount,
  ]);
  if (items.length === 0) rows.push([payment.description ?? 'Payment', payment.amount]);
  if (breakdown) {
    rows.push(['Tax', breakdown.tax], ['Shipping', breakdown.shipping]);
    rows.push(['Discount', `-${breakdown.discount}`]);
  }
  const minorOf = (amount: string) => fromDecimal(amount, currency)?.minor ?? 0;
  const rest = rows.reduce(
    (left, [, amount]) => left - minorOf(amount),
    minorOf(paidAmount(payment)),
  );
  // So that the lines add up to what was charged, as when a hold was captured in part.
  rows.push([rest < 0 ? 'Not charged' : 'Also charged', toDecimal({ minor: rest, currency })]);
  return rows
    .filter(([, amount], index) => index < items.length || Number(amount) !== 0)
    .map(([label, amount]) => [label, showMoney(amount, currency)]);
}

export function receipt(
  payment: Payment,
  { subject, message, brandName }: Wording,
  downloads: Download[] = [],
) {
  const total = showMoney(paidAmount(payment), payment.currency);
  const values: Record<Placeholder, string> = {
    name: payment.customer?.name ?? payment.payer?.name ?? '',
    amount: total,
    brand: brandName ?? '',
    id: payment.id,
  };
  // An empty value takes the space before it along, so "Hello {name}," still reads well.
  const fill = (text: string) =>
    text.replace(
      new RegExp(`( ?)${PLACEHOLDER.source}`, 'g'),
      (_, space: string, name: Placeholder) => (values[name] ? space + values[name] : ''),
    );
  const rows = rowsOf(payment);
  const notes = [
    downloads[0] &&
      `The links work until ${showDay(downloads[0].expiresAt)}. Your account page has new ones.`,
    brandName,
    `Paid on ${payment.paidAt?.slice(0, 10)}. Reference: ${payment.id}`,
    payment.environment === 'sandbox' && 'This was a test. No real money moved.',
  ].filter((note) => typeof note === 'string');

  const row = (label: string, amount: string, style = '') =>
    html`<tr style="${style}">
      <td style="padding: 6px 16px 6px 0">${label}</td>
      <td style="text-align: right; white-space: nowrap">${amount}</td>
    </tr>`;

  return {
    subject: oneLine(fill(subject)),
    text: [
      fill(message),
      [...rows, ['Total', total]].map(([label, amount]) => `${label}: ${amount}`).join('\n'),
      ...downloads.map(({ name, url }) => `Download ${name}: ${url}`),
      notes.join('\n'),
    ].join('\n\n'),
    html: html`<div style="font: 16px/1.5 sans-serif; max-width: 480px">
      <p>
        ${fill(message)
          .split(/\r?\n/)
          .map((line) => html`${line}<br />`)}
      </p>
      <table style="width: 100%; border-collapse: collapse">
        ${rows.map(([label, amount]) => row(label, amount))}
        ${row('Total', total, 'font-weight: bold; border-top: 1px solid #999')}
      </table>
      ${downloadLinks(downloads)}
      <p style="font-size: 13px; color: #666">${notes.map((note) => html`${note}<br />`)}</p>
    </div>`.text,
  };
}
