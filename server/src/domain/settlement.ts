import { sameMoney, toDecimal, type Money } from '../../../contracts/money';
import type { PaymentState, Source } from '../../../contracts/payments';
import type { Capture, Outcome } from './outcome';
import { amountOf, isPaid, isUnpaidAndOpen, PAID_STATES, type PaymentRecord } from './payment';
import { nextCheckIn, ORDER_LIFE_MS, type Timing } from './schedule';

/** How often a declined buyer is sent back to choose other funding. */
export const MAX_SENT_BACK = 3;

/** After this many declines, only the buyer's return leads to another capture. */
const MAX_UNATTENDED_DECLINES = 5;

/** How long an order that nobody approved is asked about while the provider gives no answer. */
const GIVE_UP_AFTER_MS = 24 * ORDER_LIFE_MS;

export interface Circumstances {
  source: Source;
  now: number;
  timing: Timing;
  /** Whether the credentials in use are those that made the order. */
  sameAccount: boolean;
  /** The capture key to use from now on, should this capture be declined. */
  freshKey: string;
}

export interface Verdict {
  changes: Partial<PaymentRecord>;
  /** The provider's amount, when it is not the record's. */
  reported?: string;
}

/** Whether an order that the provider reports as approved is to be captured now. */
export function mayCapture(payment: PaymentRecord, amount: Money | null, source: Source): boolean {
  if (!amount || !sameMoney(amount, amountOf(payment))) return false;
  if (payment.state === 'confirming') return true;
  if (!isUnpaidAndOpen(payment.state) && payment.state !== 'expired') return false;
  if (source === 'return') return true;
  // An order stays approved after a decline, so there "approved" does not undo a cancellation.
  if (payment.state !== 'awaiting_approval') return payment.declines === 0;
  return payment.declines < MAX_UNATTENDED_DECLINES;
}

const mismatch = (amount: Money | null): Verdict => ({
  changes: { state: 'needs_review', reason: 'AMOUNT_DIFFERS' },
  reported: amount ? `${toDecimal(amount)} ${amount.currency}` : undefined,
});

function stateAfterCapture(current: PaymentState, status: Capture['status']): PaymentState {
  if (status === 'unknown') return 'needs_review';
  if (status === 'declined') return isPaid(current) ? 'needs_review' : 'failed';
  // Answers can be stale, and a paid payment never moves backwards.
  return PAID_STATES.indexOf(status) < PAID_STATES.indexOf(current) ? current : status;
}

function judgeCapture(
  payment: PaymentRecord,
  { capture, payer, shipTo, reason }: Extract<Outcome, { kind: 'captured' }>,
  now: number,
): Verdict {
  const facts: Partial<PaymentRecord> = {
    providerCaptureId: capture.id,
    ...(payer && { payerId: payer.id, payerName: payer.name, payerEmail: payer.email }),
    ...(shipTo && { shippingAddress: shipTo }),
  };
  const matches = capture.amount !== null && sameMoney(capture.amount, amountOf(payment));
  if (!matches && capture.status !== 'declined') {
    const { changes, reported } = mismatch(capture.amount);
    return { changes: { ...facts, ...changes }, reported };
  }
  const state = stateAfterCapture(payment.state, capture.status);
  const changes = { ...facts, state, reason: reason ?? null };
  if (!isPaid(state)) return { changes };

  const own = (money: Money | null) => (money?.currency === payment.currency ? money.minor : null);
  const refunded = state === 'refunded' ? payment.amountMinor : capture.refundedMinor;
  return {
    changes: {
      ...changes,
      paidAt: payment.paidAt ?? new Date(now),
      feeMinor: own(capture.fee) ?? payment.feeMinor,
      netMinor: own(capture.net) ?? payment.netMinor,
      refundedMinor: Math.max(refunded, payment.refundedMinor),
    },
  };
}

function judgeDecline(
  payment: PaymentRecord,
  { approvalUrl, reason }: { approvalUrl: string | null; reason?: string },
  { source, freshKey }: Circumstances,
): Verdict {
  const sentBack = payment.sentBack + (source === 'return' ? 1 : 0);
  return {
    changes: {
      state: sentBack > MAX_SENT_BACK ? 'failed' : 'awaiting_approval',
      reason: reason ?? null,
      approvalUrl: approvalUrl ?? payment.approvalUrl,
      captureKey: freshKey,
      declines: payment.declines + 1,
      sentBack,
    },
  };
}

