import type { Environment, ProviderId } from '../../../../contracts/plugin';
import { isSecret, KEY_FIELDS, keyName } from '../../../../contracts/settings';
import type { AddressProblem, WebhookRegistration } from '../../../../contracts/webhooks';
import { digest } from '../../domain/digest';
import { badRequest, conflict } from '../../errors';
import type { Store } from '../../store';
import type { Actor } from '../../store/timeline';
import type { Settings } from '../settings/settings';
import type { Credentials } from './credentials';

const ADDRESS_PROBLEMS: Record<AddressProblem, string> = {
  notPublic: 'cannot be reached from the internet',
  notHttps: 'is not HTTPS',
  notPort443: 'is not on port 443',
};

const addressOf = (key: string | null): string => `webhook.${digest(key)}`;

export interface WebhooksService {
  /** Makes or updates this site's webhook at the provider, and saves what verifies it. */
  register(
    provider: ProviderId,
    environment: Environment | undefined,
    actor: Actor,
  ): Promise<WebhookRegistration>;
}

interface Needs {
  store: Store;
  settings: Settings;
  credentials: Credentials;
}

export const createWebhooks = ({ store, settings, credentials }: Needs): WebhooksService => ({
  async register(provider, chosen, actor) {
    const { url, problem } = credentials.webhookAddress(provider);
    if (problem) {
      throw badRequest(
        `${url} ${ADDRESS_PROBLEMS[problem]}. Set url in config/server to this site's public HTTPS address, and restart.`,
      );
    }
    const current = await settings.current();
    const { environment, webhookKey: known } = current.account(provider, chosen);
    // A copy of a database has the key of the original's webhook.
    const isOfAnother = ((await store.tasks.find(addressOf(known)))?.mark ?? url) !== url;
    const gateway = current.gateway(provider, environment);
    const { key, ...result } = await gateway.registerWebhook(url, isOfAnother ? null : known);
    await store.tasks.set(addressOf(key), { mark: url });
    if (key === known) return result;

    const name = keyName(provider, environment, 'webhookKey');
    const origin = current.locked[name];
    const wanted = isSecret(name) ? "its signing secret, from the provider's dashboard" : 'it';
    if (origin)
      throw conflict(
        `This site's webhook has the id ${result.webhookId}. Set ${origin} to ${wanted}.`,
      );
    const keys = { [KEY_FIELDS[provider].webhookKey]: key };
    await credentials.update({ [provider]: { [environment]: keys } }, actor);
    return result;
  },
});
