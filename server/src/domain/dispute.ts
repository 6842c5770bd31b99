import type { Dispute, DisputeOutcome, DisputeState } from '../../../contracts/disputes';
import { toDecimal, type Money } from '../../../contracts/money';
import type { Origin, Reach } from './followed';

interface Standing {
  state: DisputeState;
  outcome: DisputeOutcome | null;
  reason: string | null;
  respondBy: Date | null;
  url: string;
}

export interface DisputeFacts extends Standing {
  id: string;
  captureIds: string[];
  amount: Money | null;
  openedAt?: number;
  /** What the charge was for, where the dispute says: a record's id, or an invoice's number. */
  reference?: string;
  invoiceNumber?: string;
}

export interface DisputeRecord extends Standing, Origin {
  documentId: string;
  createdAt: Date;
  updatedAt: Date;
  providerDisputeId: string;
  paymentId: string;
  currency: string;
  amountMinor: number;
  askedAt: number;
  reach: Reach;
}

export function toDispute(record: DisputeRecord): Dispute {
  const { documentId: id, amountMinor: minor, askedAt, reach, updatedAt, ...shown } = record;
  return {
    ...shown,
    id,
    amount: toDecimal({ minor, currency: record.currency }),
    respondBy: record.respondBy?.toISOString() ?? null,
    createdAt: record.createdAt.toISOString(),
  };
}
