import type { Environment, ProviderId } from '../../../contracts/plugin';

export interface Origin {
  provider: ProviderId;
  environment: Environment;
}

/** A record that follows a provider, and that one caller at a time may settle. */
export interface Followed extends Origin {
  documentId: string;
  createdAt: Date;
  updatedAt: Date;
  /** Identifies the credentials that it was made with. */
  account: string;
  /** For a live record: the mark of the address that it belongs to. */
  site: string | null;
  /** Digests of the caller's Idempotency-Key, and of what they asked for with it. */
  requestKey: string | null;
  requestHash: string | null;
  /** Background checks since the state last changed, and when the next one is due. */
  checks: number;
  dueAt: number | null;
  leaseToken: string | null;
  leaseUntil: number;
}

export const RELEASED = { leaseToken: null, leaseUntil: 0 };
