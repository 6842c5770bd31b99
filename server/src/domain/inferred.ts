// Refunds that are known only from their capture's status, and so have no id yet.
import {
  isCapture,
  isDone,
  isPayback,
  isUnanswered,
  newMovement,
  refundable,
  stands,
  sumOf,
  type MovementChange,
  type MovementFields,
} from './movement';
import type { Capture, Refund } from './outcome';
import { DAY_MS } from './time';

/** The reason of a payment of which the provider has refunded a part, without saying how much. */
export const REFUND_UNLISTED = 'REFUND_UNLISTED';

// Longer than a refund to a bank account is pending.
const MAY_FAIL_MS = 10 * DAY_MS;
const NOT_MADE = 'The provider no longer shows this refund.';

export const isInferred = (row: MovementFields): boolean =>
  isPayback(row) && isDone(row) && row.providerId === null && row.request === null;

/** When to look again at a payment with an inferred refund, which may be pending and still fail. */
export const nextLookAt = (rows: MovementFields[], now: number): number | undefined =>
  rows.some((row) => isInferred(row) && row.type === 'refund' && now - row.occurredAt < MAY_FAIL_MS)
    ? now + DAY_MS / 2
    : undefined;

/** The row for a refund that is seen by its id for the first time. Its money may have been inferred. */
export function placeRefund(
  changes: MovementChange[],
  fact: Refund,
  now: number,
): MovementChange | undefined {
  const { amount, captureId, status } = fact;
  if (!amount) return undefined;
  const isOfCapture = (row: MovementFields) => row.captureId === (captureId ?? row.captureId);
  if (status === 'failed') {
    const same = changes.find(
      ({ after }) =>
        (isInferred(after) || after.error === NOT_MADE) &&
        !after.providerId &&
        isOfCapture(after) &&
        after.amountMinor === Math.abs(amount.minor),
    );
    if (same) return same;
  }
  const inferred = changes.find(
    ({ after }) => status !== 'failed' && isInferred(after) && isOfCapture(after),
  );
  if (inferred) {
    const amountMinor = inferred.after.amountMinor - Math.abs(amount.minor);
    inferred.isRestatement = true;
    if (amountMinor <= 0) return inferred;
    inferred.after = { ...inferred.after, amountMinor };
  }
  const added = { after: newMovement('refund', amount, now), isRestatement: !!inferred };
  changes.push(added);
  return added;
}

/** Makes a capture's inferred refunds what its status leaves unexplained, and never more than that. */
export function inferRefunds(changes: MovementChange[], capture: Capture, now: number): void {
  const { id: captureId, status } = capture;
  const rows = () => changes.map(({ after }) => after);
  const left = refundable(rows()).find((each) => each.captureId === captureId)?.left;
  if (left && (status === 'refunded' || status === 'reversed'))
    changes.push({ after: { ...newMovement('refund', left, now), state: 'completed', captureId } });

  const own = rows().filter(
    (row) => row.captureId === captureId && stands(row) && !isUnanswered(row),
  );
  const hasReversal = own.some(({ type, providerId }) => type === 'reversal' && providerId);
  let excess =
    sumOf(own) - sumOf(rows().filter((row) => isCapture(row) && row.providerId === captureId));
  for (const change of changes.filter(({ after }) => own.includes(after) && isInferred(after))) {
    const row = change.after;
    const over = Math.min(Math.max(excess, 0), row.amountMinor);
    excess -= over;
    if (over) change.isRestatement = true;
    const type = hasReversal ? 'refund' : status === 'reversed' ? 'reversal' : row.type;
    // A capture also shows as refunded while its refund is pending, and that can still fail.
    change.after =
      capture.refunded || over === row.amountMinor
        ? { ...row, state: 'failed', error: NOT_MADE }
        : { ...row, type, amountMinor: row.amountMinor - over };
  }
}

/** Whether money has gone back that no row tells of. A refund asked for here since does not explain it. */
export function isUnlisted(
  wasUnlisted: boolean,
  rows: MovementFields[],
  captures: Capture[],
): boolean {
  const paybacks = rows.filter((row) => isPayback(row) && stands(row));
  if (
    paybacks.some(({ request }) => !request) ||
    captures.some(({ refunded }) => refunded === 'none')
  )
    return false;
  return (
    wasUnlisted || (paybacks.length === 0 && captures.some(({ refunded }) => refunded === 'some'))
  );
}
