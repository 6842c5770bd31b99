import { sameMoney } from '../../../contracts/money';
import type { Bought } from './access';
import type { Decision } from './followed';
import { KEPT_STATES, type PaymentRecord } from './payment';
import { DAY_MS } from './revenue';
import { growingWait } from './schedule';
import {
  addPeriod,
  boughtBy,
  isLive,
  monthlyMinorOf,
  type Charge,
  type SubscriptionFacts,
  type SubscriptionRecord,
  type Terms,
} from './subscription';
import {
  hasStarted,
  isGivenUp,
  isTooOld,
  isUndecided,
  phaseOf,
  transition,
  type Happening,
} from './subscription-phase';

// PayPal bills in a daily batch, so a charge comes up to a day from its date.
const BATCH_MS = DAY_MS;
// A run that began on the 31st is up to three days longer than a month from the 28th.
const MONTH_END_MS = 3 * DAY_MS;
const HOUR_MS = 3_600_000;

/** A charge that was made just before a change of plan, and seen just after, is the old plan's. */
export function termsOfCharge(
  { terms, previousTerms }: SubscriptionRecord,
  { capture }: Charge,
): Terms {
  const isOld =
    previousTerms &&
    sameMoney(previousTerms.money, capture.amount) &&
    !sameMoney(terms.money, capture.amount);
  return isOld ? previousTerms : terms;
}

/**
 * Until when a charge pays. The provider's next billing time is best, but it vanishes on cancelling
 * and moves on after a failed cycle. A retry that succeeds late pays for the period that was due.
 */
export function coveredUntil(
  at: number,
  terms: Terms,
  dueAt: number | null,
  nextBillingAt: number | null,
): number {
  const whole = addPeriod(at, terms);
  const slack =
    terms.interval === 'day' || terms.interval === 'week' ? BATCH_MS / 2 : MONTH_END_MS + BATCH_MS;
  if (nextBillingAt !== null && nextBillingAt > at && nextBillingAt <= whole + slack)
    return nextBillingAt;
  const fromDue = dueAt === null ? 0 : addPeriod(dueAt, terms);
  return dueAt !== null && dueAt < at && fromDue > at + BATCH_MS ? fromDue : whole;
}

export function openingOf(
  record: SubscriptionRecord,
  facts: SubscriptionFacts,
  now: number,
): SubscriptionRecord['opening'] {
  const { terms, startsAt } = record;
  if (record.activatedAt !== null || !facts.hasStarted) return record.opening;
  if (startsAt !== null) return { ...boughtBy(terms), until: startsAt };
  if (!terms.trialDays) return null;
  const period = { ...terms, interval: 'day' as const, intervalCount: terms.trialDays };
  return {
    ...boughtBy(terms),
    until: coveredUntil(facts.startedAt ?? now, period, null, facts.nextBillingAt),
  };
}

function boughtIn({ cart }: PaymentRecord): Bought | null {
  const product = cart?.lines[0]?.product;
  return product ? boughtBy({ ...product, productId: product.id, product: product.slug }) : null;
}

/** What the charges have bought. One that was refunded in full has bought nothing. */
function standingOf(opening: SubscriptionRecord['opening'], payments: PaymentRecord[]) {
  const paid = payments
    .filter(({ paidAt }) => paidAt)
    .sort((a, b) => (a.coversUntil ?? 0) - (b.coversUntil ?? 0));
  const kept = paid.findLast(({ state }) => KEPT_STATES.includes(state));
  return {
    paidThrough: kept?.coversUntil ?? opening?.until ?? null,
    access: (kept && boughtIn(kept)) ?? (opening && boughtBy(opening)),
    lastPaidAt: paid.at(-1)?.paidAt?.getTime() ?? null,
    isLastRefunded: paid.at(-1) !== kept,
  };
}

type Changes = Decision<SubscriptionRecord>['changes'];

export interface BillingRules {
  now: number;
  graceMs: number;
}

// PayPal says ACTIVE while renewals fail.
const hasFailed = (
  record: Pick<SubscriptionRecord, 'failedCycles' | 'lastFailedAt' | 'lastPaidAt'>,
): boolean => record.failedCycles > 0 || (record.lastFailedAt ?? 0) > (record.lastPaidAt ?? 0);

