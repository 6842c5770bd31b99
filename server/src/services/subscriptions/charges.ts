// What the two ways of reading a subscription's charges have in common.
import type { SubscriptionRecord, Terms } from '../../domain/subscription';
import { cartOfCharge } from '../../domain/subscription-charge';
import type { SubscriptionFacts } from '../../domain/subscription-facts';
import { DAY_MS } from '../../domain/time';
import type { Billing, Gateway } from '../../providers/provider';
import type { SubscriptionCheck } from './subscription-ledger';

// Far enough back for a charge that was pending when a later one was seen.
const LOOK_BACK_MS = 35 * DAY_MS;

export interface Hints {
  /** List every charge, even if the provider's last payment is the one that is known. */
  isThorough?: boolean;
  /** A charge whose refund is said to be a reversal. */
  reversedId?: string;
}

export interface Taking extends Hints {
  check: SubscriptionCheck;
  /** The subscription with what this check has learnt so far. */
  held: SubscriptionRecord;
  facts: SubscriptionFacts;
  gateway: Gateway;
  billing: Billing;
}

/** `isOwed` when a charge is still to be expected. */
export type Taken = { isOwed: boolean } & Partial<
  Pick<SubscriptionRecord, 'billsMark' | 'freePeriods'>
>;

export function listedFrom({ held: { createdAt, lastPaidAt }, facts, isThorough }: Taking): number {
  const began = Math.min(createdAt.getTime(), facts.startedAt ?? Infinity) - DAY_MS;
  return isThorough || lastPaidAt === null ? began : Math.max(began, lastPaidAt - LOOK_BACK_MS);
}

/** What a charge's payment says of whose it is, and of what it bought. */
export function saleOf(held: SubscriptionRecord, terms: Terms, unitMinor: number) {
  return {
    kind: 'subscription' as const,
    site: held.site,
    subscriptionId: held.documentId,
    userId: held.userId,
    language: held.language,
    description: terms.name,
    cart: cartOfCharge(terms, unitMinor),
  };
}

/** No handler runs for a charge that was made before its subscription was imported. */
export const isHistory = ({ importedAt }: SubscriptionRecord, at: number): boolean =>
  at < (importedAt ?? 0);
