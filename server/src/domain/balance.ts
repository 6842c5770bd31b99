import { sameMoney, toDecimal, type Money } from '../../../contracts/money';
import type { PaymentState } from '../../../contracts/payments';
import type { Decision } from './followed';
import { isUnlisted, nextLookAt, REFUND_UNLISTED } from './inferred';
import { mergeStatement } from './merge';
import {
  isCapture,
  isDone,
  isOpen,
  isPayback,
  isTaken,
  isUnanswered,
  moneyOf,
  sumOf,
  type MovementChange,
  type MovementFields,
} from './movement';
import type { Hold, Statement } from './outcome';
import { amountOf, type PaymentRecord } from './payment';
import { OUT_OF_STOCK } from './stock';

export interface Verdict extends Decision<PaymentRecord> {
  movements?: MovementChange[];
  /** The provider's amount, when it is not the record's. */
  reported?: string;
}

export const withChanges = <Judged extends Verdict>(
  verdict: Judged,
  more: Verdict['changes'],
): Judged => ({
  ...verdict,
  changes: { ...verdict.changes, ...more },
});

export const describeMoney = (money: Money): string => `${toDecimal(money)} ${money.currency}`;

const NO_HOLD = {
  id: '',
  firstId: '',
  status: 'open',
  amount: null,
  expiresAt: null,
  guaranteedUntil: null,
} as const;

/** A hold that has ended stays ended, and a stale answer does not undo a reauthorization. */
function mergeHold(known: Hold | null, said: Partial<Hold> | undefined): Hold | null {
  if (!said) return known;
  const hasEnded = known !== null && known.status !== 'open' && known.status !== 'pending';
  const isOlder = (said.guaranteedUntil ?? Infinity) < (known?.guaranteedUntil ?? 0);
  const merged =
    isOlder && known
      ? { ...known, status: said.status ?? known.status }
      : { ...NO_HOLD, ...known, ...said };
  return {
    ...merged,
    firstId: known?.firstId ?? merged.firstId,
    status: hasEnded ? known.status : merged.status,
  };
}

/** The provider's figure, if it is not the payment's. Null stands for one that cannot be read. */
function difference(payment: PaymentRecord, hold: Hold | null, amounts: (Money | null)[]) {
  const foreign = amounts.find((amount) => amount?.currency !== payment.currency);
  if (foreign !== undefined) return foreign;
  const total = {
    ...amountOf(payment),
    minor: amounts.reduce((sum, each) => sum + (each?.minor ?? 0), 0),
  };
  if (total.minor > payment.amountMinor) return total;
  if (total.minor === payment.amountMinor) return undefined;
  if (hold)
    return hold.amount && sameMoney(hold.amount, amountOf(payment)) ? undefined : hold.amount;
  return amounts.length ? total : undefined;
}

function stateWithoutMoney(payment: PaymentRecord, hold: Hold | null, now: number): PaymentState {
  // It was paid, and the provider now says that it was not.
  if (payment.paidAt) return 'needs_review';
  if (hold?.status !== 'voided') return 'failed';
  return payment.state === 'voided' || now < (hold.expiresAt ?? Infinity) ? 'voided' : 'expired';
}

function totalsOf(payment: PaymentRecord, rows: MovementFields[]) {
  const own = rows.filter((row) => isDone(row) && row.currency === payment.currency);
  const captures = own.filter(isCapture);
  const sum = (field: 'feeMinor' | 'netMinor') =>
    captures.length && captures.every((row) => row[field] !== null)
      ? captures.reduce((total, row) => total + (row[field] ?? 0), 0)
      : null;
  return {
    capturedMinor: sumOf(captures),
    refundedMinor: sumOf(own.filter(isPayback)),
    feeMinor: sum('feeMinor'),
    netMinor: sum('netMinor'),
    openMovements: rows.filter(isOpen).length,
  };
}

type Said = Partial<Statement> & { reason?: string };

