import { PROVIDERS, type Environment, type ProviderId } from '../../../../contracts/plugin';
import { DEFAULT_RECEIPT } from '../../../../contracts/receipts';
import {
  forEach,
  GENERAL_FIELDS,
  isSecret,
  KEY_FIELDS,
  KEY_ROLES,
  keyName,
  MAIL_FIELDS,
  SHOP_SWITCHES,
  SHOP_TEXTS,
  type KeyField,
  type SettingName,
  type SetupProblem,
} from '../../../../contracts/settings';
import type { Configuration } from '../../config/started';
import type { Origin } from '../../domain/followed';
import { invalidField } from '../../errors';
import type { Store } from '../../store';
import type { SavedSettings } from '../../store/settings';
import type { Providers, SomeProviders } from './providers';

function setOutside(config: Configuration): Map<SettingName, { value: string; origin: string }> {
  const outside = new Map<SettingName, { value: string; origin: string }>();
  const note = (
    name: SettingName,
    value: string | boolean | null | undefined,
    key: string,
  ): void => {
    if (value !== undefined && value !== null)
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

interface Needs {
  store: Store;
  config: Configuration;
  providers: Providers;
}

export function createSettings({ store, config, providers }: Needs) {
  const outside = setOutside(config);
  const locked: Partial<Record<SettingName, string>> = Object.fromEntries(
    [...outside].map(([name, { origin }]) => [name, origin]),
  );

  /** The one in force, given the one that is saved in the admin. */
  const environmentGiven = (saved?: string): Environment =>
    (outside.get('environment')?.value ?? saved) === 'live' ? 'live' : 'sandbox';

  function inForceGiven(saved: SavedSettings) {
    /** A setting's value, wherever it was set. A secret is in the clear. */
    function read(name: SettingName): string | null {
      const value = outside.get(name)?.value;
      if (value) return value;
      const stored = saved.get(name) ?? null;
      return stored !== null && isSecret(name) ? store.secrets.open(stored) : stored;
    }
    /** Whether it has a value, even one that cannot be read. */
    const has = (name: SettingName): boolean => outside.has(name) || saved.has(name);
    const inForce = environmentGiven(saved.get('environment'));

    function account(id: ProviderId, environment = inForce) {
      const [publicKey = null, secret = null, webhookKey = null] = KEY_ROLES.map((role) =>
        read(keyName(id, environment, role)),
      );
      let problem: SetupProblem | null = null;
      if (
        (providers.get(id).needsPublicKey && !publicKey) ||
        !has(keyName(id, environment, 'secret'))
      )
        problem = 'noCredentials';
      else if (!secret)
        problem = store.secrets.hasKey() ? 'encryptionKeyChanged' : 'encryptionKeyMissing';
      return { environment, publicKey, secret, webhookKey, problem };
    }
    const isBegun = (id: ProviderId): boolean => account(id).problem !== 'noCredentials';

    /** The providers that have credentials for the environment in use. */
    const ready = (): ProviderId[] => PROVIDERS.filter((id) => account(id).problem === null);

    /** Those that are ready, or else the one that is nearest to it. */
    function inUse(): SomeProviders {
      const [first = PROVIDERS.find(isBegun) ?? PROVIDERS[0], ...others] = ready();
      return [first, ...others];
    }

    /** The one asked for, or else the first in use. Throws a 400 when the site uses only others. */
    function choose(wanted: ProviderId | undefined): ProviderId {
      if (!wanted || isBegun(wanted) || ready().length === 0) return wanted ?? inUse()[0];
      throw invalidField('provider', `${providers.get(wanted).name} is not set up on this site.`);
    }

    return {
      ...{ read, has, account, ready, inUse, choose, locked },
      gateway: (id: ProviderId, environment = inForce) =>
        providers.connect(id, account(id, environment)),
      environment: inForce,
      brandName: read('brandName'),
      defaultAmount: read('defaultAmount') ?? '1.00',
      defaultCurrency: read('defaultCurrency') ?? 'USD',
      frontendUrl: read('frontendUrl'),
      returnOrigins: read('returnOrigins'),
      sendReceipts: read('sendReceipts') === 'true',
      receiptSubject: read('receiptSubject') ?? DEFAULT_RECEIPT.subject,
      receiptMessage: read('receiptMessage') ?? DEFAULT_RECEIPT.message,
      alertEmail: read('alertEmail'),
      ...forEach([...MAIL_FIELDS, ...SHOP_SWITCHES], (field) => read(field) === 'true'),
      ...forEach(SHOP_TEXTS, read),
    };
  }

  const workedOut = new WeakMap<SavedSettings, ReturnType<typeof inForceGiven>>();

  /** Read afresh each time, so that a change made on one instance holds on all at once. */
  async function current() {
    const saved = await store.settings.all();
    const values = workedOut.get(saved) ?? Object.freeze(inForceGiven(saved));
    workedOut.set(saved, values);
    return values;
  }

  return {
    current,
    environment: async (): Promise<Environment> =>
      environmentGiven((await store.settings.all()).get('environment')),
    environmentGiven,
    gatewayOf: async ({ provider, environment }: Origin) =>
      (await current()).gateway(provider, environment),
  };
}

export type Settings = ReturnType<typeof createSettings>;
/** The settings in force at one moment. */
export type CurrentSettings = Awaited<ReturnType<Settings['current']>>;
