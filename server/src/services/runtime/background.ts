import { setTimeout as sleep } from 'node:timers/promises';

import { messageOf } from '../../errors';
import type { Claim } from '../../store/claim';
import { service, type Context } from '../lookup';
import { createWorker, type Work, type Worker } from './worker';

// Process managers commonly kill after ten seconds. What is cut off is taken over later.
const SHUTDOWN_WAIT_MS = 8000;

export interface BackgroundService {
  /** Adds work that is looked for at every interval. Gives a function that looks for it now. */
  add<Job>(name: string, work: Work<Job>): () => void;
  /** Adds a task that runs at every interval, one run at a time. */
  every(name: string, task: () => Promise<unknown>): () => void;
  /** A claim on `limit` jobs for the length of a lease. */
  claim(limit: number): Claim;
  /** Looks for all work now. */
  wakeAll(): void;
  start(): void;
  stop(): Promise<void>;
}

export function background({ strapi }: Context): BackgroundService {
  const { timing } = service(strapi, 'configuration');
  const workers: Worker[] = [];
  let timer: NodeJS.Timeout | undefined;
  let isStopped = false;

  const wakeAll = (): void => workers.forEach((worker) => worker.wake());

  function start(): void {
    if (timer || isStopped) return;
    timer = setInterval(wakeAll, timing.intervalMs).unref();
    wakeAll();
  }

  const add: BackgroundService['add'] = (name, work) => {
    const worker = createWorker(work, (error) => {
      if (!isStopped) strapi.log.error(`[pay-now] ${name}: ${messageOf(error)}`);
    });
    workers.push(worker);
    return () => {
      // Until Strapi has loaded, the site's handlers may not all be registered.
      if (!strapi.isLoaded) return;
      start();
      worker.wake();
    };
  };

  return {
    start,
    wakeAll,
    add,

    // The task takes the place of the claim, which a worker never makes twice at once.
    every: (name, task) =>
      add<never>(name, { concurrency: 1, claim: () => task().then(() => []), run: task }),

    claim(limit) {
      const now = Date.now();
      return { limit, now, until: now + timing.leaseMs };
    },

    async stop() {
      isStopped = true;
      clearInterval(timer);
      const ended = Promise.all(workers.map((worker) => worker.stop()));
      const patience = new AbortController();
      await Promise.race([ended, sleep(SHUTDOWN_WAIT_MS, null, { signal: patience.signal })]);
      patience.abort();
    },
  };
}
