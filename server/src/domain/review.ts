import { describeMoney, judgeMovements, type Verdict } from './balance';
import { CLOSED, isDone, isOpen, isTaken, sumOf, type MovementFields } from './movement';
import { amountOf, type PaymentRecord } from './payment';

/** Takes the provider's amount as the payment's. Nothing when no money has arrived. */
export function accepted(
  payment: PaymentRecord,
  rows: MovementFields[],
  now: number,
): Verdict | undefined {
  const taken = rows.filter(isTaken);
  const [first] = taken;
  if (!first) return undefined;
  const adopted = {
    amountMinor: sumOf(taken),
    currency: first.currency,
    cart: payment.cart && { currency: payment.currency, ...payment.cart },
    // Whoever accepts an item that was sold out finds one outside the counted stock.
    stock: payment.stock === 'released' ? ('closed' as const) : payment.stock,
    reason: null,
  };
  const { changes } = judgeMovements({ ...payment, ...adopted }, { rows }, now);
  return {
    changes: { ...adopted, ...changes },
    reported: describeMoney(amountOf({ ...payment, ...adopted })),
  };
}

/** Ends all that is open of a payment whose account is out of reach. Money that has arrived stays. */
export function closed(payment: PaymentRecord, stored: MovementFields[], now: number): Verdict {
  const changes = stored.filter(isOpen).map((before) => ({
    before,
    after: isDone(before)
      ? { ...before, isUnconfirmed: null }
      : { ...before, state: 'failed' as const, error: CLOSED },
    isRestatement: true,
  }));
  const rows = stored.map((row) => changes.find(({ before }) => before === row)?.after ?? row);
  const hold = payment.hold && { ...payment.hold, status: 'voided' as const };
  const verdict = judgeMovements({ ...payment, hold, reason: null }, { rows, changes }, now);
  return { ...verdict, reach: 'closed', nextCheck: null };
}
