import { existsSync } from 'node:fs';

import { z } from 'zod';

import {
  credential,
  currencyCode,
  object,
  oneOf,
  string,
  typedAmount,
  webAddress,
  webOrigins,
  wholeNumber,
  yesOrNo,
} from '../../../contracts/fields';
import { locale } from '../../../contracts/locale';
import { email } from '../../../contracts/people';
import { ENVIRONMENTS } from '../../../contracts/plugin';
import { receiptMessage, receiptSubject } from '../../../contracts/receipts';
import { brandName } from '../../../contracts/requests';
import { forEachMail } from '../../../contracts/settings';
import { shopSettings } from '../../../contracts/shop-settings';
import { isLoopback } from '../domain/address';
import { ownPhrases } from './phrases';
import { readRootFile } from './trusted-root';

const apiAddress = string().transform((value, context) => {
  const url = URL.canParse(value) ? new URL(value) : null;
  const isSafe =
    url?.protocol === 'https:' || (url?.protocol === 'http:' && isLoopback(url.hostname));
  if (url && isSafe) return url.origin + url.pathname.replace(/\/+$/, '');
  context.addIssue('This must be an https:// address. Plain http:// works only on loopback.');
  return z.NEVER;
});

const rootFile = string().transform((path, context) => {
  const roots = readRootFile(path);
  if (typeof roots !== 'string') return roots;
  context.addIssue(roots);
  return z.NEVER;
});

const redisAddress = string().refine(
  (value) => /^rediss?:\/\//.test(value) && URL.canParse(value),
  'This must be an address like redis://localhost:6379.',
);

const rate = z.union([z.literal(false), string()]).transform((value, context) => {
  if (value === false || /^off$/i.test(value)) return null;
  const [count = 0, seconds = 0] =
    /^(\d{1,9}) *\/ *(\d{1,6})$/.exec(value)?.slice(1).map(Number) ?? [];
  if (count > 0 && seconds > 0) return { count, seconds };
  context.addIssue('This must be count/seconds, like 10/900, or off.');
  return z.NEVER;
});

const BOUND = 'This must be an amount like 2.50, or one for each currency: { USD: 2.5, JPY: 300 }.';
const plainAmount = typedAmount()
  .transform(String)
  .pipe(z.string().regex(/^\d+(\.\d+)?$/, BOUND));
const bound = z.union(
  [
    plainAmount.transform((amount): Record<string, string> => ({ default: amount })),
    z.record(z.string().regex(/^([A-Z]{3}|default)$/), plainAmount),
  ],
  BOUND,
);

/** A visitor's request to buy, before it has been validated. */
export interface Visit {
  via: 'checkout' | 'link' | 'subscription';
  body: Record<string, unknown>;
  ip: string;
  headers: Record<string, string | string[] | undefined>;
  user: { documentId: string } | null;
  /** From `Accept-Language`, the most wanted first. */
  languages: string[];
}

export type UserVisit = Visit & { user: NonNullable<Visit['user']> };

/** Gives true or nothing to let a checkout through, and false or a message to refuse it. */
export type CheckoutGuard = (
  visit: Visit,
) => boolean | string | undefined | Promise<boolean | string | undefined>;

export const configSchema = object({
  environment: string().toLowerCase().pipe(oneOf(ENVIRONMENTS)).optional(),
  brandName: brandName().optional(),
  defaultAmount: typedAmount().transform(String).optional(),
  defaultCurrency: currencyCode().optional(),
  frontendUrl: webAddress().optional(),
  returnOrigins: webOrigins().optional(),
  sendReceipts: yesOrNo().optional(),
  receiptSubject: receiptSubject().optional(),
  receiptMessage: receiptMessage().optional(),
  alertEmail: email().optional(),
  ...forEachMail(() => yesOrNo().optional()),
  ...object(shopSettings()).partial().shape,
  defaultLocale: locale().default('en'),
  phrases: ownPhrases.default({}),
  pdfFonts: z.array(string().refine(existsSync, 'There is no font file at this path.')).default([]),
  graceDays: wholeNumber(0, 60).default(7),
  failureThreshold: wholeNumber(1, 999).default(2),
  disputeCheckSeconds: wholeNumber(1, 604_800).default(21_600),
  sweepSeconds: wholeNumber(1, 604_800).default(86_400),
  checkoutLimit: rate.prefault('10/900'),
  codeLimit: rate.prefault('10/900'),
  checkoutGuard: z
    .custom<CheckoutGuard>((value) => typeof value === 'function', 'This must be a function.')
    .optional(),
  minTotal: bound.optional(),
  maxTotal: bound.optional(),
  reservationSeconds: wholeNumber(1, 10_800).default(900),
  downloadSeconds: wholeNumber(1, 604_800).default(3600),
  grantEditorCredentials: z.boolean('This must be true or false.').default(true),
  reconcileSeconds: wholeNumber(1, 3600).default(60),
  timeoutMs: wholeNumber(50, 300_000).default(15_000),
  maxTries: wholeNumber(1, 100).default(12),
  retentionDays: wholeNumber(0, 3650).default(30),
  replaceRecords: yesOrNo().default(false),
  redisUrl: redisAddress.optional(),
  paypal: object({
    clientId: credential().optional(),
    clientSecret: credential().optional(),
    webhookId: credential().optional(),
    baseUrl: apiAddress.optional(),
    webhookVerification: string()
      .toLowerCase()
      .pipe(oneOf(['local', 'api']))
      .default('local'),
    webhookCaFile: rootFile.optional(),
    partnerAttributionId: credential()
      .pipe(z.string().max(36, 'This has at most 36 characters.'))
      .optional(),
    merchantId: credential().optional(),
  }).prefault({}),
  stripe: object({
    publishableKey: credential().optional(),
    secretKey: credential().optional(),
    webhookSecret: credential().optional(),
    baseUrl: apiAddress
      .refine(
        (address) => address === new URL(address).origin,
        "Stripe's client takes an address without a path.",
      )
      .optional(),
  }).prefault({}),
});

