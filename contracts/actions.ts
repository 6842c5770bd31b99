import { z } from 'zod';

import { object, oneOf, text, typedAmount, yesOrNo } from './fields';
import { MAX_NOTE_LENGTH, MAX_REASON_LENGTH } from './movements';
import { blankable } from './people';
import { PROVIDERS } from './plugin';

export const keyed = () => ({ idempotencyKey: blankable(text(255)) });

// An empty amount is a mistake, never "all of it".
const amount = () => typedAmount().nullish();

export const refundRequest = object({
  amount: amount(),
  note: blankable(text(MAX_NOTE_LENGTH)),
  reason: blankable(text(MAX_REASON_LENGTH)),
  restock: yesOrNo().default(false),
  ...keyed(),
});

export const captureRequest = object({
  amount: amount(),
  finalCapture: yesOrNo().optional(),
  /** PayPal's own spelling. */
  final_capture: yesOrNo().optional(),
  ...keyed(),
});

export const plainRequest = object(keyed());

export const reviewRequest = object({
  reason: text(MAX_REASON_LENGTH).trim().min(1, 'This is required.'),
  ...keyed(),
});

const providerId = () =>
  text(255)
    .trim()
    .regex(/^[\w-]+$/, "This must be a transaction's id.");

export const importRequest = object({
  transactionId: providerId(),
  provider: oneOf(PROVIDERS).optional(),
  /** A refund of that transaction, which its own record may not list. */
  refundId: providerId().optional(),
  runHandlers: yesOrNo(),
  ...keyed(),
});

const DAY_MS = 86_400_000;

export const moment = () =>
  z.iso
    .datetime({ offset: true, error: 'This must be a time like 2026-01-31T00:00:00Z.' })
    .transform((value) => new Date(value));

export const auditRequest = object({
  from: moment(),
  before: moment(),
  provider: oneOf(PROVIDERS).optional(),
})
  .refine(({ from, before }) => from < before, {
    path: ['before'],
    error: 'This must be after the start.',
  })
  .refine(({ from }) => +from < Date.now(), { path: ['from'], error: 'This must be in the past.' })
  .refine(({ from }) => +from > Date.now() - 1094 * DAY_MS, {
    path: ['from'],
    error: 'An audit goes back at most three years, which is what PayPal keeps.',
  });
