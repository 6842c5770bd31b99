import type {
  Payment,
  Source,
  TimelineAction,
  TimelineEntry,
} from '../../../../contracts/payments';
import { describeMoney } from '../../domain/balance';
import { eventOfMovement, eventsOf } from '../../domain/events';
import {
  isCapture,
  isReturn,
  moneyOf,
  toMovement,
  type MovementChange,
} from '../../domain/movement';
import type { PaymentRecord } from '../../domain/payment';
import { toPayment } from '../../domain/present';
import { stockStateOf, whenSoldOut, type StockState } from '../../domain/stock';
import { movementStore } from '../../store/movements';
import { paymentStore } from '../../store/payments';
import type { NewRow } from '../../store/table';
import { timelineStore, type Actor } from '../../store/timeline';
import { inTransaction } from '../../store/transactions';
import { committer, Writes } from '../../store/writes';
import { LeaseLost } from '../runtime/leases';
import { service, type Context } from '../lookup';
import { OutOfStockError, type Supplies } from '../shop/stock';

const TIMELINE_SHOWN = 200;

export interface Note {
  source: Source;
  actor?: Actor;
  action?: TimelineAction;
  amount?: string;
  comment?: string;
  reason?: string;
  debugId?: string;
  reported?: string;
}

export interface LedgerService {
  open(payment: NewRow<PaymentRecord>, note: Note): Promise<PaymentRecord>;
  /**
   * Gives the changed payment, or throws `LeaseLost`. A change that needs stock which is gone ends
   * in another state than the one asked for.
   */
  change(
    held: PaymentRecord,
    changes: Partial<PaymentRecord>,
    note: Note,
    movements?: MovementChange[],
  ): Promise<PaymentRecord>;
  /** Once the site is live, takes a sandbox payment out of the stock for good. Every change does this first. */
  leaveLiveStock(held: PaymentRecord, seen?: Supplies): Promise<PaymentRecord>;
  /** Adds to the timeline without changing the payment. */
  note(payment: Pick<Payment, 'id' | 'state'>, note: Note): Promise<void>;
  /** Oldest first. */
  timeline(id: string): Promise<TimelineEntry[]>;
}

const isWorthAnEntry = (before: PaymentRecord, after: PaymentRecord, note: Note): boolean =>
  note.source === 'sync' ||
  !!note.action ||
  after.state !== before.state ||
  after.reason !== before.reason;

