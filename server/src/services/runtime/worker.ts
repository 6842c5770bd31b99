import { setTimeout as sleep } from 'node:timers/promises';

// While jobs come thick and fast, a claim waits this long after the last, and so takes several.
const GATHER_MS = 50;

export interface Work<Job> {
  /** How many jobs run at once. */
  concurrency: number;
  /** How many are claimed at once. Default: as many as can run. */
  batch?: number;
  claim(limit: number): Promise<Job[]>;
  run(job: Job): Promise<unknown>;
}

export interface Worker {
  /** Looks for jobs now, or as soon as there is room. */
  wake(): void;
  /** Takes no more jobs, and resolves when those under way have ended. */
  stop(): Promise<void>;
}

/**
 * A pool in which a slow job holds up no other. Its jobs run in the context in which it was made,
 * never in that of the request or transaction that woke it.
 */
export function createWorker<Job>(work: Work<Job>, report: (error: unknown) => void): Worker {
  const { concurrency, batch = concurrency } = work;
  const running = new Set<Promise<unknown>>();
  let isWanted = false;
  let isStopped = false;
  let foundAt = -Infinity;
  let resume = (): void => {};

  function start(job: Job): void {
    const run: Promise<unknown> = work
      .run(job)
      .catch(report)
      .finally(() => {
        running.delete(run);
        resume();
      });
    running.add(run);
  }

  async function loop(): Promise<void> {
    while (!isStopped) {
      const room = Math.min(concurrency - running.size, batch);
      if (!isWanted || room === 0) {
        await new Promise<void>((resolve) => (resume = resolve));
        continue;
      }
      isWanted = false;
      try {
        const jobs = await work.claim(room);
        const isBehind = jobs.length >= room;
        isWanted ||= isBehind;
        jobs.forEach(start);
        if (jobs.length) {
          const isBusy = jobs.length > 1 || performance.now() - foundAt < GATHER_MS;
          foundAt = performance.now();
          if (isBusy && !isBehind) await sleep(GATHER_MS);
        }
      } catch (error) {
        report(error);
      }
      // SQLite answers without yielding, so a long backlog would otherwise starve requests.
      await new Promise(setImmediate);
    }
    await Promise.all(running);
  }
  const ended = loop();

  return {
    wake() {
      isWanted = true;
      resume();
    },
    stop() {
      isStopped = true;
      resume();
      return ended;
    },
  };
}
