import type { WebhookOutcome } from '../../../contracts/webhooks';
import { isInferred } from './inferred';
import { isOpen, isPayback, type MovementFields } from './movement';
import { isUnpaidAndOpen, type PaymentRecord } from './payment';

/** What a webhook points at. It decides only whether the provider is asked, never any money. */
export interface PaymentSignal {
  record: 'payment';
  says:
    | 'approved'
    | 'pending'
    | 'authorized'
    | 'completed'
    | 'declined'
    | 'refunded'
    | 'reversed'
    /** Something happened that brought no money. */
    | 'unpaid'
    | 'changed';
  orderId?: string;
  captureId?: string;
  /** The same as `captureId` when the event does not say which of the two its id is. */
  refundId?: string;
  /** Our own id, as the provider repeats it. */
  paymentId?: string;
  /** When an approval was given. */
  at?: number;
}

/** A record that is named by the provider's id alone. */
export interface RecordSignal {
  record: 'invoice' | 'dispute' | 'subscription';
  id: string | undefined;
  /** Our own id of a subscription, as the provider repeats it. */
  recordId?: string;
  /** The charge of a subscription that the event tells of. */
  captureId?: string;
  /** Of an invoice: whether the event tells of a payment, or of something that came after one. */
  paid?: 'now' | 'before';
}

/** The type in the inbox of what the daily sweep has found, and could not follow at once. */
export const SWEPT = 'daily-sweep';

export type Signal = PaymentSignal | RecordSignal;

/** What came of following a signal. */
export interface Reaction {
  outcome: WebhookOutcome;
  paymentId?: string;
  /** The invoice or subscription that it was about. */
  recordId?: string;
  /** The provider's API may be behind its event, and nothing else will ask again. */
  askAgain?: boolean;
  /** The payer's data has been erased, and must not stay in the event's body. */
  isErased?: boolean;
}

/** Whether a payment can have captures that its state does not tell of. */
export const needsRows = ({ hold, state }: PaymentRecord): boolean =>
  hold !== null || state === 'needs_review';

/** Whether the signal says something that the record and its movements do not. */
export function isNews(
  payment: PaymentRecord,
  rows: MovementFields[],
  signal: PaymentSignal,
): boolean {
  const { state } = payment;
  const rowOf = (id?: string) => rows.find(({ providerId }) => providerId === id);
  const refund = rows.filter(isPayback).find(({ providerId }) => providerId === signal.refundId);
  switch (signal.says) {
    case 'approved':
      return isUnpaidAndOpen(state) || state === 'confirming' || state === 'expired';
    case 'pending':
      return payment.providerCaptureId === null || state === 'authorized';
    case 'authorized':
      return payment.hold === null || state === 'pending';
    case 'completed':
      return needsRows(payment) && signal.captureId
        ? rowOf(signal.captureId)?.state !== 'completed'
        : !payment.paidAt;
    case 'declined':
      return state !== 'failed';
    case 'refunded':
      return !refund || isOpen(refund);
    case 'reversed':
      if (refund) return refund.type !== 'reversal';
      // A reversal that was inferred from its capture has yet to get its id.
      return (
        state !== 'reversed' || (signal.refundId !== signal.captureId && rows.some(isInferred))
      );
    case 'unpaid':
      return payment.paidAt === null && payment.dueAt !== null;
    case 'changed':
      return true;
  }
}
