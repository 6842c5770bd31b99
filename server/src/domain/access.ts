import { FREE_TIER } from '../../../contracts/storefront';
import type { CatalogProduct } from './catalog';
import { boughtBy, joinTime, type Bought, type PaidTime } from './paid-time';

/** Any of the names will do. With both fields, both must hold; with neither, any paid access. */
export interface AccessRule {
  tier?: string | string[];
  /** A product's slug. */
  product?: string | string[];
}

export interface Ranked extends Pick<CatalogProduct, 'id' | 'slug' | 'tier' | 'rank'> {
  /** Then `slug` is that of the product which takes its place. */
  isDeleted?: boolean;
}

/** A user's entries that count, and as much of today's catalog as bears on them. */
export interface Ledger {
  entries: PaidTime[];
  products: Ranked[];
}

/** A subscription that is to be charged at `paidThrough`, and is waited for until `accessUntil`. */
export interface Renewal {
  access: Bought | null;
  paidThrough: number | null;
  accessUntil: number | null;
}

export interface Entitlement extends Bought {
  until: Date;
}

function rankOf(tier: string | null, products: Ranked[]): number | undefined {
  const ranks = products.filter((each) => tier && each.tier === tier).map(({ rank }) => rank);
  return ranks.length ? Math.max(...ranks) : undefined;
}

/** With today's slug, tier and rank. A product that was deleted and made again is known by its slug. */
export function asOfToday<Copy extends Bought>(copy: Copy, products: Ranked[]): Copy {
  const slug = products.find(({ id }) => id === copy.productId)?.slug ?? copy.product;
  const today = products.find((each) => each.slug === slug && !each.isDeleted);
  if (!today)
    return {
      ...copy,
      productId: slug,
      product: slug,
      rank: rankOf(copy.tier, products) ?? copy.rank,
    };
  return { ...copy, productId: today.id, product: today.slug, tier: today.tier, rank: today.rank };
}

export const isSameProduct = (a: Bought, b: Bought, products: Ranked[]): boolean =>
  asOfToday(a, products).productId === asOfToday(b, products).productId;

const runsOf = ({ entries, products }: Ledger) =>
  joinTime(entries.map((entry) => asOfToday(entry, products)));

/** When the time that a user has of a product ends, or has ended. Zero if they never had any. */
export const paidUntil = (ledger: Ledger, product: Bought): number =>
  runsOf(ledger)
    .find((run) => isSameProduct(run, product, ledger.products))
    ?.until.getTime() ?? 0;

/** Whether some time has run out by itself. Only then can a grace period change what a user holds now. */
export const hasLapsed = (ledger: Ledger, now: number): boolean =>
  runsOf(ledger).some(({ until, isEnded }) => !isEnded && +until <= now);

export const hasHadTrial = ({ entries, products }: Ledger, product: Bought): boolean =>
  entries.some((entry) => entry.kind === 'trial' && isSameProduct(entry, product, products));

/** Whether the latest time that a user has of a product is a trial. */
export const isOnTrial = ({ entries, products }: Ledger, product: Bought): boolean =>
  entries.findLast((entry) => isSameProduct(entry, product, products))?.kind === 'trial';

/** What a user holds: one entitlement for each product, highest rank first. */
export function holdingsOf(ledger: Ledger, renewals: Renewal[], now: number): Entitlement[] {
  return runsOf(ledger)
    .map(({ until, isEnded, ...bought }) => {
      // The grace period shows in the date only once it has begun, and only follows time that is kept.
      const graces = (isEnded ? [] : renewals).map(({ access, paidThrough, accessUntil }) =>
        access &&
        isSameProduct(access, bought, ledger.products) &&
        (paidThrough ?? Infinity) <= Math.min(+until, now)
          ? (accessUntil ?? 0)
          : 0,
      );
      return { ...boughtBy(bought), until: new Date(Math.max(+until, ...graces)) };
    })
    .filter(({ until }) => +until > now)
    .sort((a, b) => b.rank - a.rank || +b.until - +a.until);
}

export const tierOf = (held: Entitlement[]): string =>
  held.find(({ tier }) => tier)?.tier ?? FREE_TIER;

/** A name that no product has today still means what was bought under it, so that its holders keep it. */
export function satisfies(
  held: Entitlement[],
  { entries, products }: Ledger,
  rule: AccessRule,
): boolean {
  const bought = entries.filter((entry) =>
    held.some((each) => isSameProduct(each, entry, products)),
  );
  const highest = held.find(({ tier }) => tier)?.rank ?? -Infinity;

  function hasTier(tier: string): boolean {
    if (tier === FREE_TIER || held.some((each) => each.tier === tier)) return true;
    const rank = rankOf(tier, products);
    return rank === undefined ? bought.some((each) => each.tier === tier) : highest > rank;
  }
  const hasProduct = (slug: string): boolean =>
    (products.some((each) => each.slug === slug) ? held : bought).some(
      ({ product }) => product === slug,
    );

  const { tier, product } = rule;
  if (tier === undefined && product === undefined) return held.length > 0;
  return (
    (tier === undefined || [tier].flat().some(hasTier)) &&
    (product === undefined || [product].flat().some(hasProduct))
  );
}
