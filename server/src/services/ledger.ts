import type { Source, TimelineEntry } from '../../../contracts/payments';
import { eventsOf } from '../domain/events';
import type { PaymentRecord } from '../domain/payment';
import { toPayment } from '../domain/present';
import { paymentStore } from '../store/payments';
import { inTransaction, type NewRow } from '../store/table';
import { timelineStore, type Actor } from '../store/timeline';
import { service, type Context } from './lookup';

const TIMELINE_SHOWN = 200;

export interface Note {
  source: Source;
  actor?: Actor;
  reason?: string;
  debugId?: string;
  reported?: string;
}

export interface LedgerService {
  open(payment: NewRow<PaymentRecord>, note: Note): Promise<PaymentRecord>;
  /** Gives the changed payment, or nothing when the lease has passed to someone else. */
  change(
    held: PaymentRecord,
    changes: Partial<PaymentRecord>,
    note: Note,
  ): Promise<PaymentRecord | undefined>;
  /** Oldest first. */
  timeline(id: string): Promise<TimelineEntry[]>;
}

/** The one place that writes payments: a change, its timeline entry and its events commit together. */
export function ledger({ strapi }: Context): LedgerService {
  const payments = paymentStore(strapi);
  const outbox = service(strapi, 'outbox');
  const timeline = timelineStore<Omit<TimelineEntry, 'id' | 'at' | 'actor'>>(strapi);

  async function record(before: PaymentRecord | null, after: PaymentRecord, note: Note) {
    const entry = {
      source: note.source,
      state: after.state,
      previousState: before?.state ?? null,
      reason: note.reason ?? (after.reason === before?.reason ? null : after.reason),
      debugId: note.debugId ?? null,
      reported: note.reported ?? null,
    };
    await timeline.add(after.documentId, entry, note.actor);
    for (const name of eventsOf(before, after)) {
      await outbox.publish(name, { payment: toPayment(after) });
    }
  }

  return {
    open: (values, note) =>
      inTransaction(strapi, async () => {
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

      after.updatedAt = new Date();
      return inTransaction(strapi, async () => {
        const written = await payments.updateHeld(held, { ...changes, updatedAt: after.updatedAt });
        if (!written) return undefined;
        await record(held, after, note);
        return after;
      });
    },

    timeline: async (id) => (await timeline.latest(id, TIMELINE_SHOWN)).reverse(),
  };
}
