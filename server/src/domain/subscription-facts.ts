// What a provider says of a subscription.
import type { Money } from '../../../contracts/money';
import type { ShippingAddress } from '../../../contracts/payments';
import type { Capture, Payer } from './outcome';

export interface SubscriptionFacts {
  status:
    | 'unapproved'
    | 'approved'
    /** Its first payment is under way, or in `declined` has failed. */
    | 'paying'
    | 'declined'
    | 'active'
    | 'suspended'
    | 'cancelled'
    | 'expired';
  planId: string | null;
  /** Whether billing has ever begun. */
  hasStarted: boolean;
  startedAt: number | null;
  nextBillingAt: number | null;
  lastPaidAt: number | null;
  lastFailedAt: number | null;
  failedCycles: number;
  shipTo?: ShippingAddress;
  /** The subscriber's address at the provider, and the id that the site which made it gave it. */
  email?: string;
  reference?: string;

  // The rest is only from a provider that bills with no word from the site, and keeps bills.
  id?: string;
  customerId?: string;
  /** It does not run, and until then can begin to: its link can be paid, or its cancellation undone. */
  openUntil?: number;
  trialEndsAt?: number;
  /** The change of plan that waits there; null for none. */
  nextPlan?: { planId: string; startsAt?: number; approvalUrl?: string } | null;
  /** Where a bill that has failed is paid. */
  payUrl?: string;
  /** A bill is about to be charged, or its money is on its way. */
  isCollecting?: boolean;
  /** A bill has failed, and still stands. Without this, that is worked out from the dates. */
  isBehind?: boolean;
  /** It is cancelled or suspended, and a bill can still be tried, or paid. */
  hasOpenBills?: boolean;
  /** Changes when its bills do. */
  billsMark?: string;
}

/** A bill that the provider counts as paid, with the period that its lines name. */
export interface PaidBill {
  planId: string | null;
  from: number;
  until: number;
  at: number;
  /** Its line is for a trial, or for days that the merchant has given. */
  isGift: boolean;
  captureIds: string[];
  payer: Payer;
  shipTo?: ShippingAddress;
}

export interface Charge {
  capture: Capture & { amount: Money; at: number };
  payer: Payer;
  /** The provider's word for a status that is not understood. */
  oddStatus?: string;
}
