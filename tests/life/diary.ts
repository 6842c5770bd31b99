import type { Code, Country, Entry, Product } from './catalog';

/** What one user did, and when. With the providers' books, it is all that the model knows. */
export interface Diary {
  userId: string;
  country: Country;
  /** By checkout or subscription: the code that they gave, and what its first charge is to be. */
  quoted: Record<string, { code?: Code; minor?: number }>;
  /** A guest's has `claimedAt`, which is null until it is claimed. */
  checkouts: {
    id: string;
    product?: Product;
    entry?: Entry;
    months?: number;
    isSeenPaid?: boolean;
    claimedAt?: number | null;
  }[];
  /** Oldest first. `heldUntil` is the end of the time that they were sure of when they asked. */
  subscriptions: { id: string; product: Product; heldUntil: number; cancelledAt?: number }[];
  invoices: { id: string; number: string; sentAt: number }[];
  byHand: { product: Product; at: number; days?: number }[];
  /** The refunds that were to put a mug back. */
  restocks: string[];
  /** Their card has failed, or a subscription of theirs was suspended. */
  hasHadFailures?: boolean;
  deletedAt?: number;
}

export const newDiary = (userId: string, country: Country): Diary => ({
  userId,
  country,
  quoted: {},
  checkouts: [],
  subscriptions: [],
  invoices: [],
  byHand: [],
  restocks: [],
});

/** The ids under which the books have this user's money. */
export const recordsIn = ({ checkouts, subscriptions, invoices }: Diary) => [
  ...[...checkouts, ...subscriptions].map(({ id }) => id),
  ...invoices.map(({ number }) => number),
];
