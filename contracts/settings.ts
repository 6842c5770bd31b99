import type { Environment } from './plugin';
import type { AddressProblem } from './webhooks';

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
] as const;
export const CREDENTIAL_FIELDS = ['clientId', 'clientSecret', 'webhookId'] as const;

export type CredentialField = (typeof CREDENTIAL_FIELDS)[number];
export type SettingName =
  (typeof GENERAL_FIELDS)[number] | `paypal.${Environment}.${CredentialField}`;

export const MAX_BRAND_NAME_LENGTH = 127;

/** Why payments cannot be taken in an environment. */
export type SetupProblem = 'noCredentials' | 'encryptionKeyMissing' | 'encryptionKeyChanged';

export interface CredentialsView {
  clientId: string | null;
  hasClientSecret: boolean;
  webhookId: string | null;
  problem: SetupProblem | null;
}

export interface SettingChange {
  setting: SettingName;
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

export interface SettingsView {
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
  paypal: Record<Environment, CredentialsView>;
  webhookAddress: { url: string; problem: AddressProblem | null };
  /** Settings made outside the admin, with the config key or variable that holds each. */
  locked: Partial<Record<SettingName, string>>;
  canEncrypt: boolean;
  currencies: Record<string, number>;
  history: SettingsHistoryEntry[];
}

export type ConnectionTest = { ok: true } | { ok: false; message: string };
