import { z } from 'zod';

import {
  credential,
  currencyCode,
  object,
  oneOf,
  string,
  typedAmount,
  wholeNumber,
} from '../../../contracts/fields';
import { ENVIRONMENTS } from '../../../contracts/plugin';
import { brandName } from '../../../contracts/requests';
import { isLoopback } from '../domain/address';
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

export const configSchema = object({
  environment: string().toLowerCase().pipe(oneOf(ENVIRONMENTS)).optional(),
  brandName: brandName().optional(),
  defaultAmount: typedAmount().transform(String).optional(),
  defaultCurrency: currencyCode().optional(),
  grantEditorCredentials: z.boolean('This must be true or false.').default(true),
  reconcileSeconds: wholeNumber(1, 3600).default(60),
  timeoutMs: wholeNumber(50, 300_000).default(15_000),
  maxTries: wholeNumber(1, 100).default(12),
  retentionDays: wholeNumber(0, 3650).default(30),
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
  }).prefault({}),
});

/** The `config` of `'pay-now'` in `config/plugins`. */
export type PayNowConfig = z.input<typeof configSchema>;

/** The variables that stand in for a config key, the first one set winning. */
export const VARIABLES: Record<string, string[]> = {
  environment: ['PAYPAL_ENVIRONMENT'],
  reconcileSeconds: ['PAY_NOW_RECONCILE_SECONDS'],
  timeoutMs: ['PAY_NOW_TIMEOUT_MS'],
  maxTries: ['PAY_NOW_MAX_TRIES'],
  retentionDays: ['PAY_NOW_RETENTION_DAYS'],
  redisUrl: ['PAY_NOW_REDIS_URL'],
  'paypal.clientId': ['PAYPAL_CLIENT_ID'],
  'paypal.clientSecret': ['PAYPAL_CLIENT_SECRET', 'PAYPAL_SECRET_KEY'],
  'paypal.webhookId': ['PAYPAL_WEBHOOK_ID'],
  'paypal.baseUrl': ['PAYPAL_BASE_URL'],
  'paypal.webhookVerification': ['PAYPAL_WEBHOOK_VERIFICATION'],
  'paypal.webhookCaFile': ['PAYPAL_WEBHOOK_CA_FILE'],
};
