import { describeMoney, judgeMovements, type Verdict } from './balance';
import { isCapture, isDone, sumOf, type MovementFields } from './movement';
import { amountOf, type PaymentRecord } from './payment';

/** Takes the provider's amount as the payment's. Nothing when no money has arrived. */
export function accepted(
  payment: PaymentRecord,
  rows: MovementFields[],
  now: number,
): Verdict | undefined {
  const taken = rows.filter((row) => isCapture(row) && isDone(row));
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
