import { v4 as uuid } from 'uuid';

import type { Money } from '../../../contracts/money';
import type {
  Flow,
  Intent,
  PaymentKind,
  PaymentState,
  ShippingAddress,
} from '../../../contracts/payments';
import type { Cart } from './cart';
import type { Followed, Kept } from './followed';
import { isCapture, stands, sumOf, type MovementFields } from './movement';
import type { Hold } from './outcome';

/** `closed`: the payment has none of the stock, and will not take any again. */
export type StockState = 'reserved' | 'taken' | 'released' | 'closed';

export interface PaymentRecord extends Followed {
  state: PaymentState;
  reason: string | null;
  currency: string;
  amountMinor: number;
  capturedMinor: number;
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
  billingAddress: string | null;
  /** The payer's country at the provider. It is kept as evidence, and only beside one that the buyer named. */
  reportedCountry: string | null;
  /** The buyer's locale. */
  language: string | null;
  userId: string | null;
  reference: string | null;
  metadata: Record<string, unknown> | null;
  returnUrl: string | null;
  cancelUrl: string | null;
  /** Of the cart's counted products, and of its code's use. Null when it has neither. */
  stock: StockState | null;
  reservedUntil: number | null;
  /** Set with a reservation, when the buyer can be told from others. */
  buyerKey: string | null;
  /** In the sandbox: each product's `stock` plus `sold` when it was paid. Only an editor changes that sum. */
  supply: Record<string, number> | null;
  intent: Intent;
  hold: Hold | null;
  invoiceId: string | null;
  subscriptionId: string | null;
  /** For a subscription's charge: the period that it pays for. */
  coversFrom: number | null;
  coversUntil: number | null;
  /** The provider has named that period, which then takes the place of what was left of earlier ones. */
  isPeriodStated: boolean;
  erasedAt: Date | null;
  /** When a guest's purchase became its user's. */
  claimedAt: Date | null;
  /** A deletion of its user has begun. */
  isUserInDoubt: boolean;
  /** How many of its movements are still requested or pending. */
  openMovements: number;
  /** The provider's first statement about it raises no events. */
  isQuiet: boolean;
  /** An error for the sandbox to force on the next capture. */
  mockError: string | null;
  /** The Idempotency-Key that ended its review. */
  reviewKey: string | null;
  /** The admin who pressed Pay Now. */
  startedBy: string | null;
  /** Idempotency keys for the provider. */
  orderKey: string;
  captureKey: string;
  /** Declined captures in all, and those after which the buyer was sent back to approve. */
  declines: number;
  sentBack: number;
}

type Blank = Omit<
  PaymentRecord,
  'documentId' | 'createdAt' | 'updatedAt' | 'provider' | 'environment' | Kept | 'kind'
>;

/** A payment that nothing has happened to, with its keys for the provider. */
export const blankPayment = ({ minor, currency }: Money): Blank => ({
  state: 'created',
  reason: null,
  currency,
  amountMinor: minor,
  capturedMinor: 0,
  refundedMinor: 0,
  intent: 'capture',
  hold: null,
  invoiceId: null,
  subscriptionId: null,
  coversFrom: null,
  coversUntil: null,
  isPeriodStated: false,
  claimedAt: null,
  isUserInDoubt: false,
  erasedAt: null,
  openMovements: 0,
  isQuiet: false,
  mockError: null,
  reviewKey: null,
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
  billingAddress: null,
  reportedCountry: null,
  language: null,
  userId: null,
  reference: null,
  metadata: null,
  returnUrl: null,
  cancelUrl: null,
  stock: null,
  reservedUntil: null,
  buyerKey: null,
  supply: null,
  startedBy: null,
  requestKey: null,
  requestHash: null,
  orderKey: uuid(),
  captureKey: uuid(),
  declines: 0,
  sentBack: 0,
});

export const amountOf = (payment: PaymentRecord): Money => ({
  minor: payment.amountMinor,
  currency: payment.currency,
});

/** What is left of an open hold. A capture that is under way counts as made. */
export function capturable(payment: PaymentRecord, rows: MovementFields[]): Money | null {
  const minor = payment.amountMinor - sumOf(rows.filter((row) => isCapture(row) && stands(row)));
  return payment.hold?.status === 'open' && minor > 0
    ? { minor, currency: payment.currency }
    : null;
}

/** States in which money arrived. */
const PAID_STATES: readonly PaymentState[] = [
  'completed',
  'partially_refunded',
  'refunded',
  'reversed',
];

export const isPaid = (state: PaymentState): boolean => PAID_STATES.includes(state);

export const hasEndedUnpaid = (state: PaymentState): boolean =>
  state === 'cancelled' || state === 'expired' || state === 'failed';

/** States in which a payment that was once paid still grants what it bought. */
export const KEPT_STATES: readonly PaymentState[] = [
  'completed',
  'partially_refunded',
  'pending',
  'needs_review',
];

/** No capture exists or is under way, and the order may still be approved. */
export const isUnpaidAndOpen = (state: PaymentState): boolean =>
  state === 'created' || state === 'awaiting_approval' || state === 'cancelled';

export const isKept = ({ paidAt, state }: Pick<PaymentRecord, 'paidAt' | 'state'>): boolean =>
  paidAt !== null && KEPT_STATES.includes(state);
