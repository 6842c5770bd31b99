import type { Keyed } from './movements';
import type { Environment } from './plugin';
import type { Me } from './storefront';

export const MAX_GIFT_DAYS = 3660;

/** A fixed term, a subscription's charge or trial, or what an admin has given or ended. */
export type PaidTimeKind = 'term' | 'charge' | 'trial' | 'gift' | 'end';

/** An entry in the ledger of paid time. */
export interface AccessEntry {
  id: string;
  kind: PaidTimeKind;
  environment: Environment;
  userId: string;
  /** Null when the user has been deleted. */
  userEmail: string | null;
  /** The product's slug. */
  product: string;
  /** Its length is one of these. An `end` has neither. */
  months: number | null;
  days: number | null;
  /** False once its payment's money has gone back. */
  counts: boolean;
  paymentId: string | null;
  subscriptionId: string | null;
  reason: string | null;
  /** The admin's name, when one acted. */
  actor: string | null;
  at: string;
}

export interface Member extends Me {
  userId: string;
  userEmail: string | null;
}

export interface EndAccessInput extends Keyed {
  /** A user's `documentId` or e-mail address. */
  user: string;
  /** A product's slug. */
  product: string;
  reason: string;
}

/** Give either `months` or `days`. */
export interface GiveAccessInput extends EndAccessInput {
  months?: number | string;
  days?: number | string;
}
