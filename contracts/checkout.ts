import { z } from 'zod';

import {
  currencyCode,
  list,
  object,
  oneOf,
  text,
  typedAmount,
  webAddress,
  wholeNumber,
} from './fields';
import { locale } from './locale';
import { FLOWS, INTENTS, MAX_DESCRIPTION_LENGTH } from './payments';
import { blankable, customer, line, omissible, postalAddress } from './people';
import { PROVIDERS } from './plugin';
import { country, region, typedCode } from './price-rules';
import { MAX_CART_LINES, MAX_QUANTITY } from './storefront';

const MAX_METADATA_LENGTH = 8000;

export const shownToBuyer = () =>
  object({ amount: typedAmount(), currency: currencyCode(), seats: wholeNumber(0, 1e9) })
    .partial()
    .nullish();

/** What bears on a total, and the buyer's language. */
export const circumstances = () => ({
  code: omissible(typedCode()),
  country: omissible(country()),
  region: omissible(region()),
  locale: omissible(locale()),
});

export const chosenAmount = () => omissible(typedAmount());

export const priceKey = () => line(100).min(1, 'This is required.');

const quantity = () => wholeNumber(1, MAX_QUANTITY).default(1);

const entryRef = () =>
  object({
    type: line(255).min(1, 'This is required.'),
    id: line(255).min(1, 'This is required.'),
  });

const ONE_OF_THEM = 'An item has a price key or an entry, and not both.';

const catalogItem = object({
  price: priceKey().optional(),
  entry: entryRef().optional(),
  quantity: quantity(),
  amount: chosenAmount(),
}).superRefine(({ price, entry }, context) => {
  if ((price === undefined) !== (entry === undefined)) return;
  const message = entry ? ONE_OF_THEM : 'This is required.';
  context.addIssue({ code: 'custom', path: ['price'], message });
});

const common = () => ({
  provider: oneOf(PROVIDERS).optional(),
  flow: oneOf(FLOWS).default('redirect'),
  customer: customer().nullish(),
  returnUrl: blankable(webAddress()),
  cancelUrl: blankable(webAddress()),
  billingAddress: omissible(postalAddress()),
  /** For an order of 0, about which no provider asks. */
  shippingAddress: omissible(postalAddress()),
  ...circumstances(),
});

/** What a visitor may send. It sets an amount only for a price that leaves that to the buyer. */
export const checkoutRequest = object({
  items: list(catalogItem, MAX_CART_LINES),
  ...common(),
  expected: shownToBuyer(),
  /** For the site's `checkoutGuard`. */
  captcha: text(10_000).nullish(),
  _hp: z.unknown().optional(),
});
export type CheckoutRequest = z.output<typeof checkoutRequest>;

function isStorable(value: unknown): boolean {
  try {
    const json = JSON.stringify(value);
    // PostgreSQL takes neither a zero character nor half of a surrogate pair.
    return json.length <= MAX_METADATA_LENGTH && !/(?<!\\)(\\\\)*\\u(0000|d[89a-f])/.test(json);
  } catch {
    return false;
  }
}

const ownItem = object({
  price: priceKey().optional(),
  entry: entryRef().optional(),
  name: text(500).trim().min(1, 'This is required.').optional(),
  unitAmount: typedAmount().optional(),
  quantity: quantity(),
  amount: chosenAmount(),
  taxCategory: omissible(line(100)),
  sku: blankable(line(127)),
  needsShipping: z.boolean('This must be true or false.').default(false),
}).superRefine((item, context) => {
  const source = item.entry ? 'an entry' : item.price && 'a price key';
  if (item.entry && item.price)
    context.addIssue({ code: 'custom', path: ['price'], message: ONE_OF_THEM });
  for (const field of ['name', 'unitAmount'] as const) {
    if ((item[field] === undefined) === Boolean(source)) continue;
    const message = source ? `An item with ${source} takes this from it.` : 'This is required.';
    context.addIssue({ code: 'custom', path: [field], message });
  }
});

const idOrText = () => z.union([z.string(), z.number()], 'This must be text or a number.');

/** What the site's own code may send. Its prices and addresses are trusted. */
export const trustedCheckoutRequest = object({
  items: list(ownItem, MAX_CART_LINES),
  currency: currencyCode().optional(),
  tax: typedAmount().nullish(),
  shipping: typedAmount().nullish(),
  discount: typedAmount().nullish(),
  description: blankable(text(MAX_DESCRIPTION_LENGTH)),
  reference: blankable(idOrText().transform(String).pipe(text(255))),
  metadata: z
    .record(z.string(), z.unknown(), 'This must be an object.')
    .refine(isStorable, `This must be plain JSON of at most ${MAX_METADATA_LENGTH} characters.`)
    .nullish(),
  user: z
    .union(
      [text(255), z.object({ documentId: text(255) })],
      'This must be a user or its documentId.',
    )
    .transform((user) => (typeof user === 'string' ? user : user.documentId))
    .nullish(),
  intent: oneOf(INTENTS).default('capture'),
  idempotencyKey: blankable(text(255)),
  ...common(),
});
export type TrustedCheckoutRequest = z.output<typeof trustedCheckoutRequest>;
