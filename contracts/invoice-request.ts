import { z } from 'zod';

import { keyed } from './actions';
import { currencyCode, list, object, oneOf, string, text, typedAmount, yesOrNo } from './fields';
import { MAX_INVOICE_ITEMS } from './invoices';
import { blankable, email, line } from './people';
import { PROVIDERS } from './plugin';

const regions = new Intl.DisplayNames('en', { type: 'region', fallback: 'none' });

const country = () =>
  string()
    .trim()
    .toUpperCase()
    .transform((code) => (code === 'UK' ? 'GB' : code))
    .refine(
      (code) => /^[A-Z]{2}$/.test(code) && regions.of(code),
      'This must be a two-letter country code, such as US.',
    );

const address = () =>
  object({
    line1: blankable(line(300)),
    line2: blankable(line(300)),
    city: blankable(line(120)),
    region: blankable(line(300)),
    postalCode: blankable(line(60)),
    country: blankable(country()),
  }).refine((fields) => fields.country || !Object.values(fields).some(Boolean), {
    path: ['country'],
    error: 'An address needs its country.',
  });

const party = () => ({
  name: blankable(line(140)),
  businessName: blankable(line(300)),
  address: address().nullish(),
});

/** A quantity or a percentage, with a point or a comma. Gives it with a point. */
const fraction = (max: number, what: string) =>
  typedAmount()
    .transform((value) => String(value).replace('%', '').trim().replace(',', '.'))
    .refine(
      (value) => /^\d{1,7}(\.\d{1,5})?$/.test(value) && Number(value) <= max,
      `This must be ${what}.`,
    );

export const percentage = () => fraction(100, 'a percentage from 0 to 100');

const quantity = () =>
  typedAmount()
    .refine(
      (value) => typeof value === 'number' || !/^\s*[1-9]\d{0,2}[.,]\d{3}\s*$/.test(value),
      'This is ambiguous: its separator could mark thousands or decimals.',
    )
    .pipe(fraction(1_000_000, 'a quantity like 2 or 1.5'))
    .refine((value) => Number(value) > 0, 'This must be more than zero.');

const item = object({
  name: line(200).min(1, 'This is required.'),
  description: blankable(text(1000)),
  quantity: blankable(quantity()),
  unitAmount: typedAmount(),
  taxName: blankable(line(100)),
  taxPercent: blankable(percentage()),
  discount: blankable(typedAmount()),
});

export const invoiceRequest = object({
  currency: currencyCode(),
  number: blankable(line(25)),
  invoicer: object({
    ...party(),
    email: blankable(email()),
    taxId: blankable(line(100)),
  }).nullish(),
  recipient: object({ ...party(), email: email() }),
  shipTo: object(party()).nullish(),
  items: list(item, MAX_INVOICE_ITEMS),
  discount: blankable(typedAmount()),
  shipping: blankable(typedAmount()),
  note: blankable(text(4000)),
  terms: blankable(text(4000)),
  dueDate: blankable(z.iso.date('This must be a day like 2027-01-31.')),
  allowPartialPayment: yesOrNo().default(false),
  minimumPayment: blankable(typedAmount()),
  allowTip: yesOrNo().default(false),
  provider: oneOf(PROVIDERS).default('paypal'),
  ...keyed(),
}).refine(
  ({ allowPartialPayment, minimumPayment }) => allowPartialPayment || minimumPayment === null,
  {
    path: ['minimumPayment'],
    error: 'A minimum needs partial payment to be allowed.',
  },
);
export type InvoiceRequest = z.output<typeof invoiceRequest>;
