import { sameMoney } from '../../../contracts/money';
import { boughtBy } from './paid-time';
import { addPeriod, type Cycle, type SubscriptionRecord, type Terms } from './subscription';
import type { Charge, SubscriptionFacts } from './subscription-facts';
import { DAY_MS } from './time';

/** PayPal bills in a daily batch, so a charge comes up to a day from its date. */
export const BATCH_MS = DAY_MS;
// A run that began on the 31st is up to three days longer than a month from the 28th.
const MONTH_END_MS = 3 * DAY_MS;
// A failed charge is tried twice more, five days apart.
const RETRIES_MS = 10 * DAY_MS + BATCH_MS;

/** How far a period's end can be from a whole period after its charge. */
const slackOf = ({ interval }: Cycle): number =>
  interval === 'day' || interval === 'week' ? BATCH_MS / 2 : MONTH_END_MS + BATCH_MS;

/** A day, or half of a period that is shorter than two. */
const batchOf = (from: number, until: number): number => Math.min(BATCH_MS, (until - from) / 2);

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

/** Whether a charge at `at` can pay until then. Just after activation, PayPal may give the present. */
function canCover(at: number, cycle: Cycle, until: number | null): until is number {
  const whole = addPeriod(at, cycle);
  return until !== null && until > at + batchOf(at, whole) && until <= whole + slackOf(cycle);
}

/**
 * Until when a charge pays. The provider's next billing time is best, but it vanishes on cancelling
 * and moves on after a failed cycle. A retry that succeeds late pays for the period that was due.
 */
export function coveredUntil(
  at: number,
  cycle: Cycle,
  dueAt: number | null,
  nextBillingAt: number | null,
): number {
  if (canCover(at, cycle, nextBillingAt)) return nextBillingAt;
  const whole = addPeriod(at, cycle);
  const latest = at + batchOf(at, whole);
  if (dueAt === null || dueAt > latest) return whole;
  let missed = 0;
  while (addPeriod(dueAt, cycle, missed + 1) <= latest) missed++;
  const [due, end] = [addPeriod(dueAt, cycle, missed), addPeriod(dueAt, cycle, missed + 1)];
  if (at - due <= slackOf(cycle)) return Math.max(end, whole);
  return missed === 0 || at - due <= RETRIES_MS ? end : whole;
}

/** Since when a charge pays: from the end of the period before it, unless some were missed. */
export function coveredFrom(at: number, cycle: Cycle, dueAt: number | null, until: number): number {
  const from = addPeriod(until, cycle, -1);
  if (dueAt !== null && dueAt >= from - slackOf(cycle) && dueAt < until) return dueAt;
  return Math.abs(at - from) <= slackOf(cycle) ? at : from;
}

/** Until the first charge, a trial's end follows the provider's word, if that can be true. */
export function openingOf(
  record: SubscriptionRecord,
  facts: SubscriptionFacts,
  now: number,
): SubscriptionRecord['opening'] {
  const { terms, startsAt, opening, activatedAt } = record;
  const { trialEndsAt } = facts;
  const isNew = activatedAt === null && facts.hasStarted;
  if (startsAt !== null) return isNew ? { ...boughtBy(terms), until: startsAt } : opening;
  if (!(isNew || (opening && record.lastPaidAt === null))) return opening;
  if (trialEndsAt) return { ...boughtBy(opening ?? terms), until: trialEndsAt };
  if (!terms.trialDays || facts.billsMark) return opening;
  const from = facts.startedAt ?? activatedAt ?? now;
  const whole = from + terms.trialDays * DAY_MS;
  const until = [facts.nextBillingAt, opening?.until].find(
    (end) => end && end >= whole - batchOf(from, whole) && end <= whole + BATCH_MS / 2,
  );
  return { ...boughtBy(opening ?? terms), until: until ?? whole };
}
