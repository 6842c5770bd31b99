import { PROVIDERS, type Environment, type ProviderId } from '../../../../contracts/plugin';
import type { SetupProblem } from '../../../../contracts/settings';
import type { Configuration } from '../../config/started';
import { invalidField } from '../../errors';
import { createPayPal } from '../../providers/paypal';
import {
  NOT_SET_UP,
  ProviderError,
  type Account,
  type Capabilities,
  type Gateway,
  type Provider,
} from '../../providers/provider';
import { createStripe } from '../../providers/stripe';
import type { Metrics } from '../runtime/metrics';
import type { Shared } from '../runtime/shared';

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

export type SomeProviders = [ProviderId, ...ProviderId[]];

interface Needs {
  config: Configuration;
  shared: Shared;
  metrics: Metrics;
}

export function createProviders({ config, shared: { cache }, metrics }: Needs) {
  const { paypal, stripe, timeoutMs } = config;
  const observer = (id: ProviderId) => (ms: number, failed: boolean) => {
    metrics.count(`${id}.calls`);
    metrics.count(`${id}.ms`, Math.round(ms));
    if (failed) metrics.count(`${id}.errors`);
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

  /** Those that can do this, whether they are set up or not. */
  const offering = (capability: keyof Capabilities) =>
    PROVIDERS.filter((id) => registry[id].offers.includes(capability));

  /** Throws a 400 unless the provider can do this. It needs no credentials. */
  function checkOffers(id: ProviderId, capability: keyof Capabilities): void {
    if (registry[id].offers.includes(capability)) return;
    const able = offering(capability).map((each) => registry[each].name);
    throw invalidField(
      'provider',
      `${CAPABILITY_NAMES[capability]} work only with ${able.join(' or ')}, not with ${registry[id].name}.`,
    );
  }

  return {
    checkOffers,
    get: (id: ProviderId): Provider => registry[id],

    /** Drops all that the providers keep in memory. */
    forget: (): void => void (registry = createAll()),

    /** Throws a `ProviderError` that says what to do when keys are missing. */
    connect(id: ProviderId, account: Account & { problem: SetupProblem | null }): Gateway {
      const { environment, publicKey, secret, problem } = account;
      const provider = registry[id];
      if (secret && (publicKey || !provider.needsPublicKey))
        return provider.connect({ environment, publicKey, secret });
      throw new ProviderError(describeProblem(problem ?? 'noCredentials', provider, environment), {
        issue: NOT_SET_UP,
        definite: true,
      });
    },

    need<Name extends keyof Capabilities>(id: ProviderId, gateway: Gateway, name: Name) {
      checkOffers(id, name);
      return gateway[name] as Capabilities[Name];
    },
  };
}

export type Providers = ReturnType<typeof createProviders>;
