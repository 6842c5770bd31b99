import { sameMoney, type Money } from '../../../contracts/money';
import type { Source } from '../../../contracts/payments';
import { describeMoney, failRequest, judgeStatement, withChanges, type Verdict } from './balance';
import type { MovementFields } from './movement';
import type { Outcome } from './outcome';
import { amountOf, isUnpaidAndOpen, type PaymentRecord } from './payment';
import { nextCheckIn, ORDER_LIFE_MS, type Timing } from './schedule';

/** How often a declined buyer is sent back to choose other funding. */
const MAX_SENT_BACK = 3;

/** How long an order that nobody approved is asked about while the provider gives no answer. */
const GIVE_UP_AFTER_MS = 24 * ORDER_LIFE_MS;

export interface Circumstances {
  source: Source;
  now: number;
  timing: Timing;
  /** Whether the credentials in use are those that made the order. */
  sameAccount: boolean;
  /** Whether its order can take the money with no call from the site. */
  chargesItself: boolean;
  /** The capture key to use from now on, should this capture be declined. */
  freshKey: string;
  /** The payment's stored movements. */
  rows: MovementFields[];
}

/** The reason of a payment that may have money, and that the credentials in force do not find. */
export const NOT_FOUND = 'ORDER_NOT_FOUND';

/** The reason of a payment that was cancelled because its buyer began another. */
export const REPLACED = 'REPLACED';

/** Likewise for an entry, which must not be paid for twice. No later approval revives this one. */
export const SUPERSEDED = 'SUPERSEDED';

/**
 * An order stays approved after a decline, or after it was replaced. The buyer may have paid another
 * way since, so only an approval that came later counts.
 */
export const isAgreed = ({ declines, reason, updatedAt }: PaymentRecord, approvedAt = 0): boolean =>
  (declines === 0 && reason !== REPLACED) || approvedAt > updatedAt.getTime();

/** Whether an order that the provider reports as approved is to be captured now. */
export function mayCapture(
  payment: PaymentRecord,
  amount: Money | null,
  approvedAt?: number,
): boolean {
  if (!amount || !sameMoney(amount, amountOf(payment))) return false;
  if (payment.state === 'confirming') return true;
  const isOpen = isUnpaidAndOpen(payment.state) || payment.state === 'expired';
  return isOpen && payment.reason !== SUPERSEDED && !payment.hold && isAgreed(payment, approvedAt);
}

/** A checkout whose total is zero. No provider hears of it. */
export const isFree = ({ amountMinor, providerCaptureId, cart }: PaymentRecord): boolean =>
  amountMinor === 0 && providerCaptureId === null && cart !== null;

export const judgeFree = ({ state }: PaymentRecord, now: number): Verdict => ({
  changes: state === 'created' ? { state: 'completed', paidAt: new Date(now) } : {},
  nextCheck: null,
});

const mismatch = (amount: Money | null): Verdict => ({
  changes: { state: 'needs_review', reason: 'AMOUNT_DIFFERS' },
  reported: amount ? describeMoney(amount) : undefined,
});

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

/** Whether the buyer has had all the time that they get. */
export const isOver = (payment: PaymentRecord, now: number): boolean =>
  now - payment.createdAt.getTime() >= ORDER_LIFE_MS || hasLostStock(payment, now);

/** The buyer has not agreed to anything that could be captured. */
function judgeWaiting(
  payment: PaymentRecord,
  { now, chargesItself }: Circumstances,
  said?: string,
): Verdict {
  const { state } = payment;
  if (state === 'confirming') return reopen(payment, now);
  if (!chargesItself)
    return isUnpaidAndOpen(state) && isOver(payment, now) ? lapse(payment) : { changes: {} };
  // It lapses only once the provider has closed it, and a delayed attempt that fails opens it again.
  const reason = said ?? payment.reason;
  if (!payment.paidAt && (state === 'pending' || state === 'needs_review'))
    return { changes: { state: 'awaiting_approval', reason, providerCaptureId: null } };
  return { changes: state === 'awaiting_approval' ? { reason } : {} };
}

const hasLostStock = ({ stock, reservedUntil }: PaymentRecord, now: number): boolean =>
  stock === 'reserved' && reservedUntil !== null && now >= reservedUntil;

const lapse = ({ state }: PaymentRecord): Verdict => ({
  changes: { state: state === 'cancelled' ? state : 'expired' },
  nextCheck: null,
});