function happeningOf(
  record: SubscriptionRecord,
  facts: SubscriptionFacts,
  isBehind: boolean,
  now: number,
): Happening {
  const isStarted = hasStarted(record) || facts.hasStarted;
  switch (facts.status) {
    case 'active':
      return isBehind ? 'failing' : 'billing';
    case 'suspended':
      return 'suspended';
    case 'cancelled':
      return isStarted ? 'cancelled' : 'withdrawn';
    case 'expired':
      return isStarted ? 'expired' : 'lapsed';
    case 'approved':
      return 'waiting';
    case 'unapproved':
      return isTooOld(record, now) && !isGivenUp(record) ? 'too_old' : 'waiting';
  }
}

/** What a subscription is, given its payments and what the provider says. */
export function judgeSubscription(
  record: SubscriptionRecord,
  facts: SubscriptionFacts,
  payments: PaymentRecord[],
  rules: BillingRules,
): Changes {
  const { now } = rules;
  const opening = openingOf(record, facts, now);
  const { isLastRefunded, paidThrough, lastPaidAt } = standingOf(opening, payments);
  const failures = {
    failedCycles: facts.failedCycles,
    lastFailedAt: facts.lastFailedAt ?? record.lastFailedAt,
  };
  const isOverdue = !isLastRefunded && paidThrough !== null && now > paidThrough + BATCH_MS;
  const isBehind = hasFailed({ ...failures, lastPaidAt }) || isOverdue;
  const said = {
    ...failures,
    ...transition(record, happeningOf(record, facts, isBehind, now)),
    opening,
    activatedAt: record.activatedAt ?? (facts.hasStarted ? now : null),
  };
  return {
    ...said,
    ...judgeAccess({ ...record, ...said, nextBillingAt: facts.nextBillingAt }, payments, rules),
  };
}

/** What its payments and the passing of time make of a subscription, with no word from the provider. */
export function judgeAccess(
  record: SubscriptionRecord,
  payments: PaymentRecord[],
  { now, graceMs }: BillingRules,
): Changes {
  const { state, opening, nextBillingAt } = record;
  const { isLastRefunded, ...standing } = standingOf(opening, payments);
  const { paidThrough, lastPaidAt } = standing;
  const expectsRenewal =
    state === 'active' ||
    state === 'past_due' ||
    (state === 'suspended' && hasFailed({ ...record, lastPaidAt }));
  const accessUntil =
    paidThrough === null ? null : paidThrough + (expectsRenewal && !isLastRefunded ? graceMs : 0);
  return {
    ...standing,
    accessUntil,
    trialEndsAt: record.startsAt === null ? (opening?.until ?? null) : null,
    nextBillingAt: state === 'active' || state === 'past_due' ? nextBillingAt : null,
    monthlyMinor: lastPaidAt === null ? 0 : monthlyMinorOf(record.terms),
    hasLapsed: accessUntil !== null ? now >= accessUntil : lastPaidAt !== null,
  };
}

/** When the provider is to be asked next. `isOwed` when this check got no whole answer. */
export function nextSubscriptionCheck(
  record: SubscriptionRecord,
  now: number,
  intervalMs: number,
  isOwed: boolean,
): number | null {
  const { state, checks, nextBillingAt, accessUntil, change } = record;

  const isLate = nextBillingAt !== null && nextBillingAt <= now && state === 'active';
  const longest =
    isUndecided(record) || change
      ? HOUR_MS / 2
      : isOwed || isLate
        ? HOUR_MS
        : state === 'active'
          ? DAY_MS
          : 6 * HOUR_MS;
  // Someone who turned back at the provider can still go back and approve.
  const mayStart = ['turned_back', 'given_up'].includes(phaseOf(record)) && !isTooOld(record, now);
  const times = [
    isLive(state) || isOwed ? now + growingWait(intervalMs, checks, longest) : null,
    mayStart ? now + HOUR_MS / 2 : null,
    nextBillingAt,
    accessUntil,
  ].filter((time): time is number => time !== null && time > now);
  return times.length ? Math.min(...times) : null;
}
