import { PROVIDERS, type Environment, type ProviderId } from '../../../../contracts/plugin';
import type { SetupProblem } from '../../../../contracts/settings';
import type { Origin } from '../../domain/followed';
import { invalidField } from '../../errors';
import { createPayPal } from '../../providers/paypal';
import {
  ProviderError,
  type Account,
  type Capabilities,
  type Gateway,
  type Provider,
} from '../../providers/provider';
import { createStripe } from '../../providers/stripe';
import { service, type Context } from '../lookup';
import type { Settings } from './settings';

export const NO_ENCRYPTION_KEY =
  'Strapi has no encryption key, so secrets cannot be stored or read. Set admin.secrets.encryptionKey in config/admin (usually from ENCRYPTION_KEY) and restart.';

function describeProblem(
  problem: SetupProblem,
  { name, keysName }: Provider,
  environment: Environment,
): string {
  const messages: Record<SetupProblem, string> = {
    noCredentials: `There are no ${name} ${environment} credentials yet. Enter the ${keysName} under Settings → Pay Now → Credentials.`,
    encryptionKeyMissing: NO_ENCRYPTION_KEY,
    encryptionKeyChanged: `The saved ${environment} secret cannot be read because Strapi's encryption key has changed. Restore the old key, or enter the secret again.`,
  };
  return messages[problem];
}

const CAPABILITY_NAMES: Record<keyof Capabilities, string> = {
  billing: 'Recurring prices',
  invoicing: 'Invoices',
  reports: 'Audits',
};

type Some = [ProviderId, ...ProviderId[]];

export interface ProvidersService {
  get(id: ProviderId): Provider;
  /** Those that have credentials for the environment in use. */
  ready(settings: Settings): ProviderId[];
  /** Those that are ready, or else the one that is nearest to it. */
  inUse(settings: Settings): Some;
  /** Those that can do this, whether they are set up or not. */
  offering(capability: keyof Capabilities): Some;
  /** The one asked for, or else the first in use. Throws a 400 when the site uses only others. */
  choose(wanted: ProviderId | undefined, settings: Settings): ProviderId;
  /** This and the next two throw a `ProviderError` that says what to do when keys are missing. */
  connect(id: ProviderId, account: Account, problem: SetupProblem | null): Gateway;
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
}

export function providers({ strapi }: Context): ProvidersService {
  const { paypal, stripe, timeoutMs } = service(strapi, 'configuration');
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
    stripe: createStripe({ baseUrl: stripe.baseUrl, timeoutMs, observe: observer('stripe') }),
  });
  let registry = createAll();

  const problemOf = (id: ProviderId, settings: Settings) =>
    settings.account(id, settings.environment).problem;

  const self: ProvidersService = {
    get: (id) => registry[id],
    forget: () => void (registry = createAll()),
    ready: (settings) => PROVIDERS.filter((id) => problemOf(id, settings) === null),
    offering: (capability) =>
      PROVIDERS.filter((id) => registry[id].offers.includes(capability)) as Some,

    inUse(settings) {
      const [first, ...others] = self.ready(settings);
      if (first) return [first, ...others];
      return [PROVIDERS.find((id) => problemOf(id, settings) !== 'noCredentials') ?? PROVIDERS[0]];
    },

    choose(wanted, settings) {
      if (!wanted) return self.inUse(settings)[0];
      if (problemOf(wanted, settings) !== 'noCredentials' || self.ready(settings).length === 0)
        return wanted;
      throw invalidField('provider', `${registry[wanted].name} is not set up on this site.`);
    },

    connect(id, { environment, publicKey, secret }, problem) {
      const provider = registry[id];
      if (secret && (publicKey || !provider.needsPublicKey))
        return provider.connect({ environment, publicKey, secret });
      throw new ProviderError(describeProblem(problem ?? 'noCredentials', provider, environment), {
        issue: 'NOT_SET_UP',
        definite: true,
      });
    },

    gateway(id, environment, settings) {
      const account = settings.account(id, environment);
      return self.connect(id, account, account.problem);
    },

    gatewayOf: async ({ provider, environment }) =>
      self.gateway(provider, environment, await service(strapi, 'settings').current()),

    require(id, capability) {
      if (registry[id].offers.includes(capability)) return;
      const able = self.offering(capability).map((each) => registry[each].name);
      throw invalidField(
        'provider',
        `${CAPABILITY_NAMES[capability]} work only with ${able.join(' or ')}, not with ${registry[id].name}.`,
      );
    },

    need(id, gateway, name) {
      self.require(id, name);
      return gateway[name] as Capabilities[typeof name];
    },
  };
  return self;
}
