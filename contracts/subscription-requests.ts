import { z } from 'zod';

import { priceKey } from './checkout';
import { object, oneOf, text, typedAmount, webAddress, wholeNumber } from './fields';
import { blankable } from './people';
import { PROVIDERS } from './plugin';

export const subscribeRequest = object({
  price: priceKey(),
  provider: oneOf(PROVIDERS).default('paypal'),
  expected: object({ amount: typedAmount(), seats: wholeNumber(0, 1e9) })
    .partial()
    .nullish(),
  returnUrl: blankable(webAddress()),
  cancelUrl: blankable(webAddress()),
  captcha: text(10_000).nullish(),
  _hp: z.unknown().optional(),
});
export type SubscribeRequest = z.output<typeof subscribeRequest>;

export const planRequest = object({ price: priceKey() });

export const importPlanRequest = object({
  planId: text(255).trim().min(1, 'This is required.'),
  key: priceKey(),
  /** A product's slug. Default: a new product with the plan's name. */
  product: blankable(text(255).trim()),
});