/** The buyer has not agreed to anything that could be captured. */
function judgeWaiting(payment: PaymentRecord, now: number): Verdict {
  if (payment.state === 'confirming') return { changes: { state: 'awaiting_approval' } };
  const isOver = now - payment.createdAt.getTime() >= ORDER_LIFE_MS || hasLostStock(payment, now);
  return isUnpaidAndOpen(payment.state) && isOver ? lapse(payment) : { changes: {} };
}

const hasLostStock = ({ stock, reservedUntil }: PaymentRecord, now: number): boolean =>
  stock === 'reserved' && reservedUntil !== null && now >= reservedUntil;

const lapse = ({ state }: PaymentRecord): Verdict => ({
  changes: { state: state === 'cancelled' ? state : 'expired', dueAt: null },
});

function judgeGone(payment: PaymentRecord, sameAccount: boolean): Verdict {
  const { state } = payment;
  // Other credentials cannot see the order, so their "not found" says nothing about its money.
  if (state === 'pending' || (state === 'confirming' && !sameAccount)) {
    return { changes: { state: 'needs_review', reason: 'ORDER_NOT_FOUND' } };
  }
  return isUnpaidAndOpen(state) || state === 'confirming' ? lapse(payment) : { changes: {} };
}

function judge(payment: PaymentRecord, outcome: Outcome, circumstances: Circumstances): Verdict {
  const { now, timing, sameAccount } = circumstances;
  const age = now - payment.createdAt.getTime();
  const reason = outcome.reason ?? null;
  switch (outcome.kind) {
    case 'opened': {
      const { orderId: providerOrderId, approvalUrl } = outcome;
      return { changes: { state: 'awaiting_approval', reason, providerOrderId, approvalUrl } };
    }
    case 'unapproved':
      return outcome.refused
        ? { changes: { state: 'awaiting_approval', captureKey: circumstances.freshKey } }
        : judgeWaiting(payment, now);
    case 'approved': {
      const differs = !outcome.amount || !sameMoney(outcome.amount, amountOf(payment));
      return differs ? mismatch(outcome.amount) : judgeWaiting(payment, now);
    }
    case 'captured':
      return judgeCapture(payment, outcome, now);
    case 'declined':
      return judgeDecline(payment, outcome, circumstances);
    case 'refused': {
      // A repeat can be refused while its first try is still under way, so look once more.
      const dueAt = payment.state === 'confirming' ? now + timing.leaseMs : null;
      return { changes: { state: 'failed', reason, dueAt } };
    }
    case 'duplicate':
      return { changes: { state: 'needs_review', reason } };
    case 'gone':
      return judgeGone(payment, sameAccount);
    case 'unanswered':
      if (
        isUnpaidAndOpen(payment.state) &&
        (age >= GIVE_UP_AFTER_MS || hasLostStock(payment, now))
      ) {
        return lapse(payment);
      }
      // A check that was due is still owed.
      if (nextCheckIn(payment, timing) === null && payment.dueAt !== null) {
        return { changes: { dueAt: now + ORDER_LIFE_MS } };
      }
      return {
        changes: payment.state === 'confirming' || payment.state === 'created' ? { reason } : {},
      };
  }
}

/** Adds to `changes` when the provider is to be asked next, unless they already say. */
export function withNextCheck(
  payment: PaymentRecord,
  changes: Partial<PaymentRecord>,
  { source, now, timing }: Pick<Circumstances, 'source' | 'now' | 'timing'>,
): Partial<PaymentRecord> {
  const moved = (changes.state ?? payment.state) !== payment.state;
  const checks = moved ? 0 : payment.checks + (source === 'reconciler' ? 1 : 0);
  const next = { ...payment, ...changes, checks };
  const wait = nextCheckIn(next, timing);
  // A reservation is looked at when it ends; one that has ended, after the usual wait.
  const ends =
    next.reservedUntil !== null && next.reservedUntil > now ? next.reservedUntil : Infinity;
  return { checks, dueAt: wait === null ? null : Math.min(now + wait, ends), ...changes };
}

/** What the provider's answer makes of a payment. */
export function decide(
  payment: PaymentRecord,
  outcome: Outcome,
  circumstances: Circumstances,
): Verdict {
  const verdict = judge(payment, outcome, circumstances);
  return { ...verdict, changes: withNextCheck(payment, verdict.changes, circumstances) };
}
