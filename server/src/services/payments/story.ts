import type { PaymentEventName } from '../../../../contracts/events';
import type { Payment, TimelineEntry } from '../../../../contracts/payments';
import { describeMoney, type Verdict } from '../../domain/balance';
import { describeDoubt } from '../../domain/doubt';
import { eventOfMovement, eventsOf } from '../../domain/events';
import { REFUND_UNLISTED } from '../../domain/inferred';
import {
  isCapture,
  isPayback,
  moneyOf,
  toMovement,
  type MovementChange,
} from '../../domain/movement';
import type { PaymentRecord } from '../../domain/payment';
import { toPayment } from '../../domain/present';
import type { Store } from '../../store';
import type { Writes } from '../../store/writes';
import type { Outbox } from '../events/outbox';
import type { Cause, Change } from '../lifecycle/subject';
import type { Providers } from '../settings/providers';
import type { Supplies } from './stock';

type Entry = Omit<TimelineEntry, 'id' | 'at' | 'actor'>;

/** For the timeline, besides what the change itself shows. */
export type Note = Partial<
  Pick<Entry, 'action' | 'amount' | 'comment' | 'reason' | 'debugId' | 'reported'>
>;

export interface PaymentDecision extends Verdict {
  note?: Note;
  /** An event that the change itself does not show. */
  event?: PaymentEventName;
  /** Set when a sandbox payment leaves the live stock. */
  supplies?: Supplies;
  /** For a new payment, by entry. */
  slots?: ReadonlyMap<string, string>;
}

interface Needs {
  store: Store;
  providers: Providers;
  outbox: Outbox;
}

/** What is written with a change to a payment: its movements, its timeline and its events. */
export function createStory({ store, providers, outbox }: Needs) {
  const timeline = store.timeline<Entry>();

  /** Adds to the timeline. */
  function add(
    { id, state }: Pick<Payment, 'id' | 'state'>,
    { actor, ...note }: Cause & Note & Partial<Entry>,
    writes?: Writes,
  ) {
    const { reason = null, debugId = null, reported = null, previousState = state } = note;
    return timeline.add(
      id,
      { ...note, state, previousState, reason, debugId, reported },
      actor,
      writes,
    );
  }

  async function tellMovement(
    held: PaymentRecord,
    after: PaymentRecord,
    change: MovementChange,
    { source, actor, debugId, comment }: Cause & Note,
    writes: Writes,
  ) {
    const row = await store.movements.save(after, change.after, writes);
    const [shown, amount] = [
      { id: held.documentId, state: held.state },
      describeMoney(moneyOf(row)),
    ];
    const doubt = row.request?.doubt;
    if (doubt && doubt !== change.before?.request?.doubt) {
      const why = describeDoubt(row, doubt, providers.get(held.provider).name);
      await add(shown, { source, action: 'request_in_doubt', amount, comment: why }, writes);
      const message = `${why} Open payment ${shown.id}, and send the request again or drop it.`;
      await outbox.alert({ kind: 'in_doubt', message, paymentId: shown.id }, writes);
    }

    // The one capture of a plain payment is told by the payment's own state.
    const isTold = change.isRestatement || (isCapture(row) && !after.hold);
    if (isTold || row.state === change.before?.state) return;
    const action = `${row.type}_${row.state}` as const;
    await add(
      shown,
      { source, actor, debugId, amount, action, comment: row.error ?? comment },
      writes,
    );

    const name = eventOfMovement(change);
    if (!name || held.isQuiet) return;
    const [payment, movement] = [toPayment(after), toMovement(row)];
    await outbox.publish(
      name,
      isPayback(row) ? { payment, refund: movement } : { payment, movement },
      writes,
    );
  }

  async function tell(
    { before, after, decision, cause }: Change<PaymentRecord, PaymentDecision>,
    writes: Writes,
  ): Promise<void> {
    const shown = { id: after.documentId, state: after.state };
    const note = {
      source: cause.source,
      actor: cause.actor,
      reported: decision.reported,
      ...decision.note,
    };
    if (!before) return add(shown, { ...note, previousState: null }, writes);

    for (const change of decision.movements ?? [])
      await tellMovement(before, after, change, note, writes);
    const hasNewReason = after.reason !== before.reason;
    if (note.source === 'sync' || note.action || after.state !== before.state || hasNewReason) {
      const reason = note.reason ?? (hasNewReason ? after.reason : null);
      await add(shown, { ...note, reason, previousState: before.state }, writes);
    }
    if (hasNewReason && after.reason === REFUND_UNLISTED && !before.isQuiet) {
      const message = `A part of payment ${shown.id} has been refunded at the provider, which does not say how much. The daily sweep adds it, or open the payment and enter the refund's id.`;
      await outbox.alert({ kind: 'mismatch', message, paymentId: shown.id }, writes);
    }
    const [priced, shipped] = [after.cart?.place?.country, after.shippingAddress?.country];
    if (after.cart?.isShippingRated && shipped && shipped !== priced && !before.shippingAddress) {
      const message = `Payment ${shown.id} was priced for shipping to ${priced}, and its address is in ${shipped}. Look at it before you send the goods.`;
      await outbox.alert({ kind: 'mismatch', message, paymentId: shown.id }, writes);
    }
    const isImported =
      before.kind === 'import' && before.state === 'confirming' && after.state !== 'confirming';
    const own = isImported ? 'payment.imported' : decision.event;
    for (const name of [...(before.isQuiet ? [] : eventsOf(before, after)), own]) {
      if (name) await outbox.publish(name, { payment: toPayment(after) }, writes);
      if (name !== 'payment.needs_review') continue;
      const message = `Payment ${shown.id} needs review (${after.reason}).`;
      await outbox.alert({ kind: 'mismatch', message, paymentId: shown.id }, writes);
    }
  }

  return { add, tell, timelineOf: timeline.of };
}

export type Story = ReturnType<typeof createStory>;
