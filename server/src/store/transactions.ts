import type { Core } from '@strapi/strapi';

import type { Query } from './query';

export type Transaction = Parameters<Query['transacting']>[0];

/** Runs `work` in a transaction that every store and Strapi's own queries join. */
export async function inTransaction<Result>(
  strapi: Core.Strapi,
  work: (context: { trx: Transaction }) => Promise<Result>,
): Promise<Result> {
  const isOutermost = !strapi.db.inTransaction();
  let ended: Promise<unknown> | undefined;
  const result = (await strapi.db.transaction((context: { trx: Transaction }) => {
    ended = context.trx.executionPromise;
    return work(context);
  })) as Result;
  // Knex's `commit()` resolves even when the COMMIT failed. Only this promise tells.
  if (isOutermost) await ended;
  return result;
}

/** Calls `act` when the running transaction has committed. */
export const afterCommit = (strapi: Core.Strapi, act: () => void): Promise<void> =>
  strapi.db.transaction(({ onCommit }: { onCommit(act: () => void): void }) => onCommit(act));

export function refuseInTransaction(strapi: Core.Strapi): void {
  if (!strapi.db.inTransaction()) return;
  throw new Error(
    'Pay Now cannot call a payment provider inside a database transaction. In an event handler, pass { transactional: false }.',
  );
}
