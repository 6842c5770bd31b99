import type { Entry, Product } from './catalog';

/** What one user did, and when. With the providers' books, it is all that the model knows. */
export interface Diary {
  userId: string;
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
  deletedAt?: number;
}

export const newDiary = (userId: string): Diary => ({
  userId,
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
