import type { Source } from '../../../../contracts/payments';
import type { Decision, Followed } from '../../domain/followed';
import type { ProviderError } from '../../providers/provider';
import type { FollowedStore } from '../../store/followed';
import type { Actor } from '../../store/timeline';
import type { Writes } from '../../store/writes';

export type Stateful = Followed & { state: string };

/** Who or what has set a piece of work off. */
export interface Cause {
  source: Source;
  actor?: Actor;
}

export const causeOf = (actor?: Actor): Cause => ({ source: actor ? 'admin' : 'system', actor });

/** A call that brought no outcome. */
export interface Failure {
  error: ProviderError;
  /** The provider has certainly not done what was asked. Otherwise it may have. */
  isRefused: boolean;
  /** Set when only the merchant can mend it. `isTold` when that has raised an alert just now. */
  lasting?: { isTold: boolean };
}

/** `before` is null for a new record. */
export interface Change<Row, Said> {
  before: Row | null;
  after: Row;
  decision: Said;
  cause: Cause;
}

/** All that differs between payments, subscriptions and invoices. */
export interface Subject<Row extends Stateful, Said extends Decision<Row>> {
  name: 'Payment' | 'Subscription' | 'Invoice';
  rows: FollowedStore<Row>;
  /** Whether the provider has yet to make it, so that a refusal ends it. */
  isUnmade(row: Row): boolean;
  /** Whether money can still move for it, so that it must not be lost sight of. */
  isOpen(row: Row): boolean;
  /** Whether whoever asked for it can mend such a refusal, which then needs no alert. */
  isCallersFault?(error: ProviderError): boolean;
  /** When the provider is to be asked next; null for never. */
  nextCheck(row: Row, now: number, isOwed: boolean): number | null;
  /** What becomes of it when a check fails. */
  unanswered(row: Row, failure: Failure, cause: Cause): Said | Promise<Said>;
  /** Adds to every decision what follows from it. */
  complete?(before: Row, decision: Said): Said | Promise<Said>;
  /** Adds what commits together with a change: its timeline and its events. */
  tell(change: Change<Row, Said>, writes: Writes): Promise<void>;
  /** Another decision, in place of one whose commit has failed with this error. */
  recover?(before: Row, decision: Said, error: unknown): Said | undefined;
}
