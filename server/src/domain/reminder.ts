import { addPeriod, type SubscriptionRecord } from './subscription';
import { DAY_MS } from './time';

const TRIAL_NOTICE_MS = 3 * DAY_MS;
const RENEWAL_NOTICE_MS = 30 * DAY_MS;
const ABOUT_A_YEAR_MS = 350 * DAY_MS;

export interface Reminder {
  name: 'trial_ending' | 'renewal_coming';
  /** When it is due, and the time of the charge that it tells of. */
  from: number;
  until: number;
}

/** The coming charge that its user may have forgotten: the first after a trial, or one after a year. */
export function reminderOf(record: SubscriptionRecord): Reminder | undefined {
  const {
    state,
    paidThrough: until,
    trialEndsAt,
    activatedAt,
    lastPaidAt,
    opening,
    terms,
  } = record;
  if (state !== 'active' || until === null || activatedAt === null) return undefined;
  if (until === trialEndsAt || (opening?.awaitsTrial && until === opening.until)) {
    const notice = Math.min(TRIAL_NOTICE_MS, (terms.trialDays * DAY_MS) / 2 || Infinity);
    const from = until - notice;
    return from > (record.importedAt ?? 0) ? { name: 'trial_ending', from, until } : undefined;
  }
  const from = until - RENEWAL_NOTICE_MS;
  // After a change of plan, the period that ends may be the long one.
  const isYearly = Math.max(addPeriod(0, terms), until - (lastPaidAt ?? until)) >= ABOUT_A_YEAR_MS;
  // Whoever has only just subscribed knows of it.
  return isYearly && from > activatedAt ? { name: 'renewal_coming', from, until } : undefined;
}

/** The `remindedOf` that holds at this time. */
export function remindedAt(record: SubscriptionRecord, now: number): number | null {
  const reminder = reminderOf(record);
  return reminder && now >= reminder.from && now < reminder.until
    ? reminder.until
    : record.remindedOf;
}
