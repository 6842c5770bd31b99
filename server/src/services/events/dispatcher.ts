import pLimit, { type Limit } from 'p-limit';

import { isAboutSandbox } from '../../domain/events';
import { afterFailure, done, putOff } from '../../domain/job';
import { WAITS_FOR_MOVE } from '../../domain/site';
import { messageOf } from '../../errors';
import type { Configuration } from '../../config/started';
import type { Log } from '../../host/app';
import type { Store } from '../../store';
import type { DeliveryRow } from '../../store/outbox';
import type { Background } from '../runtime/background';
import type { Work } from '../runtime/worker';
import type { Site } from '../settings/site';
import { poolOf, type Handler, type Handlers } from './handlers';
import type { Outbox } from './outbox';

// Each transactional handler holds one of the pool's connections, ten by default.
const TRANSACTIONS_AT_ONCE = 4;
const CLAIMED_AT_ONCE = 32;
const OUTSIDE_WORK_LIMIT_MS = 600_000;

interface Needs {
  store: Store;
  config: Configuration;
  log: Log;
  background: Background;
  site: Site;
  handlers: Handlers;
  outbox: Outbox;
}

/** Runs the site's handlers on the deliveries that are due. */
export function createDispatcher({
  store,
  config: { timing },
  log,
  background,
  site,
  handlers,
  outbox,
}: Needs) {
  const deliveries = store.outbox;

  // There is no time limit here: writes made after a rollback would commit on their own.
  const runInTransaction = (row: DeliveryRow, handler: Handler) =>
    store.inTransaction(async ({ trx }) => {
      if (!(await deliveries.updateIn('waiting', row, { updatedAt: new Date() }))) return;
      await handler.run(row.event, { trx });
      // Last, so that it fails if the handler swallowed an error that spoilt the transaction.
      await deliveries.updateIn('waiting', row, done('delivered', Date.now()));
    });

  async function runOutside(row: DeliveryRow, handler: Handler): Promise<void> {
    let renewal: Promise<unknown> = Promise.resolve();
    async function renewClaim(): Promise<void> {
      const dueAt = background.claim(1).until;
      if (await deliveries.updateClaimed(row, { dueAt }).catch(() => false)) row.dueAt = dueAt;
    }
    const heartbeat = setInterval(
      () => void (renewal = renewal.then(renewClaim)),
      timing.leaseMs / 3,
    );
    let limit: NodeJS.Timeout | undefined;
    try {
      await new Promise((resolve, reject) => {
        const error = () => reject(new Error('The handler did not finish within ten minutes.'));
        limit = setTimeout(error, OUTSIDE_WORK_LIMIT_MS).unref();
        heartbeat.unref();
        Promise.resolve(handler.run(row.event, {})).then(resolve, reject);
      });
    } finally {
      clearInterval(heartbeat);
      clearTimeout(limit);
      await renewal;
    }
    await deliveries.noteInState({ row, changes: done('delivered', Date.now()) });
  }

  const subjectOf = async ({ paymentId, recordId }: DeliveryRow) =>
    paymentId
      ? store.payments.find(paymentId)
      : ((await store.subscriptions.find(recordId ?? '')) ?? store.invoices.find(recordId ?? ''));

  /** False for an event about a live record of another address, which then waits. */
  async function mayRunHere(row: DeliveryRow): Promise<boolean> {
    const isInDoubt = !isAboutSandbox(row.event) && (await site.marks()).elsewhere.length > 0;
    const subject = isInDoubt && (await subjectOf(row));
    if (subject && (await site.isElsewhere(subject))) {
      await deliveries.updateClaimed(row, putOff(row, Date.now(), timing));
      await site.resumeIfMoved();
      return false;
    }
    // While it says that it waits, a confirmed move would make it due a second time.
    return row.error !== WAITS_FOR_MOVE || deliveries.updateClaimed(row, { error: null });
  }

  async function deliver(row: DeliveryRow): Promise<void> {
    const handler = handlers.find(row.target);
    if (!handler || !(await mayRunHere(row))) return;
    try {
      await (handler.transactional ? runInTransaction : runOutside)(row, handler);
    } catch (error) {
      const about = row.paymentId ? ` for payment ${row.paymentId}` : '';
      log.error(`Handler "${row.target}"${about}: ${messageOf(error)}`);
      const failure = afterFailure(row, messageOf(error), Date.now(), timing);
      await store.inTransaction(async () => {
        const isGivenUp =
          (await deliveries.updateClaimed(row, failure)) && failure.state === 'failed';
        // An alert about an alert would never end.
        if (!isGivenUp || row.event.name === 'alert') return;
        const message = `The handler "${row.target}" has failed for good${about}.`;
        await outbox.alert({
          kind: 'job_failed',
          message,
          paymentId: row.paymentId,
        });
      });
    }
  }

  const anyTurn = pLimit(TRANSACTIONS_AT_ONCE);
  const ownTurns = new Map<string, Limit>();

  /** Many are claimed with one statement, and then wait here for a connection. */
  function deliverInTurn(row: DeliveryRow): Promise<void> {
    const ownTurn = ownTurns.get(row.target) ?? pLimit(TRANSACTIONS_AT_ONCE - 1);
    ownTurns.set(row.target, ownTurn);
    // A claim that ran out in the queue may be someone else's by now.
    const isClaimed = () => Date.now() < (row.dueAt ?? 0);
    return ownTurn(() => anyTurn(() => (isClaimed() ? deliver(row) : undefined)));
  }

  /** A pool of its own for each kind, in which one stuck handler leaves room for the others. */
  function pool(transactional: boolean): Work<DeliveryRow> {
    const share = CLAIMED_AT_ONCE / 2;
    const running = new Map<string, number>();
    const count = (target: string) => running.get(target) ?? 0;

    return {
      concurrency: CLAIMED_AT_ONCE,
      batch: share,
      async claim(limit) {
        const targets = handlers
          .all()
          .filter((each) => each.transactional === transactional && count(each.target) < share)
          .map(({ target }) => target);
        return targets.length ? deliveries.claim(background.claim(limit), targets) : [];
      },
      async run(row: DeliveryRow) {
        running.set(row.target, count(row.target) + 1);
        try {
          await (transactional ? deliverInTurn : deliver)(row);
        } finally {
          running.set(row.target, count(row.target) - 1);
          if (count(row.target) === share - 1) background.wake(poolOf({ transactional }));
        }
      },
    };
  }

  return { pool };
}
