import type { Source } from '../../../contracts/payments';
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
  /** Background checks since the last news, or `WOKEN`, and when the next one is due. */
  checks: number;
  dueAt: number | null;
  leaseToken: string | null;
  leaseUntil: number;
}

export const RELEASED = { leaseToken: null, leaseUntil: 0 };

/** In place of `checks`, from a wake-up until the reconciler takes it up. No commit then moves `dueAt`. */
export const WOKEN = -1;

/** The fields that only the lifecycle writes. */
export type Kept = 'site' | 'account' | 'checks' | 'dueAt' | 'leaseToken' | 'leaseUntil';

/** What a pure rule makes of a record. */
export interface Decision<Row> {
  changes: Partial<Omit<Row, Kept>> & { [Field in Kept]?: never };
  /** In place of the time that the record's kind would choose. Null for never. */
  nextCheck?: number | null;
  /** This check got no whole answer. */
  isOwed?: boolean;
  /** The waits start again from the shortest, as they do when the state changes. */
  isNews?: boolean;
}

type Counted = { state: string; checks: number };

export function checksAfter(
  before: Counted,
  { changes, isNews }: Decision<Counted>,
  source: Source,
): number {
  if (isNews || (changes.state ?? before.state) !== before.state) return 0;
  return Math.max(before.checks, 0) + (source === 'reconciler' ? 1 : 0);
}
