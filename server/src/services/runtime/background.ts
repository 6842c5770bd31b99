import { setTimeout as sleep } from 'node:timers/promises';

import type { Configuration } from '../../config/started';
import { messageOf } from '../../errors';
import type { App } from '../../host/app';
import type { Claim } from '../../store/claim';
import { createWorker, type Work, type Worker } from './worker';

// Process managers commonly kill after ten seconds. What is cut off is taken over later.
const SHUTDOWN_WAIT_MS = 8000;

/** The work that a service may wake. The name is also the log's. */
export type WorkName =
  | `Checking ${'payments' | 'subscriptions' | 'invoices'}`
  | `Delivering events ${'in' | 'outside'} a transaction`
  | 'Processing webhooks'
  | 'Auditing'
  | 'Pruning';

export function createBackground({ app, config }: { app: App; config: Configuration }) {
  const workers = new Map<string, Worker>();
  let timer: NodeJS.Timeout | undefined;
  let isStopped = false;

  const wakeAll = (): void => workers.forEach((worker) => worker.wake());

  function start(): void {
    if (timer || isStopped) return;
    timer = setInterval(wakeAll, config.timing.intervalMs).unref();
    wakeAll();
  }

  function hire<Job>(name: string, work: Work<Job>): void {
    const report = (error: unknown) => isStopped || app.log.error(`${name}: ${messageOf(error)}`);
    workers.set(name, createWorker(work, report));
  }

  return {
    start,
    wakeAll,

    /** Adds work that is looked for at every interval. Call it outside any request. */
    add: <Job>(name: WorkName, work: Work<Job>) => hire(name, work),

    /** Adds a task that runs at every interval. As a worker's claim, it never runs twice at once. */
    every: (name: string, task: () => Promise<unknown>) =>
      hire<never>(name, { concurrency: 1, claim: () => task().then(() => []), run: task }),

    wake(name: WorkName): void {
      // Until Strapi has loaded, the site's handlers may not all be registered.
      if (!app.isLoaded()) return;
      start();
      workers.get(name)?.wake();
    },

    /** A claim on `limit` jobs for the length of a lease. */
    claim(limit: number): Claim {
      const now = Date.now();
      return { limit, now, until: now + config.timing.leaseMs };
    },

    async stop(): Promise<void> {
      isStopped = true;
      clearInterval(timer);
      const ended = Promise.all([...workers.values()].map((worker) => worker.stop()));
      const patience = new AbortController();
      await Promise.race([ended, sleep(SHUTDOWN_WAIT_MS, null, { signal: patience.signal })]);
      patience.abort();
    },
  };
}

export type Background = ReturnType<typeof createBackground>;
