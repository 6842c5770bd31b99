import type { Source } from '../../../contracts/payments';
import {
  ENVIRONMENTS,
  PROVIDERS,
  type Environment,
  type ProviderId,
} from '../../../contracts/plugin';

export interface Origin {
  provider: ProviderId;
  environment: Environment;
}

export const ORIGINS: Origin[] = PROVIDERS.flatMap((provider) =>
  ENVIRONMENTS.map((environment) => ({ provider, environment })),
);

/** `lost`: it is open, and the credentials in force do not find it. `closed`: an admin has ended it for that. */
export type Reach = 'lost' | 'closed' | null;

/** A record that follows a provider, and that one caller at a time may settle. */
export interface Followed extends Origin {
  documentId: string;
  createdAt: Date;
  updatedAt: Date;
  /** Identifies the credentials that it was made with. */
  account: string;
  /** For a live record: the mark of the address that it belongs to. */
  site: string | null;
  reach: Reach;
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
export type Kept = 'site' | 'account' | 'reach' | 'checks' | 'dueAt' | 'leaseToken' | 'leaseUntil';

/** What a pure rule makes of a record. */
export interface Decision<Row> {
  changes: Partial<Omit<Row, Kept>> & { [Field in Kept]?: never };
  /** In place of the time that the record's kind would choose. Null for never. */
  nextCheck?: number | null;
  /** This check got no whole answer. */
  isOwed?: boolean;
  /** Whether the provider has shown the record, when this check has asked. */
  reach?: 'found' | 'lost' | 'closed';
  /** The waits start again from the shortest, as they do when the state changes. */
  isNews?: boolean;
}

export function reachAfter(before: Reach, said: Decision<never>['reach'], isOpen: boolean): Reach {
  if (said === 'found') return null;
  if (said === 'closed' || before === 'closed') return 'closed';
  return isOpen ? (said ?? before) : null;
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
