import type { Decision } from './followed';
import { boughtBy, boughtIn } from './paid-time';
import { KEPT_STATES, type PaymentRecord } from './payment';
import { BATCH_MS } from './periods';
import { DAY_MS } from './revenue';
import { growingWait } from './schedule';
import {
  isLive,
  monthlyMinorOf,
  type SubscriptionFacts,
  type SubscriptionRecord,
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

const HOUR_MS = 3_600_000;

/** What the charges have bought. One that was refunded in full has bought nothing. */
function standingOf(
  { opening, startsAt }: Pick<SubscriptionRecord, 'opening' | 'startsAt'>,
  { payments, heldUntil }: Evidence,
) {
  const paid = payments
    .filter(({ paidAt }) => paidAt)
    .sort((a, b) => (a.coversUntil ?? 0) - (b.coversUntil ?? 0));
  const kept = paid.findLast(({ state }) => KEPT_STATES.includes(state));
  const product = kept?.cart?.lines[0]?.product;
  // The wait for a first charge buys nothing: it lasts while the time that it waits for is kept.
  const opened =
    opening && (startsAt === null ? opening.until : Math.min(opening.until, heldUntil));
  return {
    paidThrough: kept?.coversUntil ?? (opened || null),
    access: product ? boughtIn(product) : opening && boughtBy(opening),
    lastPaidAt: paid.at(-1)?.paidAt?.getTime() ?? null,
    isLastRefunded: paid.at(-1) !== kept || (!kept && opened !== (opening && opening.until)),
  };
}

type Changes = Decision<SubscriptionRecord>['changes'];

/** All that a subscription is judged by, besides the provider's word. */
export interface Evidence {
  payments: PaymentRecord[];
  /** For one with `startsAt`: the end of the time that its user has of the product. */
  heldUntil: number;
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
  evidence: Evidence,
): Changes {
  const { now } = evidence;
  const { isLastRefunded, paidThrough, lastPaidAt } = standingOf(record, evidence);
  const failures = {
    failedCycles: facts.failedCycles,
    lastFailedAt: facts.lastFailedAt ?? record.lastFailedAt,
  };
  const isOverdue = !isLastRefunded && paidThrough !== null && now > paidThrough + BATCH_MS;
  const isBehind = hasFailed({ ...failures, lastPaidAt }) || isOverdue;
  const said = {
    ...failures,
    ...transition(record, happeningOf(record, facts, isBehind, now)),
    isSuspendedHere: record.isSuspendedHere && facts.status !== 'active',
    activatedAt: record.activatedAt ?? (facts.hasStarted ? now : null),
  };
  return {
    ...said,
    ...judgeAccess({ ...record, ...said, nextBillingAt: facts.nextBillingAt }, evidence),
  };
}

/** What its payments and the passing of time make of a subscription, with no word from the provider. */
export function judgeAccess(record: SubscriptionRecord, evidence: Evidence): Changes {
  const [{ state, opening, nextBillingAt }, { now, graceMs }] = [record, evidence];
  const { isLastRefunded, ...standing } = standingOf(record, evidence);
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
    hasLapsed: accessUntil !== null ? now >= accessUntil : lastPaidAt !== null || opening !== null,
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
