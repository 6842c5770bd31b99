import type { Environment, ProviderId } from '../../../../contracts/plugin';
import { isSecret, KEY_FIELDS, keyName } from '../../../../contracts/settings';
import type { AddressProblem, WebhookRegistration } from '../../../../contracts/webhooks';
import { providerUrl } from '../../config/addresses';
import { addressProblem } from '../../domain/address';
import { digest } from '../../domain/digest';
import { badRequest, conflict, StatusError } from '../../errors';
import type { Delivery } from '../../providers/provider';
import { taskStore } from '../../store/tasks';
import type { Actor } from '../../store/timeline';
import { service, type Context } from '../lookup';

const LOG_REFUSALS_EVERY_MS = 10_000;

const ADDRESS_PROBLEMS: Record<AddressProblem, string> = {
  notPublic: 'cannot be reached from the internet',
  notHttps: 'is not HTTPS',
  notPort443: 'is not on port 443',
};

export interface WebhooksService {
  /** Verifies a delivery and commits it to the inbox. Throws a 401 or a 503 otherwise. */
  receive(provider: ProviderId, delivery: Delivery): Promise<void>;
  address(provider: ProviderId): { url: string; problem: AddressProblem | null };
  /** Makes or updates this site's webhook at the provider, and saves what verifies it. */
  register(
    provider: ProviderId,
    environment: Environment | undefined,
    actor: Actor,
  ): Promise<WebhookRegistration>;
}

export function webhooks({ strapi }: Context): WebhooksService {
  const providers = service(strapi, 'providers');
  const settings = service(strapi, 'settings');
  let loggedAt = 0;

  function refusal(isForged: boolean, reason: string): StatusError {
    service(strapi, 'metrics').count(isForged ? 'webhooks.forged' : 'webhooks.undecided');
    // Anyone can cause these, so they must not be able to fill the log.
    if (Date.now() - loggedAt > LOG_REFUSALS_EVERY_MS) {
      loggedAt = Date.now();
      strapi.log.warn(`[pay-now] A webhook was refused: ${reason}`);
    }
    return isForged
      ? new StatusError(401, 'UnauthorizedError', reason)
      : new StatusError(503, 'ServiceUnavailableError', reason);
  }

  function address(provider: ProviderId) {
    const url = providerUrl(strapi, provider, 'webhook');
    // Only the provider's own servers are known to be on the internet.
    return { url, problem: providers.get(provider).customAddress ? null : addressProblem(url) };
  }

  return {
    address,

    async receive(id, delivery) {
      const provider = providers.get(id);
      const current = await settings.current();
      // Payments made before a switch of environment still get their events.
      const other = current.environment === 'live' ? 'sandbox' : 'live';
      const accounts = [current.account(id, current.environment), current.account(id, other)];
      const check = await provider.verifyWebhook(delivery, accounts);
      if (check.verdict !== 'genuine') throw refusal(check.verdict === 'forged', check.reason);

      const event = provider.readEvent(delivery.body.toString());
      if (!event) throw badRequest('The body is not an event with an id and a type.');
      const origin = { provider: id, environment: check.environment };
      await service(strapi, 'inbox').add(origin, event);
    },

    async register(provider, chosen, actor) {
      const { url, problem } = address(provider);
      if (problem) {
        throw badRequest(
          `${url} ${ADDRESS_PROBLEMS[problem]}. Set url in config/server to this site's public HTTPS address, and restart.`,
        );
      }
      const current = await settings.current();
      const environment = chosen ?? current.environment;
      const known = current.account(provider, environment).webhookKey;
      // A copy of a database has the key of the original's webhook.
      const [tasks, addressOf] = [
        taskStore(strapi),
        (key: string | null) => `webhook.${digest(key)}`,
      ];
      const isOfAnother = ((await tasks.find(addressOf(known)))?.mark ?? url) !== url;
      const { key, ...result } = await providers
        .gateway(provider, environment, current)
        .registerWebhook(url, isOfAnother ? null : known);
      await tasks.set(addressOf(key), { mark: url });
      if (key === known) return result;
      const name = keyName(provider, environment, 'webhookKey');
      const origin = current.locked[name];
      if (origin) {
        const wanted = isSecret(name) ? "its signing secret, from the provider's dashboard" : 'it';
        throw conflict(
          `This site's webhook has the id ${result.webhookId}. Set ${origin} to ${wanted}.`,
        );
      }
      const change = { [provider]: { [environment]: { [KEY_FIELDS[provider].webhookKey]: key } } };
      await service(strapi, 'credentials').update(change, actor);
      return result;
    },
  };
}
