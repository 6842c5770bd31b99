import { toDecimal, type Money } from '../../../contracts/money';
import type { ShippingAddress } from '../../../contracts/payments';
import type { Interval } from '../../../contracts/storefront';
import type {
  Subscription,
  SubscriptionState,
  SubscriptionSummary,
} from '../../../contracts/subscriptions';
import { nameOf, type CatalogPrice } from './catalog';
import { digest } from './digest';
import type { Followed, Origin } from './followed';
import type { Capture, Payer } from './outcome';
import { addMonths, type Bought } from './paid-time';
import { DAY_MS } from './revenue';

/** A copy of a recurring price, which later changes to the catalog do not touch. */
export interface Terms extends Bought {
  key: string;
  name: string;
  money: Money;
  interval: Interval;
  intervalCount: number;
  trialDays: number;
  /** Missing in format 1, which asked for no address. */
  needsShipping?: boolean;
}

export interface SubscriptionRecord extends Followed {
  /** As it is shown. `phaseOf` says more, and only `transition` changes it. */
  state: SubscriptionState;
  userId: string;
  providerSubscriptionId: string | null;
  providerPlanId: string | null;
  terms: Terms;
  currency: string;
  /** What it brings in a month; zero until it has been charged. */
  monthlyMinor: number;
  approvalUrl: string | null;
  activatedAt: number | null;
  trialEndsAt: number | null;
  paidThrough: number | null;
  accessUntil: number | null;
  nextBillingAt: number | null;
  /** Held while it can be billed. Its unique index allows a user one for each product. */
  slot: string | null;
  approvalToken: string | null;
  returnUrl: string | null;
  cancelUrl: string | null;
  /** Set when billing waits for the end of time that the user has already paid for. */
  startsAt: number | null;
  /** What comes before the first charge: a trial, or the wait for `startsAt`. */
  opening: (Bought & { until: number }) | null;
  /** What the latest payment, or else the opening, has bought. */
  access: Bought | null;
  /** A change of plan that the owner has not approved yet. */
  change: { terms: Terms; providerPlanId: string; askedAt: number } | null;
  previousTerms: Terms | null;
  lastPaidAt: number | null;
  lastFailedAt: number | null;
  failedCycles: number;
  /** Stores the phases in which it has been given up. */
  isEnding: boolean;
  /** An admin has asked for it to be suspended, and it has not billed since. */
  isSuspendedHere: boolean;
  /** A deletion of its user has begun. */
  isUserInDoubt: boolean;
  /** The end of its access has been announced. */
  hasLapsed: boolean;
}

export interface SubscriptionFacts {
  status: 'unapproved' | 'approved' | 'active' | 'suspended' | 'cancelled' | 'expired';
  planId: string | null;
  /** Whether billing has ever begun. */
  hasStarted: boolean;
  startedAt: number | null;
  nextBillingAt: number | null;
  lastPaidAt: number | null;
  lastFailedAt: number | null;
  failedCycles: number;
  shipTo?: ShippingAddress;
}

export interface Charge {
  capture: Capture & { amount: Money; at: number };
  payer: Payer;
  /** The provider's word for a status that is not understood. */
  oddStatus?: string;
}

export function termsOf(price: CatalogPrice, interval: Interval): Terms {
  const { key, money, intervalCount, trialDays } = price;
  const { id: productId, slug: product, tier, rank, seats, needsShipping } = price.product;
  return {
    key,
    name: nameOf(price),
    money,
    interval,
    intervalCount,
    trialDays,
    productId,
    product,
    tier,
    rank,
    seats,
    needsShipping,
  };
}

export const slotOf = ({ environment }: Origin, userId: string, { productId }: Bought): string =>
  digest(environment, userId, productId);

export const isLive = (state: SubscriptionState): boolean =>
  !['cancelled', 'expired', 'failed'].includes(state);

export type Cycle = Pick<Terms, 'interval' | 'intervalCount'>;

export function addPeriod(from: number, { interval, ...cycle }: Cycle, times = 1): number {
  const intervalCount = cycle.intervalCount * times;
  if (interval === 'day' || interval === 'week')
    return from + intervalCount * (interval === 'week' ? 7 : 1) * DAY_MS;
  return +addMonths(new Date(from), intervalCount * (interval === 'year' ? 12 : 1));
}

const PERIODS_A_YEAR: Record<Interval, number> = { day: 365, week: 52, month: 12, year: 1 };

/** For the overview only, so it may round. */
export const monthlyMinorOf = ({ money, interval, intervalCount }: Terms): number =>
  Math.round((money.minor * PERIODS_A_YEAR[interval]) / intervalCount / 12);

export const blankSubscription = (terms: Terms) =>
  ({
    state: 'created',
    terms,
    currency: terms.money.currency,
    monthlyMinor: 0,
    providerSubscriptionId: null,
    providerPlanId: null,
    approvalUrl: null,
    activatedAt: null,
    trialEndsAt: null,
    paidThrough: null,
    accessUntil: null,
    nextBillingAt: null,
    approvalToken: null,
    startsAt: null,
    opening: null,
    access: null,
    change: null,
    previousTerms: null,
    lastPaidAt: null,
    lastFailedAt: null,
    failedCycles: 0,
    isEnding: false,
    isSuspendedHere: false,
    isUserInDoubt: false,
    hasLapsed: false,
  }) satisfies Partial<SubscriptionRecord>;

type Shown = Pick<
  SubscriptionRecord,
  keyof ReturnType<typeof blankSubscription> | keyof Origin | 'documentId' | 'createdAt'
>;

export function toSubscriptionSummary(record: Shown): SubscriptionSummary {
  const { documentId: id, provider, environment, state, change } = record;
  const { key: price, product, name, tier, money, interval, intervalCount } = record.terms;
  const iso = (time: number | null) => (time === null ? null : new Date(time).toISOString());
  return {
    ...{ id, provider, environment, state, price, product, name, tier, interval, intervalCount },
    approvalUrl:
      state === 'awaiting_approval' || (change && isLive(state)) ? record.approvalUrl : null,
    amount: toDecimal(money),
    currency: money.currency,
    trialEndsAt: iso(record.trialEndsAt),
    paidThrough: iso(record.paidThrough),
    accessUntil: iso(record.accessUntil),
    nextBillingAt: iso(record.nextBillingAt),
    createdAt: record.createdAt.toISOString(),
  };
}

export const toSubscription = (record: SubscriptionRecord): Subscription => ({
  ...toSubscriptionSummary(record),
  providerSubscriptionId: record.providerSubscriptionId,
  userId: record.userId,
});