/** What a payment is, given its movements, and what the provider has just said if it was asked. */
export function judgeMovements(
  payment: PaymentRecord,
  { rows, changes: movements = [] }: { rows: MovementFields[]; changes?: MovementChange[] },
  now: number,
  { captures = [], ...said }: Said = {},
): Verdict {
  // A hold that was closed here, out of the provider's reach, has not ended for good.
  const isReopened = payment.reach === 'closed' && said.hold?.status;
  const hold = mergeHold(
    isReopened && payment.hold ? { ...payment.hold, status: 'open' } : payment.hold,
    said.hold,
  );
  const taken = rows.filter(isTaken);
  const returned = rows.filter((row) => isPayback(row) && isDone(row));
  const unsettled = captures.filter(
    ({ id, status }) => status !== 'declined' && !taken.some(({ providerId }) => providerId === id),
  );
  const differs = difference(payment, hold, [
    ...taken.map(moneyOf),
    ...unsettled.map(({ amount }) => amount),
  ]);
  const isAllBack = taken.length > 0 && sumOf(returned) >= sumOf(taken);
  const isHeld = hold?.status === 'open';
  // Stock that comes free later does not decide for the admin.
  const isSoldOut =
    payment.state === 'needs_review' && payment.reason === OUT_OF_STOCK && taken.length > 0;

  function stateNow(): PaymentState {
    if (isAllBack && !isHeld)
      return returned.some(({ type }) => type === 'reversal') ? 'reversed' : 'refunded';
    if (differs !== undefined && (taken.length > 0 || hold?.status !== 'voided'))
      return 'needs_review';
    if (isSoldOut || captures.some(({ status }) => status === 'unknown')) return 'needs_review';
    if (isHeld) return 'authorized';
    const isUnderWay =
      unsettled.length > 0 || rows.some((row) => isCapture(row) && row.state === 'pending');
    // A hold that was captured, with no capture shown yet, is no failure.
    const isUnreported = hold?.status === 'captured' && captures.length + taken.length === 0;
    if (isUnderWay || isUnreported || hold?.status === 'pending') return 'pending';
    if (taken.length === 0) return stateWithoutMoney(payment, hold, now);
    return returned.length ? 'partially_refunded' : 'completed';
  }

  const state = stateNow();
  const isMismatch = state === 'needs_review' && differs !== undefined;
  // Money that went back without ever having been accepted is never fulfilled.
  const wasRejected =
    differs !== undefined ||
    payment.capturedMinor > 0 ||
    ['needs_review', 'refunded', 'reversed'].includes(payment.state);
  const isPaidNow =
    state === 'completed' ||
    state === 'partially_refunded' ||
    (isAllBack && !isHeld && !wasRejected);
  const paidAt =
    payment.providerOrderId && payment.kind !== 'import' ? now : (taken[0]?.occurredAt ?? now);
  const { payer, shipTo } = payment.erasedAt ? { payer: null, shipTo: null } : said;
  const isShort = !isAllBack && isUnlisted(payment.reason === REFUND_UNLISTED, rows, captures);
  const reason = isSoldOut ? OUT_OF_STOCK : isShort ? REFUND_UNLISTED : (said.reason ?? null);
  const wantsRestock = movements.some(
    ({ before, after }) => after.request?.restock && isDone(after) && before?.state !== 'completed',
  );

  const nextLook = rows.some(isOpen) || isHeld ? undefined : nextLookAt(rows, now);

  return {
    ...(nextLook && { nextCheck: nextLook }),
    movements,
    reported: isMismatch && differs ? describeMoney(differs) : undefined,
    changes: {
      ...totalsOf(payment, rows),
      state,
      hold,
      reason: isMismatch ? 'AMOUNT_DIFFERS' : reason,
      providerCaptureId: taken[0]?.providerId ?? captures.at(-1)?.id ?? payment.providerCaptureId,
      paidAt: payment.paidAt ?? (isPaidNow ? new Date(paidAt) : null),
      ...(payer && { payerId: payer.id, payerName: payer.name, payerEmail: payer.email }),
      ...(shipTo && { shippingAddress: shipTo }),
      ...(payment.cart?.place && {
        reportedCountry:
          said.payer?.country ?? payment.reportedCountry ?? said.shipTo?.country ?? null,
      }),
      ...(wantsRestock && payment.stock === 'taken' && { stock: 'closed' as const }),
    },
  };
}

export const judgeStatement = (
  payment: PaymentRecord,
  statement: Statement & Said,
  stored: MovementFields[],
  now: number,
): Verdict =>
  judgeMovements(payment, mergeStatement(stored, statement, now, payment.hold), now, statement);

export function failRequest(
  payment: PaymentRecord,
  { movementId, error }: { movementId: string; error: string },
  stored: MovementFields[],
  now: number,
): Verdict {
  const changes = stored
    .filter((row) => row.documentId === movementId && isUnanswered(row))
    .map((before) => ({ before, after: { ...before, state: 'failed' as const, error } }));
  const rows = stored.map((row) => changes.find(({ before }) => before === row)?.after ?? row);
  return judgeMovements(payment, { rows, changes }, now);
}
