import type { Decision } from './followed';
import { boughtBy } from './paid-time';
import type { PaymentRecord } from './payment';
import { BATCH_MS } from './periods';
import { remindedAt, reminderOf } from './reminder';
import { growingWait } from './schedule';
import { canBill, monthlyMinorOf, type SubscriptionRecord } from './subscription';
import type { SubscriptionFacts } from './subscription-facts';
import {
  hasStarted,
  isGivenUp,
  isTooOld,
  isUndecided,
  phaseOf,
  transition,
  type Happening,
} from './subscription-phase';
import { periodsOf } from './subscription-time';
import { DAY_MS, HOUR_MS } from './time';

/** What the charges have bought. One that was refunded in full has bought nothing. */
function standingOf(record: SubscriptionRecord, { payments, heldUntil }: Evidence) {
  const { opening, startsAt } = record;
  const paid = periodsOf(record, payments).filter(({ paidAt }) => paidAt !== null);
  const kept = paid.findLast(({ isKept }) => isKept);
  // The wait for a first charge buys nothing: it lasts while the time that it waits for is kept.
  const opened =
    opening && (startsAt === null ? opening.until : Math.min(opening.until, heldUntil));
  const bought = kept ?? opening;
  // When an upgrade is refunded, the period that it broke into is whole again.
  const isCovered = (kept?.until ?? 0) >= (paid.at(-1)?.until ?? 0);
  return {
    paidThrough: kept?.until ?? (opened || null),
    access: bought && boughtBy(bought),
    lastPaidAt: paid.findLast(({ isGift }) => !isGift)?.paidAt ?? null,
    isLastRefunded: !isCovered || (!kept && opened !== (opening && opening.until)),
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
    case 'paying':
    case 'declined':
      return facts.status;
    case 'cancelled':
      if (!isStarted) return 'withdrawn';
      return facts.openUntil ? 'winding_down' : 'cancelled';
    case 'expired':
      if (isStarted) return 'expired';
      // Then it is the site that has closed its link.
      return record.state === 'cancelled' || phaseOf(record) === 'ending' ? 'withdrawn' : 'lapsed';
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
  const isBehind = facts.isBehind ?? (hasFailed({ ...failures, lastPaidAt }) || isOverdue);
  const said = {
    ...failures,
    ...transition(record, happeningOf(record, facts, isBehind, now)),
    isSuspendedHere: record.isSuspendedHere && facts.status !== 'active',
    activatedAt: record.activatedAt ?? (facts.hasStarted ? now : null),
    openUntil: facts.openUntil ?? null,
    payUrl: facts.payUrl ?? null,
    ...(facts.status === 'paying' && { approvalUrl: null }),
  };
  const judged = {
    ...said,
    ...judgeAccess({ ...record, ...said, nextBillingAt: facts.nextBillingAt }, evidence),
  };
  // Only on the provider's word, so that nobody is told of a charge that they have cancelled there.
  return { ...judged, remindedOf: remindedAt({ ...record, ...judged }, now) };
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
  const { state, checks, nextBillingAt, accessUntil, change, openUntil } = record;

  const isLate = nextBillingAt !== null && nextBillingAt <= now && state === 'active';
  const longest =
    isUndecided(record) || (change && !change.startsAt)
      ? HOUR_MS / 2
      : isOwed || isLate
        ? HOUR_MS
        : state === 'active' || (state === 'cancelled' && !isGivenUp(record))
          ? DAY_MS
          : 6 * HOUR_MS;
  // Someone who turned back at the provider can still go back and approve.
  const mayStart = ['turned_back', 'given_up'].includes(phaseOf(record)) && !isTooOld(record, now);
  const times = [
    canBill(record) || isOwed ? now + growingWait(intervalMs, checks, longest) : null,
    mayStart ? now + HOUR_MS / 2 : null,
    nextBillingAt,
    accessUntil,
    openUntil,
    reminderOf(record)?.from ?? null,
  ].filter((time): time is number => time !== null && time > now);
  return times.length ? Math.min(...times) : null;
}
