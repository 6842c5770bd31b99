import type { Payment } from '../../../contracts/payments';
import { DEFAULT_RECEIPT, PLACEHOLDER, type Placeholder } from '../../../contracts/receipts';
import { labelled, linkLine, type Files } from './downloads';
import { html } from './html';
import { oneLine } from './mails';
import type { Frame } from './page';
import { rowsOf, sumOf, type Row } from './sums';

type Wording = typeof DEFAULT_RECEIPT;

const row = ([label, amount]: Row, style = '') =>
  html`<tr style="${style}">
    <td style="padding: 6px 16px 6px 0">${label}</td>
    <td style="text-align: right; white-space: nowrap">${amount}</td>
  </tr>`;

/** A wording that the site has set is used in every language. */
export function receipt(
  payment: Payment,
  { words, brandName }: Frame,
  wording: Wording,
  files: Files & { until: Date; accountUrl: string | null },
) {
  const { items, extras, total, included } = rowsOf(sumOf(payment), words);
  const values: Record<Placeholder, string> = {
    name: payment.customer?.name ?? payment.payer?.name ?? '',
    amount: total[1],
    brand: brandName ?? '',
    id: payment.id,
  };
  // An empty value takes the space before it along, so "Hello {name}," still reads well.
  const fill = (part: keyof Wording) =>
    (wording[part] === DEFAULT_RECEIPT[part]
      ? words.phrase(`receipt.${part}`)
      : wording[part]
    ).replace(
      new RegExp(`( ?)${PLACEHOLDER.source}`, 'g'),
      (_, space: string, name: Placeholder) => (values[name] ? space + values[name] : ''),
    );
  const [links, paidAt] = [labelled(files, words), payment.paidAt ?? payment.createdAt];
  const hasAccount = links.length > 0 && files.accountUrl !== null;
  if (hasAccount) links.push({ label: words.say('mail.account'), url: files.accountUrl ?? '' });
  const notes = [
    links.length > 0 &&
      words.say(hasAccount ? 'receipt.linksEnd' : 'receipt.linksEnd.contact', { day: files.until }),
    brandName,
    words.say('receipt.footer', {
      day: words.isEnglish ? paidAt.slice(0, 10) : words.day(paidAt),
      id: payment.id,
    }),
    payment.environment === 'sandbox' && words.say('receipt.test'),
  ].filter((note) => typeof note === 'string');

  return {
    subject: oneLine(fill('subject')),
    text: [
      fill('message'),
      [...items, ...extras, total, ...included]
        .map(([label, amount]) => `${label}: ${amount}`)
        .join('\n'),
      ...links.map(({ label, url }) => `${label}: ${url}`),
      notes.join('\n'),
    ].join('\n\n'),
    html: html`<div lang="${words.locale}" style="font: 16px/1.5 sans-serif; max-width: 480px">
      <p>
        ${fill('message')
          .split(/\r?\n/)
          .map((line) => html`${line}<br />`)}
      </p>
      <table style="width: 100%; border-collapse: collapse">
        ${[...items, ...extras].map((each) => row(each))}
        ${row(total, 'font-weight: bold; border-top: 1px solid #999')}
        ${included.map((each) => row(each, 'font-size: 13px'))}
      </table>
      ${links.map(linkLine)}
      <p style="font-size: 13px; color: #666">${notes.map((note) => html`${note}<br />`)}</p>
    </div>`.text,
  };
}
