import { toDecimal, type Money } from '../../../contracts/money';
import { PROVIDERS, type Environment, type ProviderId } from '../../../contracts/plugin';
import type { SetupProblem } from '../../../contracts/settings';
import { describeAmountProblem, readAmount } from '../../../contracts/typed-amount';
import type { Origin } from '../domain/followed';
import { invalidField } from '../errors';
import { createPayPal } from '../providers/paypal';
import {
  ProviderError,
  type Capabilities,
  type Gateway,
  type Provider,
} from '../providers/provider';
import { service, type Context } from './lookup';
import type { Settings } from './settings';

export function describeSetupProblem(problem: SetupProblem, environment: Environment): string {
  const messages: Record<SetupProblem, string> = {
    noCredentials: `There are no PayPal ${environment} credentials yet. Enter the client ID and secret under Settings → Pay Now → Credentials.`,
    encryptionKeyMissing:
      'Strapi has no encryption key, so secrets cannot be stored or read. Set admin.secrets.encryptionKey in config/admin (usually from ENCRYPTION_KEY) and restart.',
    encryptionKeyChanged: `The saved ${environment} secret cannot be read because Strapi's encryption key has changed. Restore the old key, or enter the secret again.`,
  };
  return messages[problem];
}

type Typed = string | number | null | undefined;
type Fields = { amount: string; currency: string };

const CAPABILITY_NAMES: Record<keyof Capabilities, string> = {
  billing: 'Recurring prices',
  invoicing: 'Invoices',
  reports: 'Audits',
};

export interface ProvidersService {
  get(id: ProviderId): Provider;
  /** Those that have credentials for the environment in use. */
  ready(settings: Settings): ProviderId[];
  /** The one asked for, or else the first that is ready. */
  choose(wanted: ProviderId | undefined, settings: Settings): ProviderId;
  /** Throws a `ProviderError` that says what to do when the environment is not set up. */
  gateway(id: ProviderId, environment: Environment, settings: Settings): Gateway;
  gatewayOf(origin: Origin): Promise<Gateway>;
  /** Throws a 400 unless the provider can do this. It needs no credentials. */
  require(id: ProviderId, capability: keyof Capabilities): void;
  need<Name extends keyof Capabilities>(
    id: ProviderId,
    gateway: Gateway,
    name: Name,
  ): Capabilities[Name];
  /** Drops all that the providers keep in memory. */
  forget(): void;
  /** The typed amount in the currency of `whole`, or `whole` when none is given. */
  partOf(id: ProviderId, whole: Money, typed: Typed): Money;
  /** Throws a 400 that names `field` unless the provider can charge a stored price. */
  checkChargeable(id: ProviderId, money: Money, field: string): void;
  /** Like `chargeable`, but zero and nothing are allowed. */
  minorOrZero(id: ProviderId, typed: { amount: Typed; currency: string }, fields: Fields): number;
  /** The exact amount that the provider can charge. Throws a 400 that names one of `fields`. */
  chargeable(
    id: ProviderId,
    typed: { amount: string | number; currency: string; mayBeZero?: boolean },
    fields?: Fields,
  ): Money;
}

export function providers({ strapi }: Context): ProvidersService {
  const { paypal, timeoutMs } = service(strapi, 'configuration');
  const { cache } = service(strapi, 'shared');
  const observer = (id: ProviderId) => (ms: number, failed: boolean) => {
    const { count } = service(strapi, 'metrics');
    count(`${id}.calls`);
    count(`${id}.ms`, Math.round(ms));
    if (failed) count(`${id}.errors`);
  };
  const createAll = (): Record<ProviderId, Provider> => ({
    paypal: createPayPal({
      ...paypal,
      extraRoots: paypal.webhookCaFile,
      timeoutMs,
      cache,
      observe: observer('paypal'),
    }),
  });
  let registry = createAll();

  const ready = (settings: Settings) =>
    PROVIDERS.filter(() => settings.account(settings.environment).problem === null);

  const self: ProvidersService = {
    get: (id) => registry[id],
    forget: () => void (registry = createAll()),

    gatewayOf: async ({ provider, environment }) =>
      self.gateway(provider, environment, await service(strapi, 'settings').current()),

    require(id, capability) {
      if (registry[id].offers.includes(capability)) return;
      const able = PROVIDERS.filter((each) => registry[each].offers.includes(capability)).map(
        (each) => registry[each].name,
      );
      throw invalidField(
        'provider',
        `${CAPABILITY_NAMES[capability]} work only with ${able.join(' or ')}, not with ${registry[id].name}.`,
      );
    },

    need(id, gateway, name) {
      self.require(id, name);
      return gateway[name] as Capabilities[typeof name];
    },

    partOf: (id, whole, amount) =>
      amount === null || amount === undefined
        ? whole
        : self.chargeable(id, { amount, currency: whole.currency }),

    checkChargeable(id, money, field) {
      self.chargeable(
        id,
        { amount: Number(toDecimal(money)), currency: money.currency },
        { amount: field, currency: field },
      );
    },

    minorOrZero: (id, { amount, currency }, fields) =>
      self.chargeable(id, { amount: amount ?? 0, currency, mayBeZero: true }, fields).minor,

    ready,
    choose: (wanted, settings) => wanted ?? ready(settings)[0] ?? PROVIDERS[0],

    gateway(id, environment, settings) {
      const { clientId, clientSecret, problem } = settings.account(environment);
      if (clientId && clientSecret)
        return registry[id].connect({ environment, clientId, clientSecret });
      const message = describeSetupProblem(problem ?? 'noCredentials', environment);
      throw new ProviderError(message, { issue: 'NOT_SET_UP', definite: true });
    },

    chargeable(
      id,
      { amount, currency, mayBeZero },
      fields = { amount: 'amount', currency: 'currency' },
    ) {
      const { name, currencies } = registry[id];
      const decimals = currencies[currency];
      if (decimals === undefined) {
        const known = Object.keys(currencies).join(', ');
        throw invalidField(
          fields.currency,
          `${name} cannot charge ${currency}. Use one of: ${known}.`,
        );
      }
      const reading = readAmount(amount, { currency, decimals, mayBeZero });
      if ('money' in reading) return reading.money;
      throw invalidField(
        fields.amount,
        describeAmountProblem(reading.problem, { currency, decimals }),
      );
    },
  };
  return self;
}
