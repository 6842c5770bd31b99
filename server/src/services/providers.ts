import type { Money } from '../../../contracts/money';
import { PROVIDERS, type Environment, type ProviderId } from '../../../contracts/plugin';
import type { SetupProblem } from '../../../contracts/settings';
import { describeAmountProblem, readAmount } from '../../../contracts/typed-amount';
import { invalidField } from '../errors';
import { createPayPal } from '../providers/paypal';
import { ProviderError, type Gateway, type Provider } from '../providers/provider';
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

export interface ProvidersService {
  get(id: ProviderId): Provider;
  /** Those that have credentials for the environment in use. */
  ready(settings: Settings): ProviderId[];
  /** The one asked for, or else the first that is ready. */
  choose(wanted: ProviderId | undefined, settings: Settings): ProviderId;
  /** Throws a `ProviderError` that says what to do when the environment is not set up. */
  gateway(id: ProviderId, environment: Environment, settings: Settings): Gateway;
  /** The exact amount that the provider can charge. Throws a 400 that names one of `fields`. */
  chargeable(
    id: ProviderId,
    typed: { amount: string | number; currency: string },
    fields?: { amount: string; currency: string },
  ): Money;
}

export function providers({ strapi }: Context): ProvidersService {
  const { paypal, timeoutMs } = service(strapi, 'configuration');
  const { cache } = service(strapi, 'shared');
  const registry: Record<ProviderId, Provider> = {
    paypal: createPayPal({ ...paypal, extraRoots: paypal.webhookCaFile, timeoutMs, cache }),
  };

  const ready = (settings: Settings) =>
    PROVIDERS.filter(() => settings.account(settings.environment).problem === null);

  return {
    get: (id) => registry[id],
    ready,
    choose: (wanted, settings) => wanted ?? ready(settings)[0] ?? PROVIDERS[0],

    gateway(id, environment, settings) {
      const { clientId, clientSecret, problem } = settings.account(environment);
      if (clientId && clientSecret)
        return registry[id].connect({ environment, clientId, clientSecret });
      const message = describeSetupProblem(problem ?? 'noCredentials', environment);
      throw new ProviderError(message, { issue: 'NOT_SET_UP', definite: true });
    },

    chargeable(id, { amount, currency }, fields = { amount: 'amount', currency: 'currency' }) {
      const { name, currencies } = registry[id];
      const decimals = currencies[currency];
      if (decimals === undefined) {
        const known = Object.keys(currencies).join(', ');
        throw invalidField(
          fields.currency,
          `${name} cannot charge ${currency}. Use one of: ${known}.`,
        );
      }
      const reading = readAmount(amount, { currency, decimals });
      if ('money' in reading) return reading.money;
      throw invalidField(
        fields.amount,
        describeAmountProblem(reading.problem, { currency, decimals }),
      );
    },
  };
}
