import type { Payment, Source, TimelineAction, TimelineEntry } from '../../../contracts/payments';
import { eventsOf } from '../domain/events';
import type { PaymentRecord } from '../domain/payment';
import { toPayment } from '../domain/present';
import { stockStateOf, whenSoldOut } from '../domain/stock';
import { paymentStore } from '../store/payments';
import { inTransaction, type NewRow } from '../store/table';
import { timelineStore, type Actor } from '../store/timeline';
import { service, type Context } from './lookup';
import { OutOfStockError } from './stock';

const TIMELINE_SHOWN = 200;

export interface Note {
  source: Source;
  actor?: Actor;
  action?: TimelineAction;
  reason?: string;
  debugId?: string;
  reported?: string;
}

export interface LedgerService {
  open(payment: NewRow<PaymentRecord>, note: Note): Promise<PaymentRecord>;
  /**
   * Gives the changed payment, or nothing when the lease has passed to someone else. A change that
   * needs stock which is gone ends in another state than the one asked for.
   */
  change(
    held: PaymentRecord,
    changes: Partial<PaymentRecord>,
    note: Note,
  ): Promise<PaymentRecord | undefined>;
  /** Adds to the timeline without changing the payment. */
  note(payment: Pick<Payment, 'id' | 'state'>, note: Note): Promise<void>;
  /** Oldest first. */
  timeline(id: string): Promise<TimelineEntry[]>;
}

/** The one place that writes payments: a change, its timeline entry and its events commit together. */
export function ledger({ strapi }: Context): LedgerService {
  const payments = paymentStore(strapi);
  const outbox = service(strapi, 'outbox');
  const timeline = timelineStore<Omit<TimelineEntry, 'id' | 'at' | 'actor'>>(strapi);

  const stock = service(strapi, 'stock');

  const addEntry = (
    id: string,
    state: Payment['state'],
    previousState: Payment['state'] | null,
    note: Note,
  ) => {
    const { actor, reason = null, debugId = null, reported = null, ...rest } = note;
    return timeline.add(id, { ...rest, state, previousState, reason, debugId, reported }, actor);
  };

  async function record(before: PaymentRecord | null, after: PaymentRecord, note: Note) {
    const reason =
      note.reason ?? (after.reason === before?.reason ? null : after.reason) ?? undefined;
    await addEntry(after.documentId, after.state, before?.state ?? null, { ...note, reason });
    for (const name of eventsOf(before, after)) {
      await outbox.publish(name, { payment: toPayment(after) });
    }
  }

  const commit = (held: PaymentRecord, wanted: Partial<PaymentRecord>, note: Note) =>
    inTransaction(strapi, async () => {
      const changes = {
        ...wanted,
        stock: stockStateOf({ ...held, ...wanted }),
        updatedAt: new Date(),
      };
      if (!(await payments.updateHeld(held, changes))) return undefined;
      const after = { ...held, ...changes };
      await stock.move(held.cart, held.stock, after.stock);
      await record(held, after, note);
      return after;
    });

  return {
    open: (values, note) =>
      inTransaction(strapi, async () => {
        await stock.move(values.cart, null, values.stock);
        const payment = await payments.insert(values);
        await record(null, payment, note);
        return payment;
      }),

    async change(held, changes, note) {
      const after = { ...held, ...changes };
      const isNews =
        note.source === 'sync' ||
        after.state !== held.state ||
        after.reason !== held.reason ||
        after.refundedMinor !== held.refundedMinor;
      if (!isNews) return (await payments.updateHeld(held, changes)) ? after : undefined;
      try {
        return await commit(held, changes, note);
      } catch (error) {
        if (!(error instanceof OutOfStockError)) throw error;
        return commit(held, whenSoldOut(held, changes), note);
      }
    },

    note: ({ id, state }, note) => addEntry(id, state, state, note),

    timeline: async (id) => (await timeline.latest(id, TIMELINE_SHOWN)).reverse(),
  };
}