/** The `config` of `'pay-now'` in `config/plugins`. */
export type PayNowConfig = z.input<typeof configSchema>;

/** The variables that stand in for a config key, the first one set winning. */
export const VARIABLES: Record<string, string[]> = {
  environment: ['PAYPAL_ENVIRONMENT', 'PAY_NOW_ENVIRONMENT'],
  frontendUrl: ['PAY_NOW_FRONTEND_URL', 'FRONTEND_URL'],
  returnOrigins: ['PAY_NOW_RETURN_ORIGINS'],
  sendReceipts: ['PAY_NOW_SEND_RECEIPTS'],
  alertEmail: ['PAY_NOW_ALERT_EMAIL'],
  mailPaymentFailed: ['PAY_NOW_MAIL_PAYMENT_FAILED'],
  mailTrialEnding: ['PAY_NOW_MAIL_TRIAL_ENDING'],
  mailRenewalComing: ['PAY_NOW_MAIL_RENEWAL_COMING'],
  mailCancelled: ['PAY_NOW_MAIL_CANCELLED'],
  pricesIncludeTax: ['PAY_NOW_PRICES_INCLUDE_TAX'],
  numberedReceipts: ['PAY_NOW_NUMBERED_RECEIPTS'],
  defaultLocale: ['PAY_NOW_DEFAULT_LOCALE'],
  codeLimit: ['PAY_NOW_CODE_LIMIT'],
  graceDays: ['PAY_NOW_GRACE_DAYS'],
  failureThreshold: ['PAY_NOW_FAILURE_THRESHOLD'],
  disputeCheckSeconds: ['PAY_NOW_DISPUTE_CHECK_SECONDS'],
  sweepSeconds: ['PAY_NOW_SWEEP_SECONDS'],
  checkoutLimit: ['PAY_NOW_CHECKOUT_LIMIT'],
  minTotal: ['PAY_NOW_MIN_TOTAL'],
  maxTotal: ['PAY_NOW_MAX_TOTAL'],
  reservationSeconds: ['PAY_NOW_RESERVATION_SECONDS'],
  downloadSeconds: ['PAY_NOW_DOWNLOAD_SECONDS'],
  reconcileSeconds: ['PAY_NOW_RECONCILE_SECONDS'],
  timeoutMs: ['PAY_NOW_TIMEOUT_MS'],
  maxTries: ['PAY_NOW_MAX_TRIES'],
  retentionDays: ['PAY_NOW_RETENTION_DAYS'],
  replaceRecords: ['PAY_NOW_REPLACE_RECORDS'],
  redisUrl: ['PAY_NOW_REDIS_URL'],
  'paypal.clientId': ['PAYPAL_CLIENT_ID'],
  'paypal.clientSecret': ['PAYPAL_CLIENT_SECRET', 'PAYPAL_SECRET_KEY'],
  'paypal.webhookId': ['PAYPAL_WEBHOOK_ID'],
  'paypal.baseUrl': ['PAYPAL_BASE_URL'],
  'paypal.webhookVerification': ['PAYPAL_WEBHOOK_VERIFICATION'],
  'paypal.webhookCaFile': ['PAYPAL_WEBHOOK_CA_FILE'],
  'paypal.partnerAttributionId': ['PAYPAL_PARTNER_ATTRIBUTION_ID'],
  'paypal.merchantId': ['PAYPAL_MERCHANT_ID'],
  'stripe.publishableKey': ['STRIPE_PUBLISHABLE_KEY'],
  'stripe.secretKey': ['STRIPE_SECRET_KEY'],
  'stripe.webhookSecret': ['STRIPE_WEBHOOK_SECRET'],
  'stripe.baseUrl': ['STRIPE_BASE_URL'],
};
