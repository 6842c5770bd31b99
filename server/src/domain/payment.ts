import { v4 as uuid } from 'uuid';

import type { Money } from '../../../contracts/money';
import type { Flow, PaymentKind, PaymentState, ShippingAddress } from '../../../contracts/payments';
import type { Environment, ProviderId } from '../../../contracts/plugin';
import type { Cart } from './cart';
import type { StockState } from './stock';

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
  kind: PaymentKind;
  flow: Flow;
  cart: Cart | null;
  customerName: string | null;
  customerEmail: string | null;
  customerPhone: string | null;
  shippingAddress: ShippingAddress | null;
  userId: string | null;
  reference: string | null;
  metadata: Record<string, unknown> | null;
  returnUrl: string | null;
  cancelUrl: string | null;
  /** Null when nothing in the cart is counted. */
  stock: StockState | null;
  reservedUntil: number | null;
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

type Blank = Omit<
  PaymentRecord,
  'documentId' | 'createdAt' | 'updatedAt' | 'provider' | 'environment' | 'account' | 'kind'
>;

/** A payment that nothing has happened to, with its keys for the provider. */
export const blankPayment = ({ minor, currency }: Money): Blank => ({
  state: 'created',
  reason: null,
  currency,
  amountMinor: minor,
  refundedMinor: 0,
  feeMinor: null,
  netMinor: null,
  description: null,
  approvalUrl: null,
  providerOrderId: null,
  providerCaptureId: null,
  payerId: null,
  payerName: null,
  payerEmail: null,
  paidAt: null,
  flow: 'redirect',
  cart: null,
  customerName: null,
  customerEmail: null,
  customerPhone: null,
  shippingAddress: null,
  userId: null,
  reference: null,
  metadata: null,
  returnUrl: null,
  cancelUrl: null,
  stock: null,
  reservedUntil: null,
  startedBy: null,
  requestKey: null,
  requestHash: null,
  orderKey: uuid(),
  captureKey: uuid(),
  declines: 0,
  sentBack: 0,
  checks: 0,
  dueAt: null,
  leaseToken: null,
  leaseUntil: 0,
});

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
