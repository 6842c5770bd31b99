import { inboxStore } from '../store/inbox';
import { outboxStore } from '../store/outbox';
import { service, type Context } from './lookup';

const DAY_MS = 86_400_000;

/** Prunes handled webhook bodies and delivered events. Both hold payers' personal data. */
export function housekeeping({ strapi }: Context): { wake(): void } {
  const { retentionDays } = service(strapi, 'configuration');
  const stores = [inboxStore(strapi), outboxStore(strapi)];

  const wake: () => void = service(strapi, 'background').add('Pruning', {
    // One job never fills the pool, so it is not claimed again until the next wake.
    concurrency: 2,
    claim: () => Promise.resolve([Date.now() - retentionDays * DAY_MS]),
    async run(before) {
      for (const store of stores) if (await store.prune(before)) wake();
    },
  });
  return { wake };
}
