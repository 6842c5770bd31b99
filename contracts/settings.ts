import type { Environment, ProviderId } from './plugin';
import type { AddressProblem } from './webhooks';

/** The mails to subscribers that can be turned on. */
export const MAIL_FIELDS = [
  'mailPaymentFailed',
  'mailTrialEnding',
  'mailRenewalComing',
  'mailCancelled',
] as const;
export type MailField = (typeof MAIL_FIELDS)[number];

export const forEachMail = <Value>(valueOf: (field: MailField) => Value) =>
  forEach(MAIL_FIELDS, valueOf);

export const SHOP_SWITCHES = ['pricesIncludeTax', 'numberedReceipts'] as const;
export type ShopSwitch = (typeof SHOP_SWITCHES)[number];

export const SHOP_TEXTS = [
  'sellerName',
  'sellerAddress',
  'sellerTaxId',
  'documentNote',
  'logoUrl',
  'brandColor',
] as const;
export type ShopText = (typeof SHOP_TEXTS)[number];

export const forEach = <Name extends string, Value>(
  names: readonly Name[],
  valueOf: (name: Name) => Value,
) => Object.fromEntries(names.map((name) => [name, valueOf(name)])) as Record<Name, Value>;

export const GENERAL_FIELDS = [
  'environment',
  'brandName',
  'defaultAmount',
  'defaultCurrency',
  'frontendUrl',
  'returnOrigins',
  'sendReceipts',
  'receiptSubject',
  'receiptMessage',
  'alertEmail',
  ...MAIL_FIELDS,
  ...SHOP_SWITCHES,
  ...SHOP_TEXTS,
] as const;
export const KEY_ROLES = ['publicKey', 'secret', 'webhookKey'] as const;
export type KeyRole = (typeof KEY_ROLES)[number];

/** Each provider's own names for its keys. */
export const KEY_FIELDS = {
  paypal: { publicKey: 'clientId', secret: 'clientSecret', webhookKey: 'webhookId' },
  stripe: { publicKey: 'publishableKey', secret: 'secretKey', webhookKey: 'webhookSecret' },
} as const satisfies Record<ProviderId, Record<KeyRole, string>>;
export type KeyField = (typeof KEY_FIELDS)[ProviderId][KeyRole];

/** The keys that are never shown, each with the field that says whether it is set. */
const SECRET_FLAGS = {
  clientSecret: 'hasClientSecret',
  secretKey: 'hasSecretKey',
  webhookSecret: 'hasWebhookSecret',
} as const;
type SecretField = keyof typeof SECRET_FLAGS;

export type SettingName =
  (typeof GENERAL_FIELDS)[number] | `${ProviderId}.${Environment}.${KeyField}`;

export const keyName = (
  provider: ProviderId,
  environment: Environment,
  role: KeyRole,
): SettingName => `${provider}.${environment}.${KEY_FIELDS[provider][role]}`;

const isSecretField = (field: string): field is SecretField => field in SECRET_FLAGS;

export const isSecret = (name: SettingName): boolean => isSecretField(name.split('.')[2] ?? '');

/** The field of a `CredentialsView` that holds a key, or says whether a secret one is set. */
export function shownAs(
  provider: ProviderId,
  role: KeyRole,
): Exclude<keyof CredentialsView, 'problem'> {
  const field = KEY_FIELDS[provider][role];
  return isSecretField(field) ? SECRET_FLAGS[field] : field;
}

export const MAX_BRAND_NAME_LENGTH = 127;

/** Why payments cannot be taken in an environment. */
export type SetupProblem = 'noCredentials' | 'encryptionKeyMissing' | 'encryptionKeyChanged';

export type CredentialsView = { problem: SetupProblem | null } & Partial<
  Record<Exclude<KeyField, SecretField>, string | null> &
    Record<(typeof SECRET_FLAGS)[SecretField], boolean>
>;

export interface SettingChange {
  setting: SettingName | 'address';
  action: 'set' | 'removed';
  /** The new value; never a secret. */
  value?: string;
}

export interface SettingsHistoryEntry {
  id: string;
  at: string;
  actor: string | null;
  changes: SettingChange[];
}

export interface SettingsView
  extends
    Record<ProviderId, Record<Environment, CredentialsView>>,
    Record<MailField | ShopSwitch, boolean>,
    Record<ShopText, string | null> {
  environment: Environment;
  brandName: string | null;
  defaultAmount: string;
  defaultCurrency: string;
  frontendUrl: string | null;
  /** Besides the front end's, with a space between. */
  returnOrigins: string | null;
  sendReceipts: boolean;
  receiptSubject: string;
  receiptMessage: string;
  alertEmail: string | null;
  webhookAddresses: Record<ProviderId, { url: string; problem: AddressProblem | null }>;
  /** Settings made outside the admin, with the config key or variable that holds each. */
  locked: Partial<Record<SettingName, string>>;
  canEncrypt: boolean;
  currencies: Record<string, number>;
  history: SettingsHistoryEntry[];
}

export type ConnectionTest = { ok: true } | { ok: false; message: string };
