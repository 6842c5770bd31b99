import {
  CHECKS,
  REFUSALS,
  type Check,
  type CheckName,
  type Health,
  type ProviderHealth,
} from '../../../../contracts/health';
import type { ProviderId } from '../../../../contracts/plugin';
import type { Addresses } from '../../config/addresses';
import type { Configuration } from '../../config/started';
import { problemsOf } from '../../domain/locks';
import { DAY_MS } from '../../domain/time';
import type { App } from '../../host/app';
import type { Store } from '../../store';
import type { Sweep } from '../incoming/sweep';
import type { Metrics } from '../runtime/metrics';
import type { Shared } from '../runtime/shared';
import type { Providers } from '../settings/providers';
import type { CurrentSettings, Settings } from '../settings/settings';
import type { Site } from '../settings/site';
import type { Credentials } from '../setup/credentials';
import { outdatedWebhooks } from '../setup/webhooks';
import type { PlanCatalog } from '../subscriptions/plan-catalog';
import type { Overviews } from './overview';

const LAST_PASS = 'reconciler';
const MISSED_PASSES = 3;
const GUEST_ACTIONS = ['products', 'checkout', 'payment', 'pay'];

interface Needs {
  store: Store;
  config: Configuration;
  app: App;
  addresses: Addresses;
  shared: Shared;
  metrics: Metrics;
  providers: Providers;
  settings: Settings;
  site: Site;
  planCatalog: PlanCatalog;
  credentials: Credentials;
  overview: Overviews;
  sweep: Sweep;
}

/** Whether the site is set up and running. It reads local data only. */
export function createHealth(needs: Needs) {
  const { store, config, app, addresses, metrics, settings, site, credentials, overview } = needs;

  function proxyProblem(): string | null {
    const { isTrusted, hops } = app.proxy();
    // Strapi itself speaks plain HTTP, so an HTTPS address means that there is a proxy.
    if (!isTrusted) return addresses.site().startsWith('https:') ? 'notTrusted' : null;
    return hops > 0 ? null : 'forgeable';
  }

  async function checklist(current: CurrentSettings): Promise<Check[]> {
    const { inUse, account, environment } = current;
    const outdated = await outdatedWebhooks(needs, current);
    const accounts = inUse().map((id) => account(id));
    const open = await store.users.actionsOf('public');
    const closed = GUEST_ACTIONS.filter((action) => !open.has(action));
    const authors = await store.authorsWhoWrite();
    const isHidden = inUse().some((id) => credentials.webhookAddress(id).problem);
    const unclear = problemsOf(store.entries.content().locks);
    const denied: ProviderId[] = [];
    for (const provider of inUse())
      if (await needs.sweep.isDenied({ provider, environment })) denied.push(provider);
    const findings: Record<CheckName, Omit<Check, 'name'>> = {
      credentials: { problem: accounts.some(({ problem }) => problem) ? 'missing' : null },
      encryptionKey: { problem: store.secrets.hasKey() ? null : 'missing' },
      publicAddress: {
        problem: isHidden ? 'notPublic' : null,
        detail: new URL(addresses.site()).origin,
      },
      webhook: { problem: accounts.every(({ webhookKey }) => webhookKey) ? null : 'missing' },
      webhookEvents: { problem: outdated.length ? 'outdated' : null, detail: outdated.join(', ') },
      locks: { problem: unclear.length ? 'unclear' : null, detail: unclear.join(' ') },
      proxy: { problem: proxyProblem() },
      storefront: { problem: closed.length ? 'closed' : null, detail: closed.join(', ') },
      catalogRights: { problem: authors.length ? 'authors' : null, detail: authors.join(', ') },
      dailySweep: {
        problem: denied.join('_') || null,
        detail: denied.map((id) => needs.providers.get(id).unseenWithoutReports).join(' '),
      },
    };
    return CHECKS.map((name) => ({ name, ...findings[name] }));
  }

  return {
    notePass: () => store.tasks.set(LAST_PASS, { mark: new Date().toISOString() }),

    async report(showsPeople: boolean): Promise<Health> {
      const current = await settings.current();
      const [{ environment }, ready] = [current, current.ready()];
      const total = await metrics.totals(DAY_MS);
      const refused = REFUSALS.map((reason) => [reason, total(`refused.${reason}`)] as const);
      const attention = await overview.attention(environment);
      const { count, users } = await store.vanishedUsers(environment);
      if (count) attention.push({ concern: 'vanished_users', count });
      const lastReconcilerPass = (await store.tasks.find(LAST_PASS))?.mark ?? null;
      const overdue = Date.now() - MISSED_PASSES * config.timing.intervalMs - config.timing.leaseMs;
      const isRunning = lastReconcilerPass !== null && Date.parse(lastReconcilerPass) > overdue;

      function ofProvider(provider: ProviderHealth['provider']): ProviderHealth {
        const calls = total(`${provider}.calls`);
        const ends = current.gateway(provider).tokenEnds?.();
        return {
          provider,
          calls,
          errorRate: calls ? total(`${provider}.errors`) / calls : null,
          meanLatencyMs: calls ? Math.round(total(`${provider}.ms`) / calls) : null,
          tokenSecondsLeft: ends ? Math.max(Math.round((ends - Date.now()) / 1000), 0) : null,
        };
      }

      return {
        status: ready.length > 0 && isRunning && attention.length === 0 ? 'ok' : 'attention',
        environment,
        site: await site.standing(),
        checklist: await checklist(current),
        attention,
        vanishedUsers: {
          count,
          users: users.map((user) => (showsPeople ? user : { ...user, email: null })),
        },
        lastWebhookAt: (await store.inbox.latestAt())?.toISOString() ?? null,
        lastReconcilerPass,
        refusedWebhooks: {
          forged: total('webhooks.forged'),
          undecided: total('webhooks.undecided'),
        },
        refusedCheckouts: Object.fromEntries(refused) as Health['refusedCheckouts'],
        backlog: {
          webhooks: await store.inbox.countIn('waiting'),
          deliveries: await store.outbox.countIn('waiting'),
          payments: await store.payments.countDue(Date.now()),
        },
        providers: ready.map(ofProvider),
      };
    },

    /** Forgets tokens, certificates and plan lists, here and in Redis. */
    async clearCaches(): Promise<void> {
      await needs.shared.clearCache();
      needs.providers.forget();
      needs.planCatalog.forget();
    },
  };
}
