import { stringify } from 'csv-stringify/sync';

import type { Movement } from '../../../contracts/movements';
import type { Payment } from '../../../contracts/payments';
import type { PeriodShare } from '../domain/period-share';
import { asText } from './spreadsheet-text';

type Columns<Row> = Record<string, (row: Row) => string | null | undefined>;

const AMOUNTS = new Set([
  'amount',
  'captured',
  'refunded',
  'fee',
  'net',
  'tax',
  'shipping',
  'discount',
  'gross',
  'percent',
]);

/** The form in which a spreadsheet takes it for a time. */
const time = (iso: string | null) => iso?.slice(0, 19).replace('T', ' ');

const BASIC_COLUMNS: Columns<Payment> = {
  id: (p) => p.id,
  created_utc: (p) => time(p.createdAt),
  paid_utc: (p) => time(p.paidAt),
  state: (p) => p.state,
  currency: (p) => p.currency,
  amount: (p) => p.amount,
  captured: (p) => p.capturedAmount,
  refunded: (p) => p.refundedAmount,
  fee: (p) => p.fee,
  net: (p) => p.net,
  tax: (p) => p.breakdown?.tax,
  shipping: (p) => p.breakdown?.shipping,
  discount: (p) => p.breakdown?.discount,
  description: (p) => p.description,
  reference: (p) => p.reference,
  customer_name: (p) => p.customer?.name,
  customer_email: (p) => p.customer?.email,
  customer_phone: (p) => p.customer?.phone,
  payer_name: (p) => p.payer?.name,
  payer_email: (p) => p.payer?.email,
  kind: (p) => p.kind,
  provider: (p) => p.provider,
  environment: (p) => p.environment,
  provider_order_id: (p) => p.providerOrderId,
  provider_capture_id: (p) => p.providerCaptureId,
};

const PLACE_COLUMNS: Columns<Payment> = {
  tax_country: (p) => p.tax?.country,
  tax_region: (p) => p.tax?.region,
  reported_country: (p) => p.tax?.reportedCountry,
  country_differs: (p) => p.tax && (p.tax.differs ? 'yes' : 'no'),
};

const PRICING_COLUMNS: Columns<Payment> = {
  code: (p) => p.code,
  tax_rates: (p) => p.tax?.rates.map(({ percent, amount }) => `${percent}%: ${amount}`).join(' + '),
  ...PLACE_COLUMNS,
};

export const PAYMENT_COLUMNS = { ...BASIC_COLUMNS, ...PRICING_COLUMNS };

export const SHARE_COLUMNS: Columns<PeriodShare> = {
  ...BASIC_COLUMNS,
  captured_utc: (p) => time(p.capturedAt),
  ...PRICING_COLUMNS,
};

/** The part of a capture or a refund that has one rate. A refund's amounts are negative. */
export interface TaxRow extends Record<'net' | 'tax' | 'gross', string> {
  movement: Movement;
  payment: Payment;
  name: string | null;
  percent: string | null;
  document?: string;
}

export const TAX_COLUMNS: Columns<TaxRow> = {
  time_utc: (r) => time(r.movement.occurredAt),
  type: (r) => r.movement.type,
  payment_id: (r) => r.payment.id,
  document: (r) => r.document,
  ...Object.fromEntries(
    Object.entries(PLACE_COLUMNS).map(([name, read]) => [name, (r: TaxRow) => read(r.payment)]),
  ),
  tax_name: (r) => r.name,
  percent: (r) => r.percent,
  currency: (r) => r.movement.currency,
  net: (r) => r.net,
  tax: (r) => r.tax,
  gross: (r) => r.gross,
  provider: (r) => r.payment.provider,
  environment: (r) => r.payment.environment,
};

export type RefundRow = [Movement & { tax?: string }, Payment];

export const REFUND_COLUMNS: Columns<RefundRow> = {
  id: ([r]) => r.id,
  payment_id: ([r]) => r.paymentId,
  time_utc: ([r]) => time(r.occurredAt),
  type: ([r]) => r.type,
  state: ([r]) => r.state,
  currency: ([r]) => r.currency,
  amount: ([r]) => r.amount,
  fee: ([r]) => r.fee,
  note: ([r]) => r.note,
  reference: ([, p]) => p.reference,
  provider: ([, p]) => p.provider,
  environment: ([, p]) => p.environment,
  provider_refund_id: ([r]) => r.providerId,
  tax: ([r]) => r.tax,
  tax_country: ([, p]) => p.tax?.country,
};

/** With semicolons, amounts have a decimal comma, as Excel expects in most of Europe. */
export async function* toCsv<Row>(
  batches: AsyncIterable<Row[]>,
  columns: Columns<Row>,
  separator: 'comma' | 'semicolon',
) {
  const isEuropean = separator === 'semicolon';
  const options = {
    delimiter: isEuropean ? ';' : ',',
    record_delimiter: '\r\n',
    quoted_match: /[,;\t\r\n]/,
  };
  const cells = Object.entries(columns).map(([name, read]) => (row: Row) => {
    const value = read(row) ?? '';
    if (AMOUNTS.has(name)) return isEuropean ? value.replace('.', ',') : value;
    return name.endsWith('_utc') ? value : asText(value);
  });
  // Without the byte order mark, Excel does not read the file as UTF-8.
  yield `\uFEFF${stringify([Object.keys(columns)], options)}`;
  for await (const rows of batches) {
    yield stringify(
      rows.map((row) => cells.map((cell) => cell(row))),
      options,
    );
  }
}
