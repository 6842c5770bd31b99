import type { Core } from '@strapi/strapi';

import type { Transaction } from './transactions';

export type Params = { where?: object; data?: Record<string, unknown> } | undefined;

/** What to do with the calls of one import or transfer. `proceed` does what Strapi asked for. */
export interface Restore {
  /** Strapi reads a whole table, and empties it if that gave a row. */
  list(uid: string, proceed: () => Promise<unknown>): Promise<unknown>;
  empty(uid: string, proceed: () => Promise<unknown>): Promise<unknown>;
  create(uid: string, params: Params, proceed: () => Promise<unknown>): Promise<unknown>;
  /** Runs in the same transaction, after the last write. */
  finish(): Promise<void>;
}

interface Watcher {
  uids: Set<string>;
  /** Called before the first of these tables is emptied. */
  begin(): Promise<Restore>;
  /** Strapi's transfer code empties a table in some other way than is known here. Throw to stop it. */
  unrecognised(): Promise<void>;
  /** `finish` threw, and the transaction was rolled back. */
  failed(error: unknown): void;
}

type Work = (context: { trx: Transaction; rollback(): Promise<void> }) => Promise<unknown>;
type Method = (uid: string, params?: Params) => Promise<unknown>;

const restoring = new WeakMap<Transaction, { restore?: Promise<Restore> }>();

async function current(strapi: Core.Strapi) {
  if (!strapi.db.inTransaction()) return undefined;
  return restoring.get((await strapi.db.transaction()).get());
}

/** Whether the caller runs in the transaction of an import or transfer that has begun to delete. */
export const isRestoring = async (strapi: Core.Strapi): Promise<boolean> =>
  (await current(strapi))?.restore !== undefined;

/** Strapi has no hook for a restore. It turns lifecycles off and at once opens one transaction. */
function watchTransactions({ db }: Core.Strapi, watcher: Watcher): void {
  let isNext = false;
  const disable = db.lifecycles.disable.bind(db.lifecycles);
  db.lifecycles.disable = () => {
    isNext = true;
    queueMicrotask(() => (isNext = false));
    disable();
  };

  const watched =
    (work: Work): Work =>
    async (context) => {
      const state: { restore?: Promise<Restore> } = {};
      restoring.set(context.trx, state);
      const result = await work(context);
      if (!state.restore || context.trx.isCompleted()) return result;
      try {
        await (await state.restore).finish();
      } catch (error) {
        // Nobody awaits this transaction, so throwing would end the process.
        await context.rollback();
        watcher.failed(error);
      }
      return result;
    };

  const transaction = db.transaction.bind(db) as (work?: Work) => Promise<unknown>;
  db.transaction = ((work?: Work) => {
    if (!isNext || !work) return transaction(work);
    isNext = false;
    return transaction(watched(work));
  }) as typeof db.transaction;
}

/** Hands the watcher what an import or transfer does to its tables. Other callers notice nothing. */
export function watchRestores(strapi: Core.Strapi, watcher: Watcher): void {
  watchTransactions(strapi, watcher);
  const manager = strapi.db.entityManager as unknown as Record<string, Method>;

  function intercept(
    name: string,
    handle: (uid: string, params: Params, proceed: () => Promise<unknown>) => Promise<unknown>,
  ): void {
    const original = (manager[name] as Method).bind(manager);
    manager[name] = (uid, params) =>
      watcher.uids.has(uid)
        ? handle(uid, params, () => original(uid, params))
        : original(uid, params);
  }

  async function clearing(params: Params): Promise<Restore | undefined> {
    const state = Object.keys(params ?? {}).length ? undefined : await current(strapi);
    return state && (state.restore ??= watcher.begin());
  }

  intercept('findMany', async (uid, params, proceed) => {
    const restore = await clearing(params);
    return restore ? restore.list(uid, proceed) : proceed();
  });

  intercept('deleteMany', async (uid, params, proceed) => {
    const isFromTransfer = /@strapi[\\/]data-transfer[\\/]/.test(new Error().stack ?? '');
    const restore = await clearing(params);
    if (restore) return restore.empty(uid, proceed);
    if (isFromTransfer) await watcher.unrecognised();
    return proceed();
  });

  intercept('create', async (uid, params, proceed) => {
    const restore = await (await current(strapi))?.restore;
    return restore ? restore.create(uid, params, proceed) : proceed();
  });
}
