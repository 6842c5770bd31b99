import { toDecimal } from '../../../../contracts/money';
import {
  ENVIRONMENTS,
  PROVIDERS,
  type Environment,
  type ProviderId,
} from '../../../../contracts/plugin';
import { updateSettingsRequest, type UpdateSettingsRequest } from '../../../../contracts/requests';
import {
  GENERAL_FIELDS,
  isSecret,
  KEY_FIELDS,
  KEY_ROLES,
  keyName,
  shownAs,
  type KeyField,
  type CredentialsView,
  type SettingChange,
  type SettingName,
  type SettingsView,
} from '../../../../contracts/settings';
import { CA_FILE_IS_FOR_SANDBOX } from '../../config';
import type { Addresses } from '../../config/addresses';
import type { Configuration } from '../../config/started';
import { addressProblem } from '../../domain/address';
import { conflict, invalidField, parseInput } from '../../errors';
import type { Store } from '../../store';
import { isUniqueViolation } from '../../store/query';
import type { Actor } from '../../store/timeline';
import type { SandboxStock } from '../payments/sandbox-stock';
import type { Amounts } from '../settings/amounts';
import { NO_ENCRYPTION_KEY, type Providers } from '../settings/providers';
import type { CurrentSettings, Settings } from '../settings/settings';
import type { Stranded } from './stranded';

export const HISTORY_SUBJECT = 'settings';
const HISTORY_SHOWN = 100;

const KEYS = PROVIDERS.flatMap((provider) =>
  ENVIRONMENTS.flatMap((environment) =>
    KEY_ROLES.map((role) => ({
      provider,
      environment,
      role,
      name: keyName(provider, environment, role),
    })),
  ),
);

const forEachProvider = <Value>(valueOf: (provider: ProviderId) => Value) =>
  Object.fromEntries(PROVIDERS.map((provider) => [provider, valueOf(provider)])) as Record<
    ProviderId,
    Value
  >;

function requestedValues(request: UpdateSettingsRequest): Map<SettingName, string | null> {
  const values = new Map<SettingName, string | null>();
  const take = (name: SettingName, value: string | boolean | null | undefined): void => {
    // A form cannot show the saved secret, so its empty field means "keep it".
    if (value === undefined || (value === '' && isSecret(name))) return;
    values.set(name, value === null || value === '' ? null : String(value));
  };
  for (const field of GENERAL_FIELDS) take(field, request[field]);
  for (const { provider, environment, role, name } of KEYS) {
    const given: Partial<Record<KeyField, string | null>> = request[provider]?.[environment] ?? {};
    take(name, given[KEY_FIELDS[provider][role]]);
  }
  return values;
}

function describeChange([setting, value]: [SettingName, string | null]): SettingChange {
  if (value === null) return { setting, action: 'removed' };
  return isSecret(setting) ? { setting, action: 'set' } : { setting, action: 'set', value };
}

/** A receipt that has been issued cannot be mended, so none is issued without its seller. */
function checkSeller(values: Map<SettingName, string | null>, current: CurrentSettings): void {
  const after = (name: SettingName) => (values.has(name) ? values.get(name) : current.read(name));
  const missing = (['sellerName', 'sellerAddress'] as const).find(
    (name) => !after(name) && (values.has(name) || values.has('numberedReceipts')),
  );
  if (missing && after('numberedReceipts') === 'true')
    throw invalidField(missing, 'Numbered receipts need this.');
}

interface Needs {
  store: Store;
  config: Configuration;
  addresses: Addresses;
  providers: Providers;
  settings: Settings;
  amounts: Amounts;
  sandboxStock: SandboxStock;
  stranded: Stranded;
}

