import type { PaymentOutline } from './payments';

export const SALE_FIELD = 'plugin::pay-now.sale';

/** What the Sale field holds. With neither an amount nor a tier, its entry is free. */
export interface Sale {
  amount?: string;
  currency?: string;
  /** This tier includes the entry, and so do those that rank higher. */
  tier?: string;
  needsShipping?: boolean;
  taxCategory?: string;
}

/** The field in an answer. */
export type SaleAnswer = Sale & { unlocked: boolean };

export interface EntryRef {
  /** The content type's uid. */
  type: string;
  /** The entry's `documentId`. */
  id: string;
}

/** A file that a payment has bought. */
export interface Download {
  name: string;
  mime: string | null;
  url: string;
  expiresAt: string;
}

/** What the field needs to know in the edit form. */
export interface SaleOptions {
  /** Chargeable decimals by currency. */
  currencies: Record<string, number>;
  defaultCurrency: string;
  tiers: string[];
}

/** For the panel beside an entry. */
export interface EntrySales {
  locks: string[];
  /** Why all of the entry is locked. */
  problem: string | null;
  /** The locale whose terms count, where locales are published on different ones. */
  rulingLocale: string | null;
  /** Null while no published version has a price. */
  offer: { url: string; amount: string; currency: string } | null;
  /** What keeps a guest from opening the link. */
  closed: 'link' | 'type' | null;
  /** Null for an admin who may not read payments. */
  sales: { sold: number; latest: PaymentOutline[] } | null;
}
