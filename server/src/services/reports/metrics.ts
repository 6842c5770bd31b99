import { counterStore, type Count } from '../../store/counters';
import { service, type Context } from '../lookup';

const PERIOD_MS = 900_000;
const KEPT_MS = 2 * 86_400_000;

export interface MetricsService {
  /** Counts in memory, so that a flood costs no write for each request. */
  count(name: string, by?: number): void;
  /** Sums over all instances for about the last `spanMs`. Another's may be an interval behind. */
  totals(spanMs: number): Promise<(name: string) => number>;
  flush(): Promise<void>;
}

export function metrics({ strapi }: Context): MetricsService {
  const store = counterStore(strapi);
  let unsaved = new Map<string, Count>();
  let saving: Promise<unknown> = Promise.resolve();
  const periodOf = (time: number): number => time - (time % PERIOD_MS);

  function flush(): Promise<void> {
    const counts = [...unsaved.values()];
    unsaved = new Map();
    const saved = saving.then(async () => {
      for (const count of counts) await store.add(count);
      if (counts.length) await store.prune(Date.now() - KEPT_MS);
    });
    saving = saved.catch(() => undefined);
    return saved;
  }
  service(strapi, 'background').every('Saving counters', flush);

  return {
    flush,

    count(name, by = 1) {
      const period = periodOf(Date.now());
      const key = `${period} ${name}`;
      unsaved.set(key, { name, period, value: (unsaved.get(key)?.value ?? 0) + by });
    },

    async totals(spanMs) {
      await flush();
      const counts = await store.since(periodOf(Date.now() - spanMs));
      return (name) => counts.reduce((sum, each) => sum + (each.name === name ? each.value : 0), 0);
    },
  };
}
