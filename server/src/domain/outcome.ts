import type { Money } from '../../../contracts/money';
import type { ShippingAddress } from '../../../contracts/payments';

export interface Payer {
  id: string | null;
  name: string | null;
  email: string | null;
}

export interface Capture {
  id: string;
  status: 'completed' | 'pending' | 'declined' | 'partially_refunded' | 'refunded' | 'unknown';
  /** Null when the provider's figure is missing or is no exact amount. */
  amount: Money | null;
  fee: Money | null;
  net: Money | null;
  refundedMinor: number;
}

/** What a provider says of an order, in words that hold for every provider. */
export type Outcome = { reason?: string; debugId?: string } & (
  | { kind: 'opened'; orderId: string; approvalUrl: string }
  /** `refused` when this was the answer to a capture, whose key the provider may now replay. */
  | { kind: 'unapproved'; refused?: boolean }
  | { kind: 'approved'; amount: Money | null }
  | { kind: 'captured'; capture: Capture; payer: Payer | null; shipTo?: ShippingAddress }
  /** This attempt failed, and the buyer can approve the same order again. */
  | { kind: 'declined'; approvalUrl: string | null }
  /** The provider will not take this order. */
  | { kind: 'refused' }
  /** The provider says that this payment may have been made under another order. */
  | { kind: 'duplicate' }
  /** The order has lapsed, or the provider does not know it. */
  | { kind: 'gone' }
  /** No usable answer, which is not a "no". */
  | { kind: 'unanswered' }
);
