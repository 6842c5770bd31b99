import { PROVIDERS, type Environment, type ProviderId } from '../../../../contracts/plugin';
import { DEFAULT_RECEIPT } from '../../../../contracts/receipts';
import {
  GENERAL_FIELDS,
  isSecret,
  KEY_FIELDS,
  KEY_ROLES,
  keyName,
  type KeyField,
  type KeyRole,
  type SettingName,
  type SetupProblem,
} from '../../../../contracts/settings';
import type { Config } from '../../config';
import type { Account } from '../../providers/provider';
import { secrets } from '../../store/secrets';
import { settingStore } from '../../store/settings';
import { service, type Context } from '../lookup';

export interface AccountState extends Account {
  problem: SetupProblem | null;
}

/** The settings in force at one moment. */
export interface Settings {
  environment: Environment;
  brandName: string | null;
  defaultAmount: string;
  defaultCurrency: string;
  frontendUrl: string | null;
  /** Where a visitor may ask to be sent back to: the front end's origin, and those added. */
  returnOrigins: string[];
  sendReceipts: boolean;
  receiptSubject: string;
  receiptMessage: string;
  alertEmail: string | null;
  locked: Partial<Record<SettingName, string>>;
  /** A setting's value, wherever it was set. A secret is in the clear. */
  read(name: SettingName): string | null;
  /** Whether it has a value, even one that cannot be read. */
  has(name: SettingName): boolean;
  account(provider: ProviderId, environment: Environment): AccountState;
}

function setOutside(config: Config): Map<SettingName, { value: string; origin: string }> {
  const outside = new Map<SettingName, { value: string; origin: string }>();
  const note = (name: SettingName, value: string | boolean | undefined, key: string): void => {
    if (value !== undefined)
      outside.set(name, { value: String(value), origin: config.origins[key] ?? key });
  };
  for (const field of GENERAL_FIELDS) note(field, config[field], field);
  // Outside credentials belong to the environment named outside, never to the admin's choice.
  const environment = config.environment ?? 'sandbox';
  for (const provider of PROVIDERS) {
    const keys: Partial<Record<KeyField, string>> = config[provider];
    for (const role of KEY_ROLES) {
      const field = KEY_FIELDS[provider][role];
      note(keyName(provider, environment, role), keys[field], `${provider}.${field}`);
    }
  }
  return outside;
}

export function settings({ strapi }: Context): { current(): Promise<Settings> } {
  const store = settingStore(strapi);
  const vault = secrets(strapi);
  const outside = setOutside(service(strapi, 'configuration'));
  const locked = Object.fromEntries([...outside].map(([name, { origin }]) => [name, origin]));

  return {
    /** Read afresh each time, so that a change made on one instance holds on all at once. */
    async current() {
      const saved = await store.all();

      function read(name: SettingName): string | null {
        const value = outside.get(name)?.value;
        if (value) return value;
        const stored = saved.get(name) ?? null;
        return stored !== null && isSecret(name) ? vault.open(stored) : stored;
      }

      const has = (name: SettingName): boolean => outside.has(name) || saved.has(name);

      function account(provider: ProviderId, environment: Environment): AccountState {
        const key = (role: KeyRole) => read(keyName(provider, environment, role));
        const [publicKey, secret, webhookKey] = [
          key('publicKey'),
          key('secret'),
          key('webhookKey'),
        ];
        const { needsPublicKey } = service(strapi, 'providers').get(provider);
        let problem: SetupProblem | null = null;
        if ((needsPublicKey && !publicKey) || !has(keyName(provider, environment, 'secret')))
          problem = 'noCredentials';
        else if (!secret)
          problem = vault.hasKey() ? 'encryptionKeyChanged' : 'encryptionKeyMissing';
        return { environment, publicKey, secret, webhookKey, problem };
      }

      const frontendUrl = read('frontendUrl');
      const added = read('returnOrigins')?.split(' ') ?? [];
      return {
        environment: read('environment') === 'live' ? 'live' : 'sandbox',
        brandName: read('brandName'),
        defaultAmount: read('defaultAmount') ?? '1.00',
        defaultCurrency: read('defaultCurrency') ?? 'USD',
        frontendUrl,
        returnOrigins: frontendUrl ? [new URL(frontendUrl).origin, ...added] : added,
        sendReceipts: read('sendReceipts') === 'true',
        receiptSubject: read('receiptSubject') ?? DEFAULT_RECEIPT.subject,
        receiptMessage: read('receiptMessage') ?? DEFAULT_RECEIPT.message,
        alertEmail: read('alertEmail'),
        locked,
        read,
        has,
        account,
      };
    },
  };
}
