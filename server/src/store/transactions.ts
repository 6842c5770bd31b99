import type { Core } from '@strapi/strapi';

export type Transaction = Awaited<ReturnType<Core.Strapi['db']['connection']['transaction']>>;

/** Runs `work` in a transaction that every store and Strapi's own queries join. */
export const inTransaction = <Result>(
  strapi: Core.Strapi,
  work: (context: { trx: Transaction }) => Promise<Result>,
) => strapi.db.transaction(work) as Promise<Result>;

/** Calls `act` when the running transaction has committed. */
export const afterCommit = (strapi: Core.Strapi, act: () => void): Promise<void> =>
  strapi.db.transaction(({ onCommit }: { onCommit(act: () => void): void }) => onCommit(act));

export function refuseInTransaction(strapi: Core.Strapi): void {
  if (!strapi.db.inTransaction()) return;
  throw new Error(
    'Pay Now cannot call a payment provider inside a database transaction. In an event handler, pass { transactional: false }.',
  );
}
