import { inboxStore } from '../../store/inbox';
import { outboxStore } from '../../store/outbox';
import { service, type Context } from '../lookup';

const DAY_MS = 86_400_000;

/** Prunes handled webhook bodies and delivered events. Both hold payers' personal data. */
export function housekeeping({ strapi }: Context): { wake(): void } {
  const { retentionDays } = service(strapi, 'configuration');
  const stores = [inboxStore(strapi), outboxStore(strapi)];

  const wake: () => void = service(strapi, 'background').every('Pruning', async () => {
    const before = Date.now() - retentionDays * DAY_MS;
    for (const store of stores) if (await store.prune(before)) wake();
  });
  return { wake };
}
