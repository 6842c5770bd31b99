import { z } from 'zod';

import { chosenAmount, circumstances, priceKey, shownToBuyer } from './checkout';
import { list, object, oneOf, text, webAddress, yesOrNo } from './fields';
import { blankable } from './people';
import { PROVIDERS } from './plugin';
import { MAX_IMPORTED_AT_ONCE } from './subscriber-import';

export const subscribeRequest = object({
  price: priceKey(),
  provider: oneOf(PROVIDERS).optional(),
  expected: shownToBuyer(),
  amount: chosenAmount(),
  ...circumstances(),
  returnUrl: blankable(webAddress()),
  cancelUrl: blankable(webAddress()),
  captcha: text(10_000).nullish(),
  _hp: z.unknown().optional(),
});
export type SubscribeRequest = z.output<typeof subscribeRequest>;

export const changeRequest = subscribeRequest.extend({
  code: z.null('A code is taken when a subscription begins, and not with a change.').optional(),
  quotedAt: blankable(
    z.iso.datetime('This must be the `quotedAt` of a preview.').transform(Date.parse),
  ),
});

export const previewRequest = subscribeRequest.pick({
  price: true,
  amount: true,
  country: true,
  region: true,
});

export const waysBackRequest = subscribeRequest.pick({ returnUrl: true, cancelUrl: true });

/** Without one, the first provider that is set up. */
export const atProvider = z.object({ provider: oneOf(PROVIDERS).optional() });

export const planRequest = object({ price: priceKey(), ...atProvider.shape });

export const runningRequest = atProvider.extend({ from: text(255).optional() });

export const importSubscribersRequest = object({
  ...atProvider.shape,
  subscribers: list(
    object({ id: text(255).trim(), user: text(255).trim(), price: blankable(priceKey()) }),
    MAX_IMPORTED_AT_ONCE,
  ),
  dryRun: yesOrNo().default(true),
});

export const importPlanRequest = object({
  ...atProvider.shape,
  planId: text(255).trim().min(1, 'This is required.'),
  key: priceKey(),
  /** A product's slug. Default: a new product with the plan's name. */
  product: blankable(text(255).trim()),
});
