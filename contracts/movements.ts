export type MovementType = 'capture' | 'refund' | 'reversal' | 'void' | 'reauthorization';

/** `pending` also covers a request whose answer was lost, and which is asked again or is in doubt. */
export type MovementState = 'pending' | 'completed' | 'failed';

/** One capture or refund of a payment, or one change to its hold. */
export interface Movement {
  id: string;
  paymentId: string;
  type: MovementType;
  state: MovementState;
  amount: string;
  currency: string;
  /** Charged on a capture; given back on a refund. */
  fee: string | null;
  providerId: string | null;
  /** What the payer was told. */
  note: string | null;
  /** Why the provider refused. */
  error: string | null;
  occurredAt: string;
}

/** Why a request that got no answer is not sent again unless a person says so. */
export type Doubt = 'moved_elsewhere' | 'key_expired' | 'error_replayed';

export interface RequestInDoubt extends Movement {
  doubt: Doubt;
}

export const MAX_NOTE_LENGTH = 255;
export const MAX_REASON_LENGTH = 1000;

/** Every action that moves money takes a key. The same key gives the same result. */
export interface Keyed {
  idempotencyKey?: string;
}

export interface RefundInput extends Keyed {
  /** Default: all that is left. */
  amount?: string | number;
  /** Shown to the payer. */
  note?: string;
  /** For the timeline only. */
  reason?: string;
  /** Puts all of the payment's items back in stock once the refund has completed. */
  restock?: boolean;
}

export interface CaptureInput extends Keyed {
  /** Default: all that is left. */
  amount?: string | number;
  /** Releases the rest of the hold. Default: only when nothing is left. */
  finalCapture?: boolean;
}
