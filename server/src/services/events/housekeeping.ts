import type { Configuration } from '../../config/started';
import { DAY_MS } from '../../domain/time';
import type { Store } from '../../store';
import type { Background } from '../runtime/background';

interface Needs {
  store: Store;
  config: Configuration;
  background: Background;
}

/** Prunes a batch of handled webhook bodies and delivered events, and links that have expired. All hold payers' personal data. */
export async function prune({ store, config, background }: Needs): Promise<void> {
  await store.accountLinks.prune(Date.now());
  const before = Date.now() - config.retentionDays * DAY_MS;
  for (const jobs of [store.inbox, store.outbox])
    if (await jobs.prune(before)) background.wake('Pruning');
}
