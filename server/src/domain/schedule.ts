import { REFUND_UNLISTED } from './inferred';
import type { PaymentRecord } from './payment';

export interface Timing {
  /** The first wait before an open record or a failed job is tried again. */
  intervalMs: number;
  leaseMs: number;
  /** After this many failures a job waits for an admin. */
  maxTries: number;
}

const MINUTE = 60_000;

/** PayPal drops an approved order that is not captured within three hours. */
export const ORDER_LIFE_MS = 180 * MINUTE;

const LONGEST_OPEN_WAIT_MS = 30 * MINUTE;
const LONGEST_WAIT_MS = 360 * MINUTE;

export const growingWait = (intervalMs: number, tries: number, longest = LONGEST_WAIT_MS): number =>
  Math.min(intervalMs * 2 ** tries, longest);

/** How long until the provider is asked about a payment again; null for never. */
export function nextCheckIn(payment: PaymentRecord, timing: Timing): number | null {
  const { state, checks } = payment;
  if (payment.openMovements > 0 || payment.reason === REFUND_UNLISTED)
    return growingWait(timing.intervalMs, checks);
  switch (state) {
    case 'created':
    case 'awaiting_approval':
    case 'confirming':
      return growingWait(timing.intervalMs, checks, LONGEST_OPEN_WAIT_MS);
    // Its money may still arrive.
    case 'needs_review':
      return payment.capturedMinor === 0 ? growingWait(timing.intervalMs, checks) : null;
    case 'pending':
    case 'authorized':
      return growingWait(timing.intervalMs, checks);
    // Cancelling tells the provider nothing, so the buyer can still go back and approve.
    case 'cancelled':
      return LONGEST_OPEN_WAIT_MS;
    default:
      return null;
  }
}

export function nextPaymentCheck(
  payment: PaymentRecord,
  now: number,
  timing: Timing,
): number | null {
  const wait = nextCheckIn(payment, timing);
  const { reservedUntil } = payment;
  // A reservation is looked at when it ends; one that has ended, after the usual wait.
  const ends = reservedUntil !== null && reservedUntil > now ? reservedUntil : Infinity;
  return wait === null ? null : Math.min(now + wait, ends);
}
