import { toDecimal } from '../../../contracts/money';
import type { Subscription, SubscriptionSummary } from '../../../contracts/subscriptions';
import { asOfToday, isSameProduct, type Ranked } from './access';
import type { Origin } from './followed';
import { isLive, type blankSubscription, type SubscriptionRecord } from './subscription';
import { firstChargeOf } from './subscription-charge';
import { iso } from './time';

type Shown = Pick<
  SubscriptionRecord,
  keyof ReturnType<typeof blankSubscription> | keyof Origin | 'documentId' | 'createdAt'
>;

export const canReactivate = (record: Shown): boolean =>
  record.state === 'cancelled' && record.accessUntil !== null && !record.hasLapsed;

export function toSubscriptionSummary(record: Shown): SubscriptionSummary {
  const { documentId: id, provider, environment, state, change } = record;
  const { key: price, product, name, tier, money, interval, intervalCount, billed } = record.terms;
  const first = firstChargeOf(record.terms);
  return {
    ...{ id, provider, environment, state, price, product, name, tier, interval, intervalCount },
    approvalUrl:
      state === 'awaiting_approval' || (change && !change.startsAt && isLive(state))
        ? record.approvalUrl
        : null,
    amount: toDecimal(money),
    firstAmount: first ? toDecimal(first) : null,
    code: (billed?.first ?? billed?.each)?.code?.code ?? null,
    currency: money.currency,
    trialEndsAt: iso(record.trialEndsAt),
    paidThrough: iso(record.paidThrough),
    accessUntil: iso(record.accessUntil),
    nextBillingAt: iso(record.nextBillingAt),
    payUrl: isLive(state) ? record.payUrl : null,
    nextPlan: change && {
      price: change.terms.key,
      name: change.terms.name,
      amount: toDecimal(change.terms.money),
      interval: change.terms.interval,
      intervalCount: change.terms.intervalCount,
      startsAt: iso(change.startsAt ?? null),
    },
    canReactivate: canReactivate(record),
    createdAt: record.createdAt.toISOString(),
  };
}

/** Whether another of its user's subscriptions now runs for its product. */
export const isReplaced = (
  record: SubscriptionRecord,
  own: SubscriptionRecord[],
  products: Ranked[],
): boolean =>
  !isLive(record.state) &&
  own.some(
    ({ state, activatedAt, terms }) =>
      isLive(state) && activatedAt !== null && isSameProduct(terms, record.terms, products),
  );

/** One of a user's `own`, under the names that their access has today. */
export const toOwnSummary = (
  record: SubscriptionRecord,
  own: SubscriptionRecord[],
  products: Ranked[],
): SubscriptionSummary => ({
  ...toSubscriptionSummary({ ...record, terms: asOfToday(record.terms, products) }),
  canReactivate: canReactivate(record) && !isReplaced(record, own, products),
});

export const toSubscription = (record: SubscriptionRecord): Subscription => ({
  ...toSubscriptionSummary(record),
  providerSubscriptionId: record.providerSubscriptionId,
  userId: record.userId,
});
