import { z } from 'zod';

import {
  currencyCode,
  object,
  oneOf,
  string,
  text,
  typedAmount,
  wholeNumber,
  yesOrNo,
} from './fields';
import { blankable, line } from './people';
import { FREE_TIER, INTERVALS, MAX_MONTHS } from './storefront';

export const LARGEST_COUNT = 1_000_000_000;
const LONGEST_INTERVAL = { day: 365, week: 52, month: 12, year: 1 };

export const filled = <Schema extends z.ZodType>(schema: Schema) =>
  z.preprocess((value) => (value === null || value === '' ? undefined : value), schema);

const pathWord = (example: string) =>
  string()
    .trim()
    .regex(
      /^[A-Za-z0-9][\w.~-]{0,99}$/,
      `This goes into addresses, so use up to 100 letters, digits and hyphens, like ${example}.`,
    );

/** The fields of a product that are checked on saving. */
export const productFields = z.object({
  name: filled(line(255).min(1, 'This is required.')),
  slug: blankable(pathWord('pro-plan')),
  description: blankable(text(10_000)),
  tier: blankable(
    line(100).refine(
      (tier) => tier !== FREE_TIER,
      `"${FREE_TIER}" is the tier of those who have none.`,
    ),
  ),
  taxCategory: blankable(line(100)),
  rank: blankable(wholeNumber(0, LARGEST_COUNT)),
  seats: blankable(wholeNumber(1, 1_000_000)),
  stock: blankable(wholeNumber(0, LARGEST_COUNT)),
});

export const priceFields = z
  .object({
    key: filled(pathWord('pro-12-months')),
    label: blankable(line(100)),
    amount: filled(typedAmount()),
    currency: filled(currencyCode()),
    months: blankable(wholeNumber(1, MAX_MONTHS)),
    interval: blankable(oneOf(INTERVALS)),
    intervalCount: blankable(wholeNumber(1, 365)),
    trialDays: blankable(wholeNumber(0, 365)),
    suggestions: blankable(z.union([text(200), z.array(typedAmount())], 'This must be text.')),
  })
  .superRefine(({ months, interval, intervalCount, trialDays }, context) => {
    const refuse = (field: string, message: string) =>
      context.addIssue({ code: 'custom', path: [field], message });
    if (months && interval) refuse('months', 'A price has months or an interval, not both.');
    if (!interval && trialDays) refuse('trialDays', 'Only a price with an interval has a trial.');
    if (!interval && (intervalCount ?? 1) > 1) refuse('intervalCount', 'Choose an interval first.');
    if (interval && (intervalCount ?? 1) > LONGEST_INTERVAL[interval]) {
      refuse('intervalCount', 'The time between two charges is at most one year.');
    }
  });

/** The Sale field, as an editor or a program saves it. `unlocked` comes back with an answer that was edited. */
export const saleFields = object({
  amount: blankable(typedAmount()),
  currency: blankable(currencyCode()),
  tier: blankable(line(100)),
  needsShipping: yesOrNo().nullish(),
  taxCategory: blankable(line(100)),
  unlocked: z.unknown().optional(),
});