/** The one place that writes payments: a change, its timeline and its events commit together. */
export function ledger({ strapi }: Context): LedgerService {
  const payments = paymentStore(strapi);
  const movements = movementStore(strapi);
  const timeline = timelineStore<Omit<TimelineEntry, 'id' | 'at' | 'actor'>>(strapi);
  const commitWrites = committer(strapi);
  const outbox = service(strapi, 'outbox');
  const stock = service(strapi, 'stock');

  function addEntry(
    id: string,
    state: Payment['state'],
    previousState: Payment['state'] | null,
    note: Note,
    writes?: Writes,
  ) {
    const { actor, reason = null, debugId = null, reported = null, ...rest } = note;
    return timeline.add(
      id,
      { ...rest, state, previousState, reason, debugId, reported },
      actor,
      writes,
    );
  }

  async function recordMovement(
    held: PaymentRecord,
    after: PaymentRecord,
    change: MovementChange,
    note: Note,
    writes: Writes,
  ) {
    const row = await movements.save(after, change.after, writes);
    // The one capture of a plain payment is told by the payment's own state.
    const isTold = change.isRestatement || (isCapture(row) && !after.hold);
    if (isTold || row.state === change.before?.state) return;
    const { source, actor, debugId } = note;
    const entry = {
      source,
      actor,
      debugId,
      amount: describeMoney(moneyOf(row)),
      comment: row.error ?? note.comment,
    };
    await addEntry(
      after.documentId,
      held.state,
      held.state,
      {
        ...entry,
        action: `${row.type}_${row.state}`,
      },
      writes,
    );
    const name = eventOfMovement(change);
    if (!name || held.isQuiet) return;
    const [payment, movement] = [toPayment(after), toMovement(row)];
    await outbox.publish(
      name,
      isReturn(row) ? { payment, refund: movement } : { payment, movement },
      writes,
    );
  }

  async function announce(
    before: PaymentRecord,
    after: PaymentRecord,
    writes: Writes,
  ): Promise<void> {
    for (const name of before.isQuiet ? [] : eventsOf(before, after)) {
      await outbox.publish(name, { payment: toPayment(after) }, writes);
      if (name !== 'payment.needs_review') continue;
      const message = `Payment ${after.documentId} needs review (${after.reason}).`;
      await outbox.alert({ kind: 'mismatch', message, paymentId: after.documentId }, writes);
    }
  }

  /** Moving stock can fail, so it needs a transaction around both. */
  async function commitWithStock(
    writes: Writes,
    { cart, stock: to }: PaymentRecord,
    from: StockState | null,
  ): Promise<void> {
    async function work(): Promise<void> {
      if (!(await commitWrites(writes))) throw new LeaseLost();
      await stock.move(cart, from, to);
    }
    await (from === to ? work() : inTransaction(strapi, work));
  }

  async function commit(
    held: PaymentRecord,
    wanted: Partial<PaymentRecord>,
    note: Note,
    moved: MovementChange[],
  ): Promise<PaymentRecord> {
    const changes = {
      ...wanted,
      stock: stockStateOf({ ...held, ...wanted }),
      updatedAt: new Date(),
    };
    if (held.environment === 'sandbox' && changes.stock === 'taken' && held.stock !== 'taken')
      changes.supply = await stock.supplyOf(held.cart);
    const after = { ...held, ...changes };
    const writes = new Writes();
    await payments.updateHeld(held, changes, writes);
    for (const change of moved) await recordMovement(held, after, change, note, writes);
    if (isWorthAnEntry(held, after, note)) {
      const reason =
        note.reason ?? (after.reason === held.reason ? null : after.reason) ?? undefined;
      await addEntry(after.documentId, after.state, held.state, { ...note, reason }, writes);
    }
    await announce(held, after, writes);
    await commitWithStock(writes, after, held.stock);
    return after;
  }

  async function leaveLiveStock(
    held: PaymentRecord,
    seen: Supplies = new Map(),
  ): Promise<PaymentRecord> {
    if (held.environment !== 'sandbox' || held.stock === null || held.stock === 'closed')
      return held;
    if (!(await stock.isLive())) return held;
    await inTransaction(strapi, async () => {
      if (!(await payments.updateHeld(held, { stock: 'closed' }))) throw new LeaseLost();
      await stock.undo(held, seen);
    });
    return { ...held, stock: 'closed' };
  }

  return {
    leaveLiveStock,

    async open(values, note) {
      const writes = new Writes();
      const payment = await payments.insert(values, writes);
      await addEntry(payment.documentId, payment.state, null, note, writes);
      await commitWithStock(writes, payment, null);
      return payment;
    },

    async change(found, wanted, note, moved = []) {
      const held = await leaveLiveStock(found);
      const changes = held === found ? wanted : { ...wanted, stock: held.stock };
      const after = { ...held, ...changes };
      if (moved.length === 0 && after.stock === held.stock && !isWorthAnEntry(held, after, note)) {
        if (await payments.updateHeld(held, changes)) return after;
        throw new LeaseLost();
      }
      try {
        return await commit(held, changes, note, moved);
      } catch (error) {
        if (!(error instanceof OutOfStockError)) throw error;
        return commit(held, whenSoldOut(held, changes), note, moved);
      }
    },

    note: ({ id, state }, note) => addEntry(id, state, state, note),

    timeline: async (id) => (await timeline.latest(id, TIMELINE_SHOWN)).reverse(),
  };
}
