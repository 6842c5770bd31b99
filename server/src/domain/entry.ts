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

const KNOWN = ['amount', 'currency', 'tier', 'needsShipping', 'unlocked'];
const textIn = (value: unknown): string | undefined =>
  typeof value === 'string' || typeof value === 'number'
    ? String(value).trim() || undefined
    : undefined;

/** Null for a free entry. A value that was stored unchecked and makes no sense locks it, and sells nothing. */
export function readSale(stored: unknown): Sale | null {
  if (stored === null || stored === undefined || stored === '') return null;
  if (typeof stored !== 'object' || Array.isArray(stored)) return {};
  const { amount, currency, tier, needsShipping } = stored as Record<string, unknown>;
  const isBlank = (value: unknown): boolean => (value ?? '') === '';
  if (isBlank(amount) && isBlank(tier) && Object.keys(stored).every((key) => KNOWN.includes(key)))
    return null;
  return {
    ...(textIn(amount) && { amount: textIn(amount), currency: textIn(currency) }),
    ...(textIn(tier) && { tier: textIn(tier) }),
    ...(needsShipping === true && { needsShipping }),
  };
}

/**
 * A translation is as locked as any published version, and a draft as any version at all. A price
 * in a draft does not lock what is published.
 */
export const salesOver = (
  versions: Pick<Version, 'isDraft' | 'sale'>[],
  isDraft: boolean,
): Sale[] => versions.flatMap((each) => ((isDraft || !each.isDraft) && readSale(each.sale)) || []);

/** Whether the locales of one entry are on different terms. */
export const differ = (versions: Version[]): boolean =>
  new Set(salesOver(versions, false).map((sale) => JSON.stringify(sale))).size > 1;

/** The published version whose price counts: the default locale's, or else the first that has one. */
export function mainOf(versions: Version[], defaultLocale?: string): Version | undefined {
  const weight = ({ sale, locale }: Version): number =>
    (readSale(sale)?.amount ? 2 : 0) + (locale === defaultLocale ? 1 : 0);
  return versions
    .filter(({ isDraft, sale }) => !isDraft && readSale(sale))
    .sort((a, b) => weight(b) - weight(a) || (a.locale ?? '').localeCompare(b.locale ?? ''))[0];
}

export const keyOf = ({ type, id }: EntryRef): string => `${type} ${id}`;

/** The entries of a cart that are owned once they are bought. The others are plain goods. */
export const ownedIn = (cart: Cart | null | undefined): (EntryRef & { name: string })[] =>
  (cart?.lines ?? []).flatMap(({ entry, name }) =>
    entry?.isLocked ? { type: entry.type, id: entry.id, name } : [],
  );
