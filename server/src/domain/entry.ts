// An entry has a row for each locale, draft and published. This says what they make of its sale.
import type { EntryRef, Sale } from '../../../contracts/sale';
import type { Cart } from './cart';

export interface Version {
  rowId: number;
  documentId: string;
  isDraft: boolean;
  locale: string | null;
  /** As it is stored. */
  sale: unknown;
  title: string | null;
}

const KNOWN = ['amount', 'currency', 'tier', 'needsShipping', 'taxCategory', 'unlocked'];
const textIn = (value: unknown): string | undefined =>
  typeof value === 'string' || typeof value === 'number'
    ? String(value).trim() || undefined
    : undefined;

/** Null for a free entry. A value that was stored unchecked and makes no sense locks it, and sells nothing. */
export function readSale(stored: unknown): Sale | null {
  if (stored === null || stored === undefined || stored === '') return null;
  if (typeof stored !== 'object' || Array.isArray(stored)) return {};
  const { amount, currency, tier, needsShipping, taxCategory } = stored as Record<string, unknown>;
  const isBlank = (value: unknown): boolean => (value ?? '') === '';
  if (isBlank(amount) && isBlank(tier) && Object.keys(stored).every((key) => KNOWN.includes(key)))
    return null;
  return {
    ...(textIn(amount) && { amount: textIn(amount), currency: textIn(currency) }),
    ...(textIn(tier) && { tier: textIn(tier) }),
    ...(needsShipping === true && { needsShipping }),
    ...(textIn(taxCategory) && { taxCategory: textIn(taxCategory) }),
  };
}

type Terms = Pick<Version, 'isDraft' | 'locale' | 'sale'>;

const alike = <Each extends Terms>(versions: Each[], isDraft: boolean): Each[] =>
  versions.filter((each) => each.isDraft === isDraft);

const hasSeveral = (sales: (Sale | null)[]): boolean =>
  new Set(sales.map((sale) => JSON.stringify(sale))).size > 1;

/** Whether the published locales are on different terms. Being free counts as one. */
export const differ = (versions: Terms[]): boolean =>
  hasSeveral(alike(versions, false).map(({ sale }) => readSale(sale)));

/** Whether it takes the default locale to tell whose terms count. */
export const compete = (versions: Terms[]): boolean =>
  [true, false].some((isDraft) =>
    hasSeveral(alike(versions, isDraft).flatMap(({ sale }) => readSale(sale) ?? [])),
  );

/** The version whose terms count: the default locale's, or else the first that has any. */
export function mainOf<Each extends Terms>(
  versions: Each[],
  defaultLocale?: string,
  isDraft = false,
): Each | undefined {
  const order = ({ locale }: Terms): string => (locale === defaultLocale ? '' : (locale ?? ''));
  return alike(versions, isDraft)
    .filter(({ sale }) => readSale(sale))
    .sort((a, b) => order(a).localeCompare(order(b)))[0];
}

export interface Admission {
  /** Null when it is free. */
  sale: Sale | null;
  /** A member needs all of these. Null when no tier includes it. */
  tiers: string[] | null;
}

/**
 * A translation is as locked as any published version, and a draft as any version at all. A price
 * in a draft does not lock what is published.
 */
export function admissionTo(
  versions: Terms[],
  isDraft: boolean,
  defaultLocale?: string,
): Admission {
  const [only, other] = versions;
  if (only && !other && only.isDraft === isDraft) {
    // The usual case, for each row of a list.
    const sale = readSale(only.sale);
    return { sale, tiers: !sale ? [] : sale.tier ? [sale.tier] : null };
  }
  const mains = (isDraft ? [true, false] : [false]).flatMap(
    (ofDrafts) => readSale(mainOf(versions, defaultLocale, ofDrafts)?.sale) ?? [],
  );
  const named = versions.flatMap(
    (each) => ((isDraft || !each.isDraft) && readSale(each.sale)?.tier) || [],
  );
  return { sale: mains[0] ?? null, tiers: mains.every(({ tier }) => tier) ? named : null };
}

export const isPublished = (versions: Terms[] = []): boolean => alike(versions, false).length > 0;

export const keyOf = ({ type, id }: EntryRef): string => `${type} ${id}`;

/** The entries of a cart that are owned once they are bought. The others are plain goods. */
export const ownedIn = (cart: Cart | null | undefined): (EntryRef & { name: string })[] =>
  (cart?.lines ?? []).flatMap(({ entry, name }) =>
    entry?.isLocked ? { type: entry.type, id: entry.id, name } : [],
  );
