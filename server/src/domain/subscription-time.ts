// The time that a subscription's charges, its trial and its free periods have bought.
import { BLANK_GRANT, boughtBy, boughtIn, type Bought, type Grant } from './paid-time';
import { isKept, type PaymentRecord } from './payment';
import type { SubscriptionRecord } from './subscription';

export interface Period extends Bought {
  paymentId: string | null;
  /** When it was charged, and when its money came. */
  at: number;
  paidAt: number | null;
  from: number;
  until: number;
  isKept: boolean;
  isGift?: boolean;
  /** The provider has named it. */
  isStated: boolean;
}

/**
 * Oldest first. A period that the provider has named ends those before it, since their rest has been
 * credited. It does so only while its own money is kept.
 */
export function periodsOf(
  { opening, startsAt, freePeriods }: SubscriptionRecord,
  payments: PaymentRecord[],
): Period[] {
  const periods: Period[] = [];
  for (const payment of payments.toSorted((a, b) => +a.createdAt - +b.createdAt)) {
    const { documentId: paymentId, createdAt, paidAt, coversUntil: until, coversFrom } = payment;
    const product = payment.cart?.lines[0]?.product;
    if (!product || until === null) continue;
    const before = periods.at(-1)?.until ?? (startsAt === null ? opening?.until : 0) ?? 0;
    periods.push({
      ...{ ...boughtIn(product), paymentId, at: +createdAt, paidAt: paidAt && +paidAt, until },
      // Format 1 did not store where a period begins.
      from: coversFrom ?? Math.min(Math.max(+createdAt, before), until),
      isKept: isKept(payment),
      isStated: payment.isPeriodStated,
    });
  }
  for (const free of freePeriods ?? [])
    periods.push({ ...free, paymentId: null, paidAt: free.at, isKept: true, isStated: true });

  // Stripe's times are whole seconds, so two periods can begin in the same.
  periods.sort((a, b) =>
    a.isStated && b.isStated ? a.from - b.from || a.at - b.at : a.until - b.until,
  );
  return periods.map((period, index) => {
    const next = periods.slice(index + 1).find((later) => later.isStated && later.isKept);
    return {
      ...period,
      until: Math.max(Math.min(period.until, next?.from ?? Infinity), period.from),
    };
  });
}

/** A subscription's entries in the ledger of paid time: its trial, and one for each period. */
export function paidTimeOf(record: SubscriptionRecord, payments: PaymentRecord[]): Grant[] {
  const { userId, environment, documentId: subscriptionId, opening, activatedAt } = record;
  const common = { ...BLANK_GRANT, userId, environment, subscriptionId };
  const periods = periodsOf(record, payments);
  // Given days that a later period has overtaken would only hold up the queue.
  const counted = periods.filter(({ paymentId, from, until }) => paymentId || until > from);
  const entries: Grant[] = counted.map((period) => ({
    ...{ ...common, ...boughtBy(period), kind: 'charge', paymentId: period.paymentId },
    ...{ paidAt: new Date(period.at), startsAt: period.from, endsAt: period.until },
  }));
  if (!opening || record.startsAt !== null || activatedAt === null) return entries;
  // Days that were given in mid-life look like a trial too, and are a period of their own.
  const endsAt = Math.min(
    opening.until,
    periods.find(({ isStated }) => isStated)?.from ?? Infinity,
  );
  const startsAt = Math.min(activatedAt, endsAt);
  const trial = { ...boughtBy(opening), paidAt: new Date(startsAt), startsAt, endsAt };
  return [{ ...common, ...trial, kind: 'trial' }, ...entries];
}
