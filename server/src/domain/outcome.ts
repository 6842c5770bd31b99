import type { Money } from '../../../contracts/money';
import type { MovementState } from '../../../contracts/movements';
import type { ShippingAddress } from '../../../contracts/payments';

export interface Payer {
  id: string | null;
  name: string | null;
  email: string | null;
  country?: string;
}

interface Fact {
  id: string;
  /** Null when the provider's figure is missing or is no exact amount. */
  amount: Money | null;
  fee: Money | null;
  at?: number;
}

export interface Capture extends Fact {
  /** `refunded` and `reversed` mean in full. */
  status: 'completed' | 'pending' | 'declined' | 'refunded' | 'reversed' | 'unknown';
  net: Money | null;
  /** Where its refunds cannot be listed: what the provider says of them, short of "all". */
  refunded?: 'none' | 'some';
}

export interface Refund extends Fact {
  status: MovementState;
  captureId?: string;
  /** Free text at the provider. On a refund that was asked for here, it is the movement's id. */
  reference?: string;
  /** The provider took the money back, as after a chargeback. Absent when its API cannot tell. */
  isReversal?: boolean;
}

export interface Hold {
  /** The authorization to capture, and the first one, which is the one to void. */
  id: string;
  firstId: string;
  status: 'open' | 'pending' | 'denied' | 'captured' | 'voided';
  amount: Money | null;
  expiresAt: number | null;
  /** Until when the funds are promised. After that a capture may be declined. */
  guaranteedUntil: number | null;
}

/** What has become of an order's money. It may be partial: what it leaves out is as it was. */
export interface Statement {
  kind: 'statement';
  captures: Capture[];
  refunds: Refund[];
  hold?: Partial<Hold>;
  payer?: Payer | null;
  shipTo?: ShippingAddress;
  /** The stored request that this is the answer to. */
  answers?: { movementId: string };
}

export const statementOf = (facts: Partial<Statement> = {}): Statement => ({
  kind: 'statement',
  captures: [],
  refunds: [],
  ...facts,
});

/** A "no" that only the merchant can mend, with the provider's words for it. */
export interface Refusal {
  words: string;
  /** The same for every buyer who meets it. */
  cause: string;
}

/** What a provider says of an order, in words that hold for every provider. */
export type Outcome = { reason?: string; debugId?: string; refusal?: Refusal } & (
  | { kind: 'opened'; orderId: string; approvalUrl: string | null; clientSecret?: string }
  /** `refused` when this was the answer to a capture, whose key the provider may now replay. */
  | { kind: 'unapproved'; refused?: boolean }
  | { kind: 'approved'; amount: Money | null }
  | Statement
  /** The provider has refused a stored request, or an admin has dropped it. */
  | { kind: 'request_failed'; movementId: string; error: string }
  /** This attempt failed, and the buyer can approve the same order again. */
  | { kind: 'declined'; approvalUrl: string | null }
  /** The provider will not take this order. */
  | { kind: 'refused' }
  /** The provider says that this payment may have been made under another order. */
  | { kind: 'duplicate' }
  /** The order has lapsed, or with `isUnknown` these credentials do not know it. */
  | { kind: 'gone'; isUnknown?: boolean }
  /** No usable answer, which is not a "no". */
  | { kind: 'unanswered' }
);
