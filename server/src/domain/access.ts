import { FREE_TIER } from '../../../contracts/storefront';

/** Calendar months in UTC. A day that the month lacks becomes its last. */
export function addMonths(from: Date, months: number): Date {
  const date = new Date(from);
  date.setUTCMonth(from.getUTCMonth() + months + 1, 0);
  date.setUTCDate(Math.min(from.getUTCDate(), date.getUTCDate()));
  return date;
}

export interface Bought {
  productId: string;
  product: string;
  tier: string | null;
  rank: number;
  seats: number | null;
}

export interface Term extends Bought {
  months: number;
  paidAt: Date;
}

export interface Entitlement extends Bought {
  until: Date;
}

// A thousand years, which keeps any number of purchases a valid date.
const MAX_RUN_MONTHS = 12_000;

/**
 * One entitlement for each product. A term that is bought before the last has ended follows it, and
 * is counted from the first day of the run, so that the end does not creep back from the 31st.
 */
export function joinTerms(terms: Term[]): Entitlement[] {
  const runs = new Map<string, Entitlement & { start: Date; months: number }>();
  for (const { paidAt, ...term } of terms.toSorted((a, b) => +a.paidAt - +b.paidAt)) {
    const last = runs.get(term.productId);
    const run = last && last.until > paidAt ? last : { start: paidAt, months: 0 };
    const months = Math.min(run.months + term.months, MAX_RUN_MONTHS);
    runs.set(term.productId, {
      ...term,
      start: run.start,
      months,
      until: addMonths(run.start, months),
    });
  }
  return [...runs.values()].map(({ start, months, ...entitlement }) => entitlement);
}

/** Those that have not ended, one for each product, highest rank first. */
export function inForce(entitlements: Entitlement[], now: number): Entitlement[] {
  const byEnd = entitlements
    .filter(({ until }) => +until > now)
    .sort((a, b) => +a.until - +b.until);
  const longest = new Map(byEnd.map((each) => [each.productId, each]));
  return [...longest.values()].sort((a, b) => b.rank - a.rank || +b.until - +a.until);
}

export const tierOf = (current: Entitlement[]): string =>
  current.find(({ tier }) => tier)?.tier ?? FREE_TIER;
