import type { Money } from '../../../contracts/money';
import type { PaymentState } from '../../../contracts/payments';
import type { Environment, ProviderId } from '../../../contracts/plugin';

export interface PaymentRecord {
  documentId: string;
  createdAt: Date;
  updatedAt: Date;
  provider: ProviderId;
  environment: Environment;
  state: PaymentState;
  reason: string | null;
  currency: string;
  amountMinor: number;
  refundedMinor: number;
  feeMinor: number | null;
  netMinor: number | null;
  description: string | null;
  approvalUrl: string | null;
  providerOrderId: string | null;
  providerCaptureId: string | null;
  payerId: string | null;
  payerName: string | null;
  payerEmail: string | null;
  paidAt: Date | null;
  /** Identifies the credentials that the order was made with. */
  account: string;
  /** The admin who pressed Pay Now. */
  startedBy: string | null;
  /** Digests of the caller's Idempotency-Key, and of what they asked for with it. */
  requestKey: string | null;
  requestHash: string | null;
  /** Idempotency keys for the provider. */
  orderKey: string;
  captureKey: string;
  /** Declined captures in all, and those after which the buyer was sent back to approve. */
  declines: number;
  sentBack: number;
  /** Background checks since the state last changed, and when the next one is due. */
  checks: number;
  dueAt: number | null;
  leaseToken: string | null;
  leaseUntil: number;
}

export const amountOf = (payment: PaymentRecord): Money => ({
  minor: payment.amountMinor,
  currency: payment.currency,
});

/** States in which money arrived, from earliest to latest. */
export const PAID_STATES: readonly PaymentState[] = [
  'completed',
  'partially_refunded',
  'refunded',
  'reversed',
];

export const isPaid = (state: PaymentState): boolean => PAID_STATES.includes(state);

/** No capture exists or is under way, and the order may still be approved. */
export const isUnpaidAndOpen = (state: PaymentState): boolean =>
  state === 'created' || state === 'awaiting_approval' || state === 'cancelled';
