import type { Core } from '@strapi/strapi';

import { batched } from './batched';
import { inTransaction } from './transactions';

type Work = () => Promise<unknown>;

const queues = new WeakMap<Core.Strapi, (work: Work) => Promise<unknown>>();

const queueOf = (strapi: Core.Strapi) =>
  batched<Work, unknown>(strapi, (all) =>
    inTransaction(strapi, async () => {
      const results = new Map<Work, unknown>();
      for (const work of all) results.set(work, await work());
      return (work: Work) => results.get(work);
    }),
  );

/**
 * SQLite waits for the disk at each commit, and holds the whole process meanwhile. So there, writes
 * that come at the same moment share a transaction. `work` must be statements alone: it is run again
 * when another's was refused.
 */
export function inSharedCommit<Result>(
  strapi: Core.Strapi,
  work: () => Promise<Result>,
): Promise<Result> {
  if (strapi.db.dialect.client !== 'sqlite' || strapi.db.inTransaction()) return work();
  const queue = queues.get(strapi) ?? queueOf(strapi);
  queues.set(strapi, queue);
  return queue(work) as Promise<Result>;
}
