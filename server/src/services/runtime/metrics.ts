import { DAY_MS } from '../../domain/time';
import type { Store } from '../../store';
import type { Count } from '../../store/counters';

const PERIOD_MS = 900_000;
const KEPT_MS = 2 * DAY_MS;

const periodOf = (time: number): number => time - (time % PERIOD_MS);

export function createMetrics({ store: { counters } }: { store: Store }) {
  let unsaved = new Map<string, Count>();
  let saving: Promise<unknown> = Promise.resolve();

  function flush(): Promise<void> {
    const counts = [...unsaved.values()];
    unsaved = new Map();
    const saved = saving.then(async () => {
      for (const count of counts) await counters.add(count);
      if (counts.length) await counters.prune(Date.now() - KEPT_MS);
    });
    saving = saved.catch(() => undefined);
    return saved;
  }

  return {
    flush,

    /** Counts in memory, so that a flood costs no write for each request. */
    count(name: string, by = 1): void {
      const period = periodOf(Date.now());
      const key = `${period} ${name}`;
      unsaved.set(key, { name, period, value: (unsaved.get(key)?.value ?? 0) + by });
    },

    /** Sums over all instances for about the last `spanMs`. Another's may be an interval behind. */
    async totals(spanMs: number): Promise<(name: string) => number> {
      await flush();
      const counts = await counters.since(periodOf(Date.now() - spanMs));
      return (name) => counts.reduce((sum, each) => sum + (each.name === name ? each.value : 0), 0);
    },
  };
}

export type Metrics = ReturnType<typeof createMetrics>;
