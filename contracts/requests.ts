import { z } from 'zod';

import { DELIVERY_STATES } from './events';
import {
  credential,
  currencyCode,
  object,
  oneOf,
  paging,
  string,
  text,
  typedAmount,
  webAddress,
  webOrigins,
  wholeNumber,
  yesOrNo,
} from './fields';
import { MAX_DESCRIPTION_LENGTH, MAX_SEARCH_LENGTH, PAYMENT_STATES } from './payments';
import { blankable } from './people';
import { ENVIRONMENTS, PROVIDERS } from './plugin';
import { receiptMessage, receiptSubject } from './receipts';
import { MAX_BRAND_NAME_LENGTH } from './settings';
import { WEBHOOK_STATES } from './webhooks';

export const createPaymentRequest = object({
  amount: typedAmount(),
  currency: currencyCode(),
  description: text(MAX_DESCRIPTION_LENGTH).nullish(),
  provider: oneOf(PROVIDERS).default('paypal'),
  intent: oneOf(['capture']).default('capture'),
  /** The environment that the caller expects. If the site is in the other, nothing starts. */
  environment: oneOf(ENVIRONMENTS).optional(),
});
export type CreatePaymentRequest = z.output<typeof createPaymentRequest>;

export const idempotencyHeaders = z.object({
  'idempotency-key': text(255)
    .optional()
    .transform((key) => key || undefined),
});

const moment = () =>
  z.iso
    .datetime({ offset: true, error: 'This must be a time like 2026-01-31T00:00:00Z.' })
    .transform((value) => new Date(value));

export const listPaymentsRequest = z.object({
  ...paging(),
  search: text(MAX_SEARCH_LENGTH).trim().optional(),
  state: oneOf(PAYMENT_STATES).optional(),
  environment: oneOf(ENVIRONMENTS).optional(),
  currency: currencyCode().optional(),
  from: moment().optional(),
  before: moment().optional(),
});
export type ListPaymentsRequest = z.output<typeof listPaymentsRequest>;

export const brandName = () =>
  text(MAX_BRAND_NAME_LENGTH).trim().regex(/^.*$/, 'This must fit on one line.');

const credentials = object({
  clientId: credential().nullable(),
  clientSecret: credential().nullable(),
  webhookId: credential().nullable(),
}).partial();

/** A field left out stays as it is, and null removes it. */
export const updateSettingsRequest = object({
  environment: oneOf(ENVIRONMENTS),
  brandName: brandName().nullable(),
  defaultAmount: string().nullable(),
  defaultCurrency: currencyCode().nullable(),
  frontendUrl: blankable(webAddress()),
  returnOrigins: webOrigins().nullable(),
  sendReceipts: yesOrNo().nullable(),
  receiptSubject: receiptSubject().nullable(),
  receiptMessage: receiptMessage().nullable(),
  paypal: object({ sandbox: credentials, live: credentials }).partial(),
}).partial();
export type UpdateSettingsRequest = z.output<typeof updateSettingsRequest>;

/** Values given here are tried in place of the saved ones, and are not saved. */
export const testConnectionRequest = object({
  environment: oneOf(ENVIRONMENTS),
  clientId: credential(),
  clientSecret: credential(),
}).partial();
export type TestConnectionRequest = z.output<typeof testConnectionRequest>;

export const registerWebhookRequest = object({
  provider: oneOf(PROVIDERS).default('paypal'),
  environment: oneOf(ENVIRONMENTS).optional(),
});

const listJobs = <const States extends readonly [string, ...string[]]>(states: States) =>
  z.object({
    ...paging(),
    search: text(MAX_SEARCH_LENGTH).trim().optional(),
    state: oneOf(states).optional(),
  });
export const listWebhooksRequest = listJobs(WEBHOOK_STATES);
export const listDeliveriesRequest = listJobs(DELIVERY_STATES);
export type ListJobsRequest = z.output<typeof listWebhooksRequest | typeof listDeliveriesRequest>;

export const listProductsRequest = z.object({
  ...paging(),
  pageSize: wholeNumber(1, 100).default(100),
});