/** A capture found nothing approved. Asking again and again must not give the buyer more time. */
const reopen = (payment: PaymentRecord, now: number): Verdict =>
  isOver(payment, now) ? lapse(payment) : { changes: { state: 'awaiting_approval' } };

function judgeGone(
  payment: PaymentRecord,
  { isUnknown, reason: said }: Extract<Outcome, { kind: 'gone' }>,
  { sameAccount, chargesItself }: Circumstances,
): Verdict {
  const { state } = payment;
  if (chargesItself && !isUnknown && state === 'pending')
    return { changes: { state: 'failed', reason: said ?? null } };
  // Other credentials cannot see the order, so their "not found" says nothing about its money.
  const mayBePaid =
    state === 'confirming' || (chargesItself && isUnknown && isUnpaidAndOpen(state));
  const hasMoney = payment.providerCaptureId !== null && !payment.providerOrderId;
  if (state === 'pending' || state === 'authorized' || (mayBePaid && (!sameAccount || hasMoney))) {
    return { changes: { state: 'needs_review', reason: NOT_FOUND } };
  }
  // The first credentials are back, and say that it ended unpaid.
  const isCleared =
    chargesItself && !isUnknown && state === 'needs_review' && !payment.providerCaptureId;
  return isUnpaidAndOpen(state) || state === 'confirming' || isCleared
    ? lapse(payment)
    : { changes: {} };
}

/** What the provider's answer makes of a payment. */
export function decide(
  payment: PaymentRecord,
  outcome: Outcome,
  circumstances: Circumstances,
): Verdict {
  const { now, timing, chargesItself } = circumstances;
  const age = now - payment.createdAt.getTime();
  const reason = outcome.reason ?? null;
  switch (outcome.kind) {
    case 'opened': {
      const { orderId: providerOrderId, approvalUrl } = outcome;
      return { changes: { state: 'awaiting_approval', reason, providerOrderId, approvalUrl } };
    }
    case 'unapproved':
      return outcome.refused
        ? withChanges(reopen(payment, now), { captureKey: circumstances.freshKey })
        : judgeWaiting(payment, circumstances, outcome.reason);
    case 'approved': {
      const differs = !outcome.amount || !sameMoney(outcome.amount, amountOf(payment));
      return differs ? mismatch(outcome.amount) : judgeWaiting(payment, circumstances);
    }
    case 'statement':
      return judgeStatement(payment, outcome, circumstances.rows, now);
    case 'request_failed':
      return failRequest(payment, outcome, circumstances.rows, now);
    case 'declined':
      return judgeDecline(payment, outcome, circumstances);
    case 'refused': {
      // A repeat can be refused while its first try is still under way, so look once more.
      const nextCheck = payment.state === 'confirming' ? now + timing.leaseMs : null;
      return { changes: { state: 'failed', reason }, nextCheck };
    }
    case 'duplicate':
      return { changes: { state: 'needs_review', reason } };
    case 'gone':
      return judgeGone(payment, outcome, circumstances);
    case 'unanswered':
      if (
        !chargesItself &&
        isUnpaidAndOpen(payment.state) &&
        (age >= GIVE_UP_AFTER_MS || hasLostStock(payment, now))
      ) {
        return lapse(payment);
      }
      // It may have been paid, so the asking goes on. Its items cannot wait for ever, though.
      if (payment.state === 'awaiting_approval' && age >= GIVE_UP_AFTER_MS)
        return { changes: { state: 'expired', reason }, nextCheck: now + ORDER_LIFE_MS };
      // A check that was due is still owed.
      if (nextCheckIn(payment, timing) === null && payment.dueAt !== null) {
        return { changes: {}, nextCheck: now + ORDER_LIFE_MS };
      }
      // Nobody has a link to approve, so the items are free for the buyer's next try.
      if (payment.state === 'created')
        return { changes: { reason, stock: payment.stock && 'released' } };
      return { changes: payment.state === 'confirming' ? { reason } : {} };
  }
}

/** What an answer says of whether the provider knows the payment. Its own account may just have forgotten an order. */
export function reachIn(
  { kind }: Outcome,
  { changes }: Verdict,
  sameAccount: boolean,
): Verdict['reach'] {
  if (kind === 'gone') return !sameAccount || changes.reason === NOT_FOUND ? 'lost' : undefined;
  return ['statement', 'approved', 'unapproved'].includes(kind) ? 'found' : undefined;
}
