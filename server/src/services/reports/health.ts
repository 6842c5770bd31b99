import { REFUSALS, type Health, type ProviderHealth } from '../../../../contracts/health';
import { inboxStore } from '../../store/inbox';
import { outboxStore } from '../../store/outbox';
import { paymentStore } from '../../store/payments';
import { vanishedUsers } from '../../store/vanished-users';
import { service, type Context } from '../lookup';

const DAY_MS = 86_400_000;
const MISSED_PASSES = 3;

export interface HealthService {
  /** Reads local data only. */
  report(showsPeople: boolean): Promise<Health>;
  /** Forgets tokens, certificates and plan lists, here and in Redis. */
  clearCaches(): Promise<void>;
}

export function health({ strapi }: Context): HealthService {
  const inbox = inboxStore(strapi);
  const providers = service(strapi, 'providers');
  const { timing } = service(strapi, 'configuration');

  return {
    async report(showsPeople) {
      const settings = await service(strapi, 'settings').current();
      const { environment } = settings;
      const total = await service(strapi, 'metrics').totals(DAY_MS);
      const refused = REFUSALS.map((reason) => [reason, total(`refused.${reason}`)] as const);
      const attention = await service(strapi, 'overview').attention(environment);
      const { count, users } = await vanishedUsers(strapi, environment);
      if (count) attention.push({ concern: 'vanished_users', count });
      const lastReconcilerPass = await service(strapi, 'reconciler').lastPass();
      const overdue = Date.now() - MISSED_PASSES * timing.intervalMs - timing.leaseMs;
      const ready = providers.ready(settings);

      const ofProvider = (provider: ProviderHealth['provider']): ProviderHealth => {
        const calls = total(`${provider}.calls`);
        const tokenEnds = providers.gateway(provider, environment, settings).tokenEnds?.();
        return {
          provider,
          calls,
          errorRate: calls ? total(`${provider}.errors`) / calls : null,
          meanLatencyMs: calls ? Math.round(total(`${provider}.ms`) / calls) : null,
          tokenSecondsLeft: tokenEnds
            ? Math.max(Math.round((tokenEnds - Date.now()) / 1000), 0)
            : null,
        };
      };

      const isRunning = lastReconcilerPass !== null && Date.parse(lastReconcilerPass) > overdue;
      return {
        status: ready.length > 0 && isRunning && attention.length === 0 ? 'ok' : 'attention',
        environment,
        site: await service(strapi, 'site').standing(),
        checklist: await service(strapi, 'checklist').check(),
        attention,
        vanishedUsers: {
          count,
          users: users.map((user) => (showsPeople ? user : { ...user, email: null })),
        },
        lastWebhookAt: (await inbox.latestAt())?.toISOString() ?? null,
        lastReconcilerPass,
        refusedWebhooks: {
          forged: total('webhooks.forged'),
          undecided: total('webhooks.undecided'),
        },
        refusedCheckouts: Object.fromEntries(refused) as Health['refusedCheckouts'],
        backlog: {
          webhooks: await inbox.countIn('waiting'),
          deliveries: await outboxStore(strapi).countIn('waiting'),
          payments: await paymentStore(strapi).countDue(Date.now()),
        },
        providers: ready.map(ofProvider),
      };
    },

    async clearCaches() {
      await service(strapi, 'shared').clearCache();
      providers.forget();
      service(strapi, 'plan-catalog').forget();
    },
  };
}
