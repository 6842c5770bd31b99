import type { Environment, ProviderId } from './plugin';

export const DISPUTE_STATES = ['needs_response', 'open', 'under_review', 'resolved'] as const;
export type DisputeState = (typeof DISPUTE_STATES)[number];

/** `closed` is any end in which the money stays, without a ruling for the merchant. */
export type DisputeOutcome = 'won' | 'lost' | 'closed';

export interface Dispute {
  id: string;
  provider: ProviderId;
  environment: Environment;
  providerDisputeId: string;
  paymentId: string;
  state: DisputeState;
  outcome: DisputeOutcome | null;
  /** The provider's code. */
  reason: string | null;
  amount: string;
  currency: string;
  respondBy: string | null;
  /** The case at the provider. */
  url: string;
  createdAt: string;
}
