import { asOfToday, type Ranked } from './access';
import type { PaymentRecord } from './payment';
import type { SubscriptionRecord, Terms } from './subscription';
import { periodsOf } from './subscription-time';

/** A higher rank today, or with the same rank a larger charge. */
export function isUpgrade(from: Terms, to: Terms, products: Ranked[]): boolean {
  const rise = asOfToday(to, products).rank - asOfToday(from, products).rank;
  return rise === 0 ? to.money.minor > from.money.minor : rise > 0;
}

/**
 * Whether the present period is one of this plan whose money was kept. A provider would also credit
 * one that was refunded, or given for nothing.
 */
export function canProrate(
  row: SubscriptionRecord,
  payments: PaymentRecord[],
  now: number,
): boolean {
  const last = periodsOf(row, payments).at(-1);
  const { refundedMinor = 0, amountMinor = 0 } =
    payments.find(({ documentId }) => documentId === last?.paymentId) ?? {};
  return (
    !!last?.isKept &&
    !last.isGift &&
    last.productId === row.terms.productId &&
    last.until > now &&
    last.until === row.nextBillingAt &&
    // A small refund is a gesture, and should not keep anyone from an upgrade.
    2 * refundedMinor <= amountMinor
  );
}

/** Whether a later period has had the rest of this payment's credited to it. */
export const wasCredited = (
  row: SubscriptionRecord,
  payments: PaymentRecord[],
  id: string,
): boolean =>
  periodsOf(row, payments).some(
    ({ paymentId, until }) =>
      paymentId === id &&
      until < (payments.find(({ documentId }) => documentId === id)?.coversUntil ?? 0),
  );
