import type { Environment, ProviderId } from '../../../../contracts/plugin';
import { isSecret, KEY_FIELDS, keyName } from '../../../../contracts/settings';
import type { AddressProblem, WebhookRegistration } from '../../../../contracts/webhooks';
import { digest } from '../../domain/digest';
import { badRequest, conflict } from '../../errors';
import type { Store } from '../../store';
import type { Actor } from '../../store/timeline';
import type { Providers } from '../settings/providers';
import type { CurrentSettings, Settings } from '../settings/settings';
import type { Credentials } from './credentials';

const ADDRESS_PROBLEMS: Record<AddressProblem, string> = {
  notPublic: 'cannot be reached from the internet',
  notHttps: 'is not HTTPS',
  notPort443: 'is not on port 443',
};

const addressOf = (key: string | null): string => `webhook.${digest(key)}`;
const revisionOf = (key: string): string => `webhook-events.${digest(key)}`;

/** Those in use whose webhook was last registered by a release that needed fewer events, or by hand. */
export async function outdatedWebhooks(
  { store, providers }: Pick<Needs, 'store' | 'providers'>,
  current: CurrentSettings,
): Promise<ProviderId[]> {
  const outdated: ProviderId[] = [];
  for (const id of current.ready()) {
    const [{ webhookRevision: needed }, { webhookKey: key }] = [
      providers.get(id),
      current.account(id),
    ];
    if (needed && key && (await store.tasks.find(revisionOf(key)))?.mark !== needed)
      outdated.push(id);
  }
  return outdated;
}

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
  providers: Providers;
  settings: Settings;
  credentials: Credentials;
}

export const createWebhooks = ({
  store,
  providers,
  settings,
  credentials,
}: Needs): WebhooksService => ({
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
    const { webhookRevision: mark } = providers.get(provider);
    if (mark) await store.tasks.set(revisionOf(key), { mark });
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
