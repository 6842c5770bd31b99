import { toDecimal } from '../../../contracts/money';
import { ENVIRONMENTS, type Environment } from '../../../contracts/plugin';
import type { TestConnectionRequest, UpdateSettingsRequest } from '../../../contracts/requests';
import {
  CREDENTIAL_FIELDS,
  GENERAL_FIELDS,
  type ConnectionTest,
  type CredentialsView,
  type SettingChange,
  type SettingName,
  type SettingsView,
} from '../../../contracts/settings';
import { CA_FILE_IS_FOR_SANDBOX } from '../config';
import { conflict, invalidField } from '../errors';
import { ProviderError } from '../providers/provider';
import { secrets } from '../store/secrets';
import { settingStore } from '../store/settings';
import { isUniqueViolation } from '../store/table';
import { inTransaction } from '../store/transactions';
import { timelineStore, type Actor } from '../store/timeline';
import { service, type Context } from './lookup';
import { describeSetupProblem } from './providers';
import { isSecret, type Settings } from './settings';

const HISTORY_SUBJECT = 'settings';
const HISTORY_SHOWN = 100;

export interface CredentialsService {
  view(): Promise<SettingsView>;
  update(request: UpdateSettingsRequest, actor: Actor): Promise<SettingsView>;
  testConnection(request: TestConnectionRequest): Promise<ConnectionTest>;
}

function requestedValues(request: UpdateSettingsRequest): Map<SettingName, string | null> {
  const values = new Map<SettingName, string | null>();
  const take = (name: SettingName, value: string | boolean | null | undefined): void => {
    // A form cannot show the saved secret, so its empty field means "keep it".
    if (value === undefined || (value === '' && isSecret(name))) return;
    values.set(name, value === null || value === '' ? null : String(value));
  };
  for (const field of GENERAL_FIELDS) take(field, request[field]);
  for (const environment of ENVIRONMENTS) {
    for (const field of CREDENTIAL_FIELDS) {
      take(`paypal.${environment}.${field}`, request.paypal?.[environment]?.[field]);
    }
  }
  return values;
}

function describeChange([setting, value]: [SettingName, string | null]): SettingChange {
  if (value === null) return { setting, action: 'removed' };
  return isSecret(setting) ? { setting, action: 'set' } : { setting, action: 'set', value };
}

/** The Credentials page: showing, changing and testing the settings. */
export function credentials({ strapi }: Context): CredentialsService {
  const store = settingStore(strapi);
  const history = timelineStore<{ changes: SettingChange[] }>(strapi);
  const vault = secrets(strapi);
  const settings = service(strapi, 'settings');
  const providers = service(strapi, 'providers');

  async function view(): Promise<SettingsView> {
    const current = await settings.current();
    const { read, account, ...values } = current;
    const shown = (slot: Environment): CredentialsView => {
      const { clientId, hasClientSecret, webhookId, problem } = account(slot);
      return { clientId, hasClientSecret, webhookId, problem };
    };
    return {
      ...values,
      returnOrigins: read('returnOrigins'),
      paypal: { sandbox: shown('sandbox'), live: shown('live') },
      webhookAddress: service(strapi, 'webhooks').address('paypal'),
      canEncrypt: vault.hasKey(),
      currencies: providers.get('paypal').currencies,
      history: await history.latest(HISTORY_SUBJECT, HISTORY_SHOWN),
    };
  }

  function checkDefaultAmount(values: Map<SettingName, string | null>, current: Settings): void {
    const amount = values.get('defaultAmount');
    const currency = values.get('defaultCurrency');
    if (!amount && !currency) return;
    const money = providers.chargeable(
      'paypal',
      { amount: amount ?? current.defaultAmount, currency: currency ?? current.defaultCurrency },
      { amount: 'defaultAmount', currency: 'defaultCurrency' },
    );
    if (amount) values.set('defaultAmount', toDecimal(money));
  }

  async function changedValues(request: UpdateSettingsRequest) {
    const [current, saved] = [await settings.current(), await store.all()];
    const values = requestedValues(request);
    checkDefaultAmount(values, current);
    const testRoot = service(strapi, 'configuration').origins['paypal.webhookCaFile'];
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
    throw invalidField(name, describeSetupProblem('encryptionKeyMissing', 'sandbox'));
  }

  return {
    view,

    async update(request, actor) {
      const changed = await changedValues(request);
      if (changed.length === 0) return view();
      try {
        await inTransaction(strapi, async () => {
          for (const [name, value] of changed) await store.put(name, toStored(name, value));
          await history.add(HISTORY_SUBJECT, { changes: changed.map(describeChange) }, actor);
        });
      } catch (error) {
        if (!isUniqueViolation(error)) throw error;
        throw conflict('Someone else saved these settings just now. Reload and try again.');
      }
      return view();
    },

    async testConnection(request) {
      const current = await settings.current();
      const environment = request.environment ?? current.environment;
      const saved = current.account(environment);
      const clientId = request.clientId || saved.clientId;
      const clientSecret = request.clientSecret || saved.clientSecret;
      if (!clientId || !clientSecret) {
        const message = describeSetupProblem(saved.problem ?? 'noCredentials', environment);
        return { ok: false, message };
      }
      try {
        await providers
          .get('paypal')
          .connect({ environment, clientId, clientSecret })
          .testConnection();
        return { ok: true };
      } catch (error) {
        if (error instanceof ProviderError) return { ok: false, message: error.message };
        throw error;
      }
    },
  };
}
