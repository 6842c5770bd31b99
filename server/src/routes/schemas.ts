// The storefront as `strapi openapi generate` describes it. These check no request: that is done in
// contracts/, whose schemas also tidy what they read, which a description cannot express.
import { z } from 'zod';

import type { Claimed } from '../../../contracts/customers';
import {
  FLOWS,
  INTENTS,
  PAYMENT_STATES,
  type Delivered,
  type PaymentSummary,
  type Purchase,
  type Started,
} from '../../../contracts/payments';
import { ENVIRONMENTS, PROVIDERS, type Pagination } from '../../../contracts/plugin';
import {
  INTERVALS,
  type Me,
  type Product,
  type StorefrontConfig,
} from '../../../contracts/storefront';
import {
  SUBSCRIPTION_STATES,
  type ChangePreview,
  type SubscriptionSummary,
} from '../../../contracts/subscriptions';
import type { Quote } from '../../../contracts/totals';

const [text, whole, flag] = [z.string(), z.int(), z.boolean()];
const [textOrNull, wholeOrNull] = [text.nullable(), whole.nullable()];
const [provider, environment, interval] = [
  z.enum(PROVIDERS),
  z.enum(ENVIRONMENTS),
  z.enum(INTERVALS),
];

/** Properties of one schema, from names with spaces between. */
type Names<List> = List extends `${infer First} ${infer Rest}` ? First | Names<Rest> : List;
const each = <List extends string, Schema>(names: List, schema: Schema) =>
  Object.fromEntries(names.split(' ').map((name) => [name, schema])) as Record<
    Names<List> & string,
    Schema
  >;

const entry = z.object(each('type id', text));

const summary = z.object({
  ...each('id amount capturedAmount refundedAmount currency createdAt', text),
  ...each('description approvalUrl providerOrderId reason', textOrNull),
  ...{ provider, environment, state: z.enum(PAYMENT_STATES), intent: z.enum(INTENTS) },
}) satisfies z.ZodType<PaymentSummary>;

export const started = summary.extend({
  clientSecret: text.optional(),
}) satisfies z.ZodType<Started<PaymentSummary>>;

export const payment = summary.extend({
  downloads: z.array(z.object({ ...each('name url expiresAt', text), mime: textOrNull })),
}) satisfies z.ZodType<Delivered>;

const rates = z.array(z.object({ ...each('percent net amount', text), name: textOrNull }));

export const quote = z.object({
  ...each('subtotal discount shipping tax amount currency', text),
  ...each('code recurring', textOrNull),
  ...{ taxIncluded: flag, rates },
}) satisfies z.ZodType<Quote>;

export const purchase = payment.extend({
  ...each('paidAt subscriptionId code', textOrNull),
  tax: z
    .object({
      country: text,
      ...each('region reportedCountry', textOrNull),
      ...each('included differs', flag),
      rates,
    })
    .nullable(),
  documents: z.array(
    z.object({
      ...each('number issuedAt url', text),
      kind: z.enum(['receipt', 'credit_note', 'correction']),
    }),
  ),
  items: z.array(
    z.object({
      ...each('name unitAmount amount', text),
      ...each('sku product tier', textOrNull),
      ...each('seats months', wholeOrNull),
      ...each('discount tax', text.optional()),
      ...{ quantity: whole, entry: entry.nullable() },
    }),
  ),
  breakdown: z.object(each('items tax shipping discount', text)).nullable(),
  shippingAddress: z
    .object(each('name line1 line2 city region postalCode country', textOrNull))
    .nullable(),
}) satisfies z.ZodType<Purchase>;

export const product = z.object({
  ...each('id name slug', text),
  ...each('description tier', textOrNull),
  ...each('seats available', wholeOrNull),
  ...{ rank: whole, needsShipping: flag },
  image: z
    .object({ url: text, alternativeText: textOrNull, ...each('width height', wholeOrNull) })
    .nullable(),
  prices: z.array(
    z.object({
      ...each('key amount currency', text),
      ...each('months intervalCount trialDays', wholeOrNull),
      ...{ label: textOrNull, interval: interval.nullable() },
      ...{ buyerChooses: flag, suggestions: z.array(text) },
    }),
  ),
}) satisfies z.ZodType<Product>;

const plan = { ...each('price name amount', text), interval, intervalCount: whole };

export const subscription = z.object({
  ...plan,
  ...each('id product currency createdAt', text),
  ...each('approvalUrl tier trialEndsAt paidThrough accessUntil nextBillingAt payUrl', textOrNull),
  ...each('firstAmount code', textOrNull),
  ...{ provider, environment, state: z.enum(SUBSCRIPTION_STATES), canReactivate: flag },
  nextPlan: z.object({ ...plan, startsAt: textOrNull }).nullable(),
}) satisfies z.ZodType<SubscriptionSummary>;

export const preview = z.object({
  ...each('price dueNow amount currency quotedAt', text),
  startsAt: textOrNull,
}) satisfies z.ZodType<ChangePreview>;

export const me = z.object({
  tier: text,
  access: z.array(
    z.object({ ...each('product until', text), tier: textOrNull, seats: wholeOrNull }),
  ),
  subscriptions: z.array(subscription),
}) satisfies z.ZodType<Me>;

export const claimed = me.extend({ claimed: whole }) satisfies z.ZodType<Claimed>;

export const config = z.object({
  environment,
  providers: z
    .object({
      paypal: z.object({ clientId: textOrNull }),
      stripe: z.object({ publishableKey: textOrNull }),
    })
    .partial(),
}) satisfies z.ZodType<StorefrontConfig>;

export const portal = z.object({ url: text });
export const accepted = z.object({ accepted: flag });
export const locks = z.array(z.object({ ...each('type field', text), locks: z.array(text) }));

const pagination = z.object(
  each('page pageSize pageCount total', whole),
) satisfies z.ZodType<Pagination>;

export const one = (data: z.ZodType) => z.object({ data });
export const paged = (item: z.ZodType) =>
  z.object({ data: z.array(item), meta: z.object({ pagination }) });

export const paging = each('page pageSize', whole.optional());
export const pathPart = text;

const ways = each('returnUrl cancelUrl', text.optional());
const [amount, code] = [text.optional(), text.optional()];
const place = each('country region', text.optional());
const order = {
  ...{ ...ways, ...place, locale: text.optional() },
  provider: provider.optional(),
  expected: z.object({ amount: text, currency: text, seats: whole }).partial().optional(),
  captcha: text.optional(),
};
const quantity = whole.optional();

export const bodies = {
  checkout: z.object({
    items: z.array(
      z.union([z.object({ price: text, quantity, amount }), z.object({ entry, quantity })]),
    ),
    ...{ ...order, code, ...each('billingAddress shippingAddress', text.optional()) },
    flow: z.enum(FLOWS).optional(),
    customer: z.object(each('name email phone', text.optional())).optional(),
  }),
  subscribe: z.object({ price: text, amount, code, ...order }),
  change: z.object({ price: text, amount, ...order, quotedAt: text.optional() }),
  preview: z.object({ price: text, amount, ...place }),
  ways: z.object(ways),
  claim: z.object({ token: text }),
  accountLink: z.object({ email: text, locale: text.optional() }),
};
