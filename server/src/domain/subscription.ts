import type { Money } from '../../../contracts/money';
import type { Environment } from '../../../contracts/plugin';
import type { Interval } from '../../../contracts/storefront';
import type { SubscriptionState } from '../../../contracts/subscriptions';
import type { Cart, CodeRef } from './cart';
import { nameOf, type CatalogPrice } from './catalog';
import { digest } from './digest';
import type { Followed } from './followed';
import { addMonths, type Bought } from './paid-time';
import { DAY_MS } from './time';
import type { Rules } from './totals';

/** How a subscription's charges come about, as it was when its user agreed to them. */
export interface Billed {
  each: Cart;
  /** Where a code covers only the first. */
  first?: Cart;
  /** The code that covers them all. */
  lasting?: Rules['discount'];
  /** The code of which it holds a use. */
  redeems?: CodeRef;
  /** How long its link may keep a use that others may want. */
  reservedMs?: number;
}

/** A copy of a recurring price, which later changes to the catalog do not touch. */
export interface Terms extends Bought {
  key: string;
  name: string;
  /** Each charge, after any code, shipping and tax. */
  money: Money;
  /** Missing where the charge is just the price. */
  billed?: Billed;
  interval: Interval;
  intervalCount: number;
  trialDays: number;
  /** Missing in format 1, which asked for no address. */
  needsShipping?: boolean;
}

/** A period that the provider counts as paid with no money that it shows: by credit, a coupon or by hand. */
export interface FreePeriod extends Bought {
  from: number;
  until: number;
  at: number;
  /** Days that the merchant has added, and so no renewal. */
  isGift?: boolean;
}

/** A change of plan that waits for its owner, or for `startsAt`. */
export interface PlanChange {
  terms: Terms;
  providerPlanId: string;
  askedAt: number;
  startsAt?: number;
}

export interface SubscriptionRecord extends Followed {
  /** As it is shown. `phaseOf` says more, and only `transition` changes it. */
  state: SubscriptionState;
  userId: string;
  /** Where the provider makes it only once its link is paid, this is the link's id until then. */
  providerSubscriptionId: string | null;
  providerPlanId: string | null;
  providerCustomerId: string | null;
  terms: Terms;
  /** Its user's locale. */
  language: string | null;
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
  /** What comes before the first charge: a trial, or the wait for `startsAt`, which may be an earlier one's trial. */
  opening: (Bought & { until: number; awaitsTrial?: boolean }) | null;
  /** What the latest payment, or else the opening, has bought. */
  access: Bought | null;
  change: PlanChange | null;
  /** One with `startsAt` that a cancellation or another change has displaced. If that comes to nothing, it is put back. */
  shelvedChange: PlanChange | null;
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
  /** As in the facts. While it is set, the subscription keeps its slot and is followed. */
  openUntil: number | null;
  payUrl: string | null;
  /** The facts' mark when its bills were last read. */
  billsMark: string | null;
  freePeriods: FreePeriod[] | null;
  /** The `paidThrough` whose coming has been announced. */
  remindedOf: number | null;
  endedAt: number | null;
  /** What came before this raises no events. */
  importedAt: number | null;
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

export const slotOf = (environment: Environment, userId: string, { productId }: Bought): string =>
  digest(environment, userId, productId);

export const BILLABLE_STATES: SubscriptionState[] = ['active', 'past_due', 'suspended'];

export const isLive = (state: SubscriptionState): boolean =>
  !['cancelled', 'expired', 'failed'].includes(state);

/** Whether money can still be asked of its user, now or by their own doing at the provider. */
export const canBill = ({ state, openUntil }: Pick<SubscriptionRecord, 'state' | 'openUntil'>) =>
  isLive(state) || openUntil !== null;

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
    language: null as string | null,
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
    providerCustomerId: null,
    openUntil: null,
    payUrl: null,
    billsMark: null,
    freePeriods: null,
    shelvedChange: null,
    remindedOf: null,
    endedAt: null,
    importedAt: null,
  }) satisfies Partial<SubscriptionRecord>;
