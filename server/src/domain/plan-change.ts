import { asOfToday, type Ranked } from './access';
import type { SubscriptionRecord, Terms } from './subscription';

/** A higher rank today, or with the same rank a larger charge. */
export function isUpgrade(from: Terms, to: Terms, products: Ranked[]): boolean {
  const rise = asOfToday(to, products).rank - asOfToday(from, products).rank;
  return rise === 0 ? to.money.minor > from.money.minor : rise > 0;
}

/**
 * Whether there is paid time to credit. A provider would also credit a period that was refunded, or
 * never charged, and a refunded upgrade has left its user with another plan than is billed.
 */
export const canProrate = (row: SubscriptionRecord, now: number): boolean =>
  row.lastPaidAt !== null &&
  row.access?.productId === row.terms.productId &&
  row.paidThrough !== null &&
  row.paidThrough > now &&
  row.paidThrough === row.nextBillingAt;