/** The Credentials page: showing and changing the settings. */
export function createCredentials({
  store,
  config,
  addresses,
  providers,
  settings,
  amounts,
  sandboxStock,
  stranded,
}: Needs) {
  const history = store.timeline<{ changes: SettingChange[] }>();
  const vault = store.secrets;

  function webhookAddress(provider: ProviderId) {
    const url = addresses.webhook(provider);
    // Only the provider's own servers are known to be on the internet.
    return { url, problem: providers.get(provider).customAddress ? null : addressProblem(url) };
  }

  async function view(): Promise<SettingsView> {
    const current = await settings.current();
    const { read, has, account, ready, inUse, choose, gateway, ...values } = current;
    function shown(provider: ProviderId, environment: Environment): CredentialsView {
      const keys = KEY_ROLES.map((role) => {
        const name = keyName(provider, environment, role);
        return [shownAs(provider, role), isSecret(name) ? has(name) : read(name)] as const;
      });
      return { ...Object.fromEntries(keys), problem: account(provider, environment).problem };
    }
    return {
      ...values,
      ...forEachProvider((provider) => ({
        sandbox: shown(provider, 'sandbox'),
        live: shown(provider, 'live'),
      })),

      webhookAddresses: forEachProvider(webhookAddress),
      canEncrypt: vault.hasKey(),
      currencies: amounts.currenciesOf(inUse()),
      history: await history.latest(HISTORY_SUBJECT, HISTORY_SHOWN),
    };
  }

  function checkDefaultAmount(
    values: Map<SettingName, string | null>,
    current: CurrentSettings,
  ): void {
    const amount = values.get('defaultAmount');
    const currency = values.get('defaultCurrency');
    if (!amount && !currency) return;
    const money = amounts.read(
      current.inUse(),
      { amount: amount ?? current.defaultAmount, currency: currency ?? current.defaultCurrency },
      { amount: 'defaultAmount', currency: 'defaultCurrency' },
    );
    if (amount) values.set('defaultAmount', toDecimal(money));
  }

  async function changedValues(request: UpdateSettingsRequest) {
    const [current, saved] = [await settings.current(), await store.settings.all()];
    const values = requestedValues(request);
    checkDefaultAmount(values, current);
    checkSeller(values, current);
    for (const { provider, environment, role, name } of KEYS) {
      const key = values.get(name);
      const problem = key && providers.get(provider).keyProblem?.(role, key, environment);
      if (problem) throw invalidField(name, problem);
    }
    const testRoot = config.origins['paypal.webhookCaFile'];
    if (testRoot && values.get('environment') === 'live') {
      throw invalidField('environment', `${testRoot}: ${CA_FILE_IS_FOR_SANDBOX}`);
    }
    const isUnchanged = (name: SettingName, value: string | null): boolean => {
      // Comparing secrets would let the history confirm a guess.
      if (isSecret(name)) return value === null && !saved.has(name) && !current.locked[name];
      const general = GENERAL_FIELDS.find((field) => field === name);
      return value === current.read(name) || (!!general && value === String(current[general]));
    };
    const changed = [...values].filter(([name, value]) => !isUnchanged(name, value));
    for (const [name] of changed) {
      const origin = current.locked[name];
      if (origin) throw invalidField(name, `This is set by ${origin}. Change it there.`);
    }
    return changed;
  }

  function toStored(name: SettingName, value: string | null): string | null {
    if (value === null || !isSecret(name)) return value;
    const sealed = vault.seal(value);
    if (sealed) return sealed;
    throw invalidField(name, NO_ENCRYPTION_KEY);
  }

  return {
    view,
    webhookAddress,

    async update(input: UpdateSettingsRequest, actor: Actor): Promise<SettingsView> {
      const changed = await changedValues(parseInput(updateSettingsRequest, input));
      if (changed.length === 0) return view();
      try {
        await store.inTransaction(async () => {
          for (const [name, value] of changed)
            await store.settings.put(name, toStored(name, value));
          await history.add(HISTORY_SUBJECT, { changes: changed.map(describeChange) }, actor);
        });
      } catch (error) {
        if (!isUniqueViolation(error)) throw error;
        throw conflict('Someone else saved these settings just now. Reload and try again.');
      }
      await sandboxStock.followEnvironment();
      await stranded.followCredentials();
      return view();
    },
  };
}

export type Credentials = ReturnType<typeof createCredentials>;
