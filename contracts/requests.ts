import { z } from 'zod';

import { moment } from './actions';
import { DISPUTE_STATES } from './disputes';
import { DELIVERY_STATES } from './events';
import {
  credential,
  currencyCode,
  object,
  oneOf,
  paging,
  string,
  text,
  timeZone,
  typedAmount,
  webAddress,
  webOrigins,
  wholeNumber,
  yesOrNo,
} from './fields';
import {
  INTENTS,
  MAX_DESCRIPTION_LENGTH,
  MAX_SEARCH_LENGTH,
  MOCK_ERRORS,
  PAYMENT_STATES,
} from './payments';
import { INVOICE_STATES } from './invoices';
import { blankable, email } from './people';
import { ENVIRONMENTS, PROVIDERS } from './plugin';
import { receiptMessage, receiptSubject } from './receipts';
import { forEachMail, MAX_BRAND_NAME_LENGTH } from './settings';
import { shopSettings } from './shop-settings';
import { SUBSCRIPTION_STATES } from './subscriptions';
import { WEBHOOK_STATES } from './webhooks';

export const createPaymentRequest = object({
  amount: typedAmount(),
  currency: currencyCode(),
  description: text(MAX_DESCRIPTION_LENGTH).nullish(),
  provider: oneOf(PROVIDERS).optional(),
  intent: oneOf(INTENTS).default('capture'),
  mockError: blankable(oneOf(MOCK_ERRORS)),
  /** The environment that the caller expects. If the site is in the other, nothing starts. */
  environment: oneOf(ENVIRONMENTS).optional(),
});
export type CreatePaymentRequest = z.output<typeof createPaymentRequest>;

export const idempotencyHeaders = z.object({
  'idempotency-key': text(255)
    .optional()
    .transform((key) => key || undefined),
});

const paymentFilters = z.object({
  provider: oneOf(PROVIDERS).optional(),
  search: text(MAX_SEARCH_LENGTH).trim().optional(),
  state: oneOf(PAYMENT_STATES).optional(),
  environment: oneOf(ENVIRONMENTS).optional(),
  currency: currencyCode().optional(),
  from: moment().optional(),
  before: moment().optional(),
});
export type PaymentFilters = z.output<typeof paymentFilters>;

export const listPaymentsRequest = paymentFilters.extend(paging());
export type ListPaymentsRequest = z.output<typeof listPaymentsRequest>;

export const brandName = () =>
  text(MAX_BRAND_NAME_LENGTH).trim().regex(/^.*$/, 'This must fit on one line.');

const key = () => credential().nullable();
const payPalKeys = object({ clientId: key(), clientSecret: key(), webhookId: key() }).partial();
const stripeKeys = object({
  publishableKey: key(),
  secretKey: key(),
  webhookSecret: key(),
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
  alertEmail: blankable(email()),
  ...forEachMail(() => yesOrNo().nullable()),
  ...shopSettings(),
  paypal: object({ sandbox: payPalKeys, live: payPalKeys }).partial(),
  stripe: object({ sandbox: stripeKeys, live: stripeKeys }).partial(),
}).partial();
export type UpdateSettingsRequest = z.output<typeof updateSettingsRequest>;

/** Values given here are tried in place of the saved ones, and are not saved. */
export const testConnectionRequest = object({
  environment: oneOf(ENVIRONMENTS),
  provider: oneOf(PROVIDERS),
  clientId: credential(),
  clientSecret: credential(),
  publishableKey: credential(),
  secretKey: credential(),
}).partial();
export type TestConnectionRequest = z.output<typeof testConnectionRequest>;

export const registerWebhookRequest = object({
  provider: oneOf(PROVIDERS).default('paypal'),
  environment: oneOf(ENVIRONMENTS).optional(),
});

const listOf = <const States extends readonly [string, ...string[]]>(states: States) =>
  z.object({
    ...paging(),
    search: text(MAX_SEARCH_LENGTH).trim().optional(),
    state: oneOf(states).optional(),
  });
export const listWebhooksRequest = listOf(WEBHOOK_STATES);
export const listDeliveriesRequest = listOf(DELIVERY_STATES);
export const listDisputesRequest = listOf(DISPUTE_STATES);
export const listInvoicesRequest = listOf(INVOICE_STATES);
export const listSubscriptionsRequest = listOf(SUBSCRIPTION_STATES);

export interface ListRequest {
  page: number;
  pageSize: number;
  search?: string;
  state?: string;
}

export const searchRequest = z.object({
  search: text(MAX_SEARCH_LENGTH).trim().optional(),
  ...paging(),
});

export const exportRequest = paymentFilters.extend({
  separator: oneOf(['comma', 'semicolon']).default('comma'),
  /** Whether `from` and `before` mean when a payment was started, or when money moved. */
  dateBy: oneOf(['started', 'money']).default('started'),
});
export type ExportRequest = z.output<typeof exportRequest>;

export const overviewRequest = z.object({
  days: wholeNumber(1, 366).default(30),
  offset: wholeNumber(-840, 840).default(0),
  timeZone: timeZone().optional(),
});

export const refreshRequest = object({ force: yesOrNo().default(false) });

export const listProductsRequest = z.object({
  ...paging(),
  pageSize: wholeNumber(1, 100).default(100),
});

export const pageRequest = z.object(paging());

export const addressRequest = z.object({ email: email().transform((text) => text.toLowerCase()) });

export const customerRequest = addressRequest.extend(paging());

export const claimRequest = object({ token: text(500).trim().min(1, 'This is required.') });
