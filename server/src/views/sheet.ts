import { readCountry } from '../../../contracts/countries';
import { toDecimal } from '../../../contracts/money';
import type { SettingsView } from '../../../contracts/settings';
import type { DocumentRecord, Owed, Sheet } from '../domain/documents';
import type { PaymentRecord } from '../domain/payment';
import { toPayment } from '../domain/present';
import { sum } from '../domain/shares';
import { grossOf } from '../domain/tax-shares';
import type { Words } from '../languages/words';
import { rateName, rowsOf, sumOf } from './sums';

type Seller = Pick<
  SettingsView,
  'brandName' | 'sellerName' | 'sellerAddress' | 'sellerTaxId' | 'documentNote'
>;
type Issued = Owed & { number: string; createdAt: Date };

interface Facts {
  payment: PaymentRecord;
  seller: Seller;
  words: Words;
  /** The payment's first document, unless this is it. */
  receipt?: DocumentRecord & { createdAt: Date };
}

const linesIn = (...texts: (string | null | undefined | false)[]): string[] =>
  texts.flatMap((text) => (text ? text.split(/\r?\n/) : []));

function partiesOf({ payment, seller, words: { say, country } }: Facts): string[][] {
  const { billingAddress, shippingAddress: to, cart } = payment;
  const name =
    payment.customerName ??
    to?.name ??
    payment.payerName ??
    payment.customerEmail ??
    payment.payerEmail;
  const address =
    billingAddress ??
    (to &&
      linesIn(to.line1, to.line2, linesIn(to.postalCode, to.city, to.region).join(' ')).join('\n'));
  const code = (!billingAddress && to?.country) || cart?.place?.country;
  const land = code && /^[A-Z]{2}$/.test(code) && country(code);
  const isNamed = billingAddress && readCountry(billingAddress.split('\n').at(-1) ?? '') === code;
  const { sellerName, sellerAddress, sellerTaxId: id } = seller;
  return [
    linesIn(
      say('document.seller'),
      sellerName ?? seller.brandName,
      sellerAddress,
      id && say('document.taxId', { id }),
    ),
    linesIn(say('document.buyer'), name, address, !isNamed && land),
  ];
}

function itemsBought({ payment: record, words }: Facts): string[][] {
  const payment = toPayment(record);
  // Money that was accepted in another currency than the cart's has no lines in its own.
  const isOwn = (record.cart?.currency ?? record.currency) === record.currency;
  const shown = isOwn ? payment : { ...payment, items: [], breakdown: null, tax: null };
  const { items, extras, total } = rowsOf(sumOf(shown), words);
  const bought = items.map(([label, amount], index) => {
    const { name = label, quantity = 1, unitAmount } = shown.items[index] ?? {};
    return [
      name,
      String(quantity),
      unitAmount ? words.money(unitAmount, payment.currency) : amount,
      amount,
    ];
  });
  return [...bought, ...[...extras, total].map(([label, amount]) => [label, '', '', amount])];
}

/** A credit note names the same seller and buyer as its receipt. */
export function sheetOf({ kind, number, createdAt, parts }: Issued, facts: Facts): Sheet {
  const { payment, seller, words, receipt } = facts;
  const [{ say, day }, { currency, coversFrom, coversUntil, description }] = [words, payment];
  const money = (minor: number) =>
    words.money(
      toDecimal({ minor: kind === 'credit_note' && minor ? -minor : minor, currency }),
      currency,
    );
  const total = money(sum(parts.map(grossOf)));
  const what = say(kind === 'correction' ? 'document.refundFailed' : 'document.refund');
  const returned = [
    [linesIn(what, description).join(': '), '', '', total],
    [say('sum.total'), '', '', total],
  ];
  const rates = parts.map(({ name, percent, ...part }) => [
    percent === null ? (part.taxMinor ? say('sum.tax') : '–') : rateName({ name, percent }, words),
    ...[part.netMinor, part.taxMinor, part.netMinor + part.taxMinor].map(money),
  ]);
  const when = receipt
    ? [[say('document.refersTo'), `${receipt.number}, ${day(receipt.createdAt)}`]]
    : [[say('document.paidOn'), day(payment.paidAt ?? createdAt)]];
  const period =
    !receipt && coversFrom && coversUntil
      ? [[say('document.period'), `${day(coversFrom)} – ${day(coversUntil)}`]]
      : [];

  return {
    locale: words.locale,
    title: say(`document.${kind}`, { number }),
    warning: payment.environment === 'sandbox' ? say('receipt.test') : null,
    facts: [
      [say('document.issuedOn'), day(createdAt)],
      ...when,
      ...period,
      [say('document.payment'), payment.documentId],
    ],
    parties: receipt?.sheet.parties ?? partiesOf(facts),
    items: [
      receipt
        ? [say('document.item'), '', '', say('document.amount')]
        : [
            say('document.item'),
            say('link.quantity'),
            say('document.unitAmount'),
            say('document.amount'),
          ],
      ...(receipt ? returned : itemsBought(facts)),
    ],
    taxes: [
      [say('document.rate'), say('document.net'), say('sum.tax'), say('document.gross')],
      ...rates,
    ],
    notes: linesIn(!receipt && say('document.paid'), seller.documentNote),
    unshown: say('document.unshown'),
  };
}
