import { z } from 'zod';

import { amountSchema, cents } from './amounts';
import { unprocessable } from './errors';

const percent = z.string().regex(/^\d+(\.\d+)?$/);
const discount = z
  .object({ percent: percent.optional(), amount: amountSchema.optional() })
  .optional();

export const invoiceRequest = z.looseObject({
  detail: z.looseObject({
    currency_code: z.string().length(3),
    invoice_number: z.string().max(25).optional(),
  }),
  primary_recipients: z.array(z.looseObject({})).optional(),
  items: z
    .array(
      z.looseObject({
        name: z.string().max(200),
        quantity: percent,
        unit_amount: amountSchema,
        tax: z.object({ name: z.string(), percent }).optional(),
        discount,
      }),
    )
    .max(100)
    .default([]),
  configuration: z
    .looseObject({
      allow_tip: z.boolean().optional(),
      partial_payment: z
        .object({
          allow_partial_payment: z.boolean().optional(),
          minimum_amount_due: amountSchema.optional(),
        })
        .optional(),
    })
    .optional(),
  amount: z
    .object({
      breakdown: z.object({
        shipping: z.object({ amount: amountSchema }).optional(),
        discount: z.object({ invoice_discount: discount }).optional(),
      }),
    })
    .optional(),
});
export type InvoiceRequest = z.infer<typeof invoiceRequest>;

const times = (amount: bigint, factor: number): bigint =>
  BigInt(Math.round(Number(amount) * factor));

function off(amount: bigint, given: z.infer<typeof discount>): bigint {
  const taken = given?.percent
    ? times(amount, Number(given.percent) / 100)
    : given?.amount
      ? cents(given.amount)
      : 0n;
  if (taken > amount)
    throw unprocessable('INVALID_DISCOUNT_AMOUNT', 'A discount is more than its amount.');
  return taken;
}

/** Item discounts, then the overall one, then tax on what is left, then shipping. */
export function totalOf({ items, amount }: InvoiceRequest): bigint {
  const lines = items.map((item) => {
    const gross = times(cents(item.unit_amount), Number(item.quantity));
    return { net: gross - off(gross, item.discount), rate: Number(item.tax?.percent ?? 0) / 100 };
  });
  const subtotal = lines.reduce((sum, { net }) => sum + net, 0n);
  const discounted = subtotal - off(subtotal, amount?.breakdown.discount?.invoice_discount);
  const share = subtotal ? Number(discounted) / Number(subtotal) : 0;
  const tax = lines.reduce((sum, { net, rate }) => sum + times(net, share * rate), 0n);
  const { shipping } = amount?.breakdown ?? {};
  return discounted + tax + (shipping ? cents(shipping.amount) : 0n);
}
