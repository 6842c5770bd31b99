import { sameMoney, type Money } from '../../../contracts/money';
import type { MovementState } from '../../../contracts/movements';
import { inferRefunds, placeRefund } from './inferred';
import {
  CLOSED,
  isCapture,
  isPayback,
  isUnanswered,
  moneyOf,
  newMovement,
  type MovementChange,
  type MovementFields,
} from './movement';
import type { Capture, Hold, Refund, Statement } from './outcome';

const CAPTURE_STATES: Record<Capture['status'], MovementState | undefined> = {
  completed: 'completed',
  refunded: 'completed',
  reversed: 'completed',
  pending: 'pending',
  declined: 'failed',
  unknown: undefined,
};

/** Answers can be stale, so nothing goes back to pending, and a refund that failed stays so. */
function nextState(row: MovementFields, said: MovementState): MovementFields['state'] {
  if (row.providerId === null || row.error === CLOSED) return said;
  return said === 'pending' || (row.state === 'failed' && isPayback(row)) ? row.state : said;
}

function withFact(
  row: MovementFields,
  fact: Capture | Refund,
  said: MovementState,
): MovementFields {
  const amount = fact.amount ?? { minor: row.amountMinor, currency: row.currency };
  const own = (money: Money | null) =>
    money?.currency === amount.currency ? Math.abs(money.minor) : null;
  return {
    ...row,
    state: nextState(row, said),
    providerId: fact.id,
    amountMinor: Math.abs(amount.minor),
    currency: amount.currency,
    feeMinor: own(fact.fee) ?? row.feeMinor,
    netMinor: ('net' in fact ? own(fact.net) : null) ?? row.netMinor,
    occurredAt: row.providerId === null ? (fact.at ?? row.occurredAt) : row.occurredAt,
    error: said === 'failed' && row.error !== CLOSED ? row.error : null,
    isUnconfirmed: said === 'pending' ? row.isUnconfirmed : null,
  };
}

/** A capture carries no id of ours, so one of the amount that was asked for is the one asked for. */
const isRequestFor = (row: MovementFields, { amount, status }: Capture): boolean =>
  isCapture(row) &&
  isUnanswered(row) &&
  status !== 'declined' &&
  !!amount &&
  sameMoney(amount, moneyOf(row));

/** Whether the hold has become what a void or a renewal asked for. */
function isShownBy({ type }: MovementFields, said: Statement['hold'], known: Hold | null): boolean {
  if (type === 'void') return said?.status === 'voided';
  return (
    type === 'reauthorization' &&
    (said?.guaranteedUntil ?? 0) > (known?.guaranteedUntil ?? Infinity)
  );
}

const RECORDED_APART = 'The provider had made this already, and it is listed by itself.';

/** Joins a statement to the stored movements. Each is matched by the provider's id, or by ours. */
export function mergeStatement(
  stored: MovementFields[],
  statement: Statement,
  now: number,
  hold: Hold | null,
) {
  const changes = stored.map((row): MovementChange => ({ before: row, after: row }));
  const find = (test: (row: MovementFields) => boolean) => changes.find(({ after }) => test(after));
  const match = (id: string, ours = statement.answers?.movementId) =>
    find((row) => row.providerId === id) ??
    find((row) => !!ours && row.documentId === ours && !!row.request && !row.providerId);

  for (const fact of statement.captures) {
    const known = match(fact.id) ?? find((row) => isRequestFor(row, fact));
    const said = CAPTURE_STATES[fact.status];
    if (known) known.after = withFact(known.after, fact, said ?? 'pending');
    // A capture that nobody here asked for is a row once its money has arrived.
    else if (fact.amount && said === 'completed') {
      changes.push({ after: withFact(newMovement('capture', fact.amount, now), fact, said) });
    }
  }

  for (const fact of statement.refunds) {
    const known = match(fact.id, fact.reference) ?? placeRefund(changes, fact, now);
    if (!known) continue;
    // Money that has been counted as gone stays so while its refund is pending, so that it is told once.
    const isCounted = known.isRestatement && fact.status === 'pending';
    const row = withFact(known.after, fact, isCounted ? 'completed' : fact.status);
    known.after = {
      ...row,
      ...(isCounted && { isUnconfirmed: true }),
      type: fact.isReversal && !row.request ? 'reversal' : row.type,
      captureId: row.captureId ?? fact.captureId ?? null,
    };
  }
  for (const capture of statement.captures) inferRefunds(changes, capture, now);

  const { movementId } = statement.answers ?? {};
  for (const change of changes.filter(({ after }) => isUnanswered(after))) {
    const row = change.after;
    if (movementId && row.documentId === movementId) {
      // An answer whose money belongs to another row must not count it a second time.
      const isCounted = isPayback(row)
        ? statement.refunds.length > 0
        : isCapture(row) && statement.captures.length > 0;
      const error = isCounted ? RECORDED_APART : null;
      change.after = { ...row, state: error ? 'failed' : 'completed', error };
      change.isRestatement = isCounted;
    } else if (isShownBy(row, statement.hold, hold)) change.after = { ...row, state: 'completed' };
  }

  return {
    rows: changes.map(({ after }) => after),
    changes: changes.filter(
      ({ before, after }) => JSON.stringify(before) !== JSON.stringify(after),
    ),
  };
}
