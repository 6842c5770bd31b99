import type { Environment, ProviderId } from './plugin';
import type { SetupProblem } from './settings';

export const PAYMENT_STATES = [
  'created',
  'awaiting_approval',
  'confirming',
  'pending',
  'authorized',
  'completed',
  'partially_refunded',
  'refunded',
  'reversed',
  'cancelled',
  'expired',
  'voided',
  'failed',
  'needs_review',
] as const;
export type PaymentState = (typeof PAYMENT_STATES)[number];

export const MAX_DESCRIPTION_LENGTH = 1000;
export const MAX_SEARCH_LENGTH = 200;

/** What set off a change to a payment. */
export type Source = 'checkout' | 'return' | 'cancel' | 'sync' | 'webhook' | 'reconciler';

/** A payment without its payer or the merchant's figures. */
export interface PaymentSummary {
  id: string;
  provider: ProviderId;
  environment: Environment;
  state: PaymentState;
  amount: string;
  refundedAmount: string;
  currency: string;
  description: string | null;
  /** Where the buyer approves. Null once there is nothing left to approve. */
  approvalUrl: string | null;
  providerOrderId: string | null;
  /** The provider's code for the latest decline, hold or error. */
  reason: string | null;
  createdAt: string;
}

export interface Payment extends PaymentSummary {
  providerCaptureId: string | null;
  fee: string | null;
  net: string | null;
  payer: { id: string | null; name: string | null; email: string | null } | null;
  paidAt: string | null;
  updatedAt: string;
}

export interface TimelineEntry {
  id: string;
  at: string;
  source: Source;
  /** The admin's name, when one acted. */
  actor: string | null;
  state: PaymentState;
  previousState: PaymentState | null;
  reason: string | null;
  /** What the provider's support asks for. */
  debugId: string | null;
  /** What the provider reported, when it differs from the record. */
  reported: string | null;
}

export interface PaymentDetail extends Payment {
  timeline: TimelineEntry[];
}

/** What the Pay Now page needs before a payment starts. */
export interface PayNowStatus {
  environment: Environment;
  problem: SetupProblem | null;
  /** Set when calls go to another address than PayPal's. */
  customApiAddress: string | null;
  /** Where the buyer comes back to. */
  adminUrl: string;
  defaultAmount: string;
  defaultCurrency: string;
  /** Chargeable decimals by currency. */
  currencies: Record<string, number>;
}
