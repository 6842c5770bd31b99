import pLimit, { type Limit } from 'p-limit';

import { isAboutSandbox } from '../../domain/events';
import { afterFailure, done, putOff } from '../../domain/job';
import { WAITS_FOR_MOVE } from '../../domain/site';
import { messageOf } from '../../errors';
import { outboxStore, type DeliveryRow } from '../../store/outbox';
import { subjectOf } from '../../store/subjects';
import { inTransaction } from '../../store/transactions';
import type { Handler } from './handlers';
import { service, type Context } from '../lookup';

// Each transactional handler holds one of the pool's connections, ten by default.
const TRANSACTIONS_AT_ONCE = 4;
const CLAIMED_AT_ONCE = 32;
const OUTSIDE_WORK_LIMIT_MS = 600_000;

/** Runs the site's handlers on the deliveries that are due. */
export function dispatcher({ strapi }: Context): { wake(handler: Handler): void } {
  const store = outboxStore(strapi);
  const background = service(strapi, 'background');
  const handlers = service(strapi, 'handlers');
  const { timing } = service(strapi, 'configuration');

  // There is no time limit here: writes made after a rollback would commit on their own.
  const runInTransaction = (row: DeliveryRow, handler: Handler) =>
    inTransaction(strapi, async ({ trx }) => {
      if (!(await store.updateIn('waiting', row, { updatedAt: new Date() }))) return;
      await handler.run(row.event, { trx });
      // Last, so that it fails if the handler swallowed an error that spoilt the transaction.
      await store.updateIn('waiting', row, done('delivered', Date.now()));
    });

  async function runOutside(row: DeliveryRow, handler: Handler): Promise<void> {
    let renewal: Promise<unknown> = Promise.resolve();
    async function renewClaim(): Promise<void> {
      const dueAt = background.claim(1).until;
      if (await store.updateClaimed(row, { dueAt }).catch(() => false)) row.dueAt = dueAt;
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
    await store.noteInState({ row, changes: done('delivered', Date.now()) });
  }

  /** False for an event about a live record of another address, which then waits. */
  async function mayRunHere(row: DeliveryRow): Promise<boolean> {
    const site = service(strapi, 'site');
    const isInDoubt = !isAboutSandbox(row.event) && (await site.elsewhere()).length > 0;
    const subject = isInDoubt && (await subjectOf(strapi, row));
    if (subject && (await site.isElsewhere(subject))) {
      await store.updateClaimed(row, putOff(row, Date.now(), timing));
      return false;
    }
    // While it says that it waits, a confirmed move would make it due a second time.
    return row.error !== WAITS_FOR_MOVE || store.updateClaimed(row, { error: null });
  }

  async function deliver(row: DeliveryRow): Promise<void> {
    const handler = handlers.find(row.target);
    if (!handler || !(await mayRunHere(row))) return;
    try {
      await (handler.transactional ? runInTransaction : runOutside)(row, handler);
    } catch (error) {
      const about = row.paymentId ? ` for payment ${row.paymentId}` : '';
      strapi.log.error(`[pay-now] Handler "${row.target}"${about}: ${messageOf(error)}`);
      const failure = afterFailure(row, messageOf(error), Date.now(), timing);
      await inTransaction(strapi, async () => {
        const isGivenUp = (await store.updateClaimed(row, failure)) && failure.state === 'failed';
        // An alert about an alert would never end.
        if (!isGivenUp || row.event.name === 'alert') return;
        const message = `The handler "${row.target}" has failed for good${about}.`;
        await service(strapi, 'outbox').alert({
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
  function pool(transactional: boolean): () => void {
    const share = CLAIMED_AT_ONCE / 2;
    const running = new Map<string, number>();
    const count = (target: string) => running.get(target) ?? 0;

    const wake: () => void = background.add('Delivering events', {
      concurrency: CLAIMED_AT_ONCE,
      batch: share,
      async claim(limit) {
        const targets = handlers
          .all()
          .filter((each) => each.transactional === transactional && count(each.target) < share)
          .map(({ target }) => target);
        return targets.length ? store.claim(background.claim(limit), targets) : [];
      },
      async run(row: DeliveryRow) {
        running.set(row.target, count(row.target) + 1);
        try {
          await (transactional ? deliverInTurn : deliver)(row);
        } finally {
          running.set(row.target, count(row.target) - 1);
          if (count(row.target) === share - 1) wake();
        }
      },
    });
    return wake;
  }

  const wakeTransactional = pool(true);
  const wakeOthers = pool(false);
  return { wake: ({ transactional }) => (transactional ? wakeTransactional() : wakeOthers()) };
}
