import type { Environment, ProviderId } from './plugin';

export const MAX_FINDINGS = 500;

export interface Finding {
  problem: 'missing_here' | 'missing_there' | 'differs';
  type: 'payment' | 'refund';
  transactionId: string;
  /** For a refund: the transaction that it belongs to. */
  parentId: string | null;
  paymentId: string | null;
  /** Amounts with their currency, and the fee when it is what differs. */
  ours: string | null;
  theirs: string | null;
  at: string;
}

export interface Audit {
  id: string;
  provider: ProviderId;
  environment: Environment;
  from: string;
  before: string;
  state: 'running' | 'done' | 'failed';
  /** From 0 to 100. */
  progress: number;
  /** The provider's transactions that were compared. */
  compared: number;
  /** Set when the provider's report ended before the range did. */
  reportedUntil: string | null;
  /** All that were found; at most `MAX_FINDINGS` are listed. */
  findingCount: number;
  findings: (Finding & { isResolved: boolean })[];
  error: string | null;
  createdAt: string;
}
