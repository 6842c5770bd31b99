import { fromDecimal, toDecimal } from '../../../contracts/money';
import { paidAmount } from '../../../contracts/paid-amount';
import type { Payment } from '../../../contracts/payments';
import type { TaxLine } from '../../../contracts/totals';
import type { Totals } from '../domain/present-cart';
import type { Words } from '../languages/words';
import { html, type Html } from './html';

export type Row = [label: string, amount: string];

/** `amount` is what is charged, which can be less than was `asked`. */
export type Sum = Totals & {
  amount: string;
  asked?: string;
  currency: string;
  description?: string | null;
};

export const sumOf = (payment: Payment): Sum => ({
  ...payment,
  amount: paidAmount(payment),
  asked: payment.amount,
});

export const rateName = (
  { name, percent }: Pick<TaxLine, 'name' | 'percent'>,
  words: Words,
): string => `${name ?? words.say('sum.tax')} ${words.percent(percent)}`;

function extrasOf({ breakdown, code, tax }: Sum, words: Words): Row[] {
  if (!breakdown) return [];
  const { say } = words;
  const taxes = tax?.rates.length
    ? tax.rates.map((rate): Row => [rateName(rate, words), rate.amount])
    : [[say('sum.tax'), breakdown.tax] satisfies Row];
  const rows: Row[] = [
    [code ? say('sum.code', { code }) : say('sum.discount'), `-${breakdown.discount}`],
    [say('sum.shipping'), breakdown.shipping],
    ...(tax?.included ? [] : taxes),
  ];
  // In the order in which they were worked out, unless the site's own code has set them all.
  return code || tax ? rows : rows.reverse();
}

/** An amount's parts in words. `items` and `extras` add up to `total`, and `included` are inside it. */
export function rowsOf(sum: Sum, words: Words) {
  const [{ currency, tax }, { say }] = [sum, words];
  const items: Row[] = sum.items.length
    ? sum.items.map(({ quantity, name, amount }) => [`${quantity} × ${name}`, amount])
    : [[sum.description ?? say('sum.payment'), sum.asked ?? sum.amount]];
  const extras = extrasOf(sum, words);
  const minorOf = (amount: string) => fromDecimal(amount, currency)?.minor ?? 0;
  const rest = [...items, ...extras].reduce(
    (left, [, amount]) => left - minorOf(amount),
    minorOf(sum.amount),
  );
  // So that the lines add up to what was charged, as when a hold was captured in part.
  extras.push([
    say(rest < 0 ? 'sum.notCharged' : 'sum.alsoCharged'),
    toDecimal({ minor: rest, currency }),
  ]);
  const included = (tax?.included && rest === 0 ? tax.rates : []).map((rate): Row => [
    say('sum.taxIncluded', { tax: rateName(rate, words) }),
    rate.amount,
  ]);
  const show = ([label, amount]: Row): Row => [label, words.money(amount, currency)];
  return {
    items: items.map(show),
    extras: extras.filter(([, amount]) => Number(amount) !== 0).map(show),
    total: show([say('sum.total'), sum.amount]),
    included: included.map(show),
  };
}

export const sumRow = ([label, amount]: Row, style = ''): Html =>
  html`<li class="row ${style}"><span>${label}</span><span>${amount}</span></li>`;

/** For a page. */
export function sumList(sum: Sum, words: Words, more?: Html | false): Html {
  const { items, extras, total, included } = rowsOf(sum, words);
  return html`<ul class="sums">
    ${[...items, ...extras].map((row) => sumRow(row))}
    <li class="row"><strong>${total[0]}</strong><strong>${total[1]}</strong></li>
    ${included.map((row) => sumRow(row, 'small'))} ${more}
  </ul>`;
}
