import { z } from 'zod';

import { amountSchema, cents, positiveCents, type Amount } from './amounts';
import { readBody, unprocessable } from './errors';

const text = (max: number) => z.string().min(1).max(max);

const experience = z.object({
  brand_name: text(127).regex(/^.*$/).optional(),
  locale: z
    .string()
    .regex(/^[a-z]{2}-[A-Z]{2}$/)
    .optional(),
  user_action: z.enum(['CONTINUE', 'PAY_NOW']).optional(),
  shipping_preference: z.enum(['GET_FROM_FILE', 'NO_SHIPPING', 'SET_PROVIDED_ADDRESS']).optional(),
  return_url: z.url().optional(),
  cancel_url: z.url().optional(),
});
export type Experience = z.infer<typeof experience>;

const ADDED = ['item_total', 'tax_total', 'shipping', 'handling', 'insurance'] as const;
const SUBTRACTED = ['discount', 'shipping_discount'] as const;

const unit = z.object({
  reference_id: text(256).default('default'),
  description: text(3000).optional(),
  custom_id: text(255).optional(),
  invoice_id: text(127).optional(),
  amount: amountSchema.extend({
    breakdown: z.partialRecord(z.enum([...ADDED, ...SUBTRACTED]), amountSchema).optional(),
  }),
  items: z
    .array(
      z.object({
        name: text(127),
        sku: text(127).optional(),
        quantity: z.string().regex(/^[1-9]\d{0,9}$/),
        unit_amount: amountSchema,
        category: z.enum(['DIGITAL_GOODS', 'PHYSICAL_GOODS', 'DONATION']).optional(),
      }),
    )
    .optional(),
});
export type Unit = z.infer<typeof unit>;

const orderRequest = z.object({
  intent: z.enum(['CAPTURE', 'AUTHORIZE']),
  // PayPal takes up to ten units; the simulator takes one.
  purchase_units: z.array(unit).min(1).max(1),
  payment_source: z
    .object({ paypal: z.object({ experience_context: experience.optional() }) })
    .optional(),
  application_context: experience.optional(),
});

function checkSums({ amount, items }: Unit): void {
  const total = positiveCents(amount);
  const part = (value?: Amount): bigint => {
    if (value && value.currency_code !== amount.currency_code) {
      throw unprocessable('MULTI_CURRENCY_ORDER', 'An order has one currency.');
    }
    return value ? cents(value) : 0n;
  };
  const { breakdown } = amount;
  if (items?.length) {
    if (!breakdown?.item_total) throw unprocessable('ITEM_TOTAL_REQUIRED', 'Items need a total.');
    const sum = items.reduce(
      (all, item) => all + part(item.unit_amount) * BigInt(item.quantity),
      0n,
    );
    if (sum !== part(breakdown.item_total)) {
      throw unprocessable('ITEM_TOTAL_MISMATCH', 'The items do not add up to their total.');
    }
  }
  if (!breakdown) return;
  const sumOf = (names: readonly (keyof typeof breakdown)[]) =>
    names.reduce((all, name) => all + part(breakdown[name]), 0n);
  if (sumOf(ADDED) - sumOf(SUBTRACTED) !== total) {
    throw unprocessable('AMOUNT_MISMATCH', 'The breakdown does not add up to the amount.');
  }
}

export function readOrderRequest(body: string) {
  const request = readBody(orderRequest, body);
  const [first] = request.purchase_units as [Unit];
  checkSums(first);
  return {
    intent: request.intent,
    unit: first,
    hasPaymentSource: request.payment_source !== undefined,
    experience:
      request.payment_source?.paypal.experience_context ?? request.application_context ?? {},
  };
}
