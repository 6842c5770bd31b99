import { checksAfter, reachAfter, RELEASED, type Decision } from '../../domain/followed';
import { StatusError, UnreachableError } from '../../errors';
import type { Log } from '../../host/app';
import { NOT_SET_UP, ProviderError, type Gateway } from '../../providers/provider';
import type { Store } from '../../store';
import { Writes } from '../../store/writes';
import type { Alerts } from '../events/alerts';
import type { CurrentSettings, Settings } from '../settings/settings';
import { LeaseLost } from './leases';
import type { Cause, Failure, Stateful, Subject } from './subject';

type Way = 'finish' | 'commit' | 'intend' | 'edit';

export interface CheckNeeds {
  store: Store;
  log: Log;
  settings: Settings;
  alerts: Alerts;
}

/** A record whose lease is held. Each way to write commits the change with its timeline and events. */
export interface Check<Row, Said> {
  /** As last written. */
  row: Row;
  cause: Cause;
  /** What "not found" means. It is `gone` only after `connect` has found the credentials that made the record. */
  whenMissing: 'gone' | 'unseen';
  connect(known?: CurrentSettings): Promise<Gateway>;
  /** Sets the next check, and releases the lease. */
  finish(decision: Said): Promise<Row>;
  /** Sets the next check, and keeps the lease for more. */
  commit(decision: Said): Promise<Row>;
  /** Before a call that changes something: should its answer be lost, a check follows the lease's end. */
  intend(decision: Said): Promise<Row>;
  /** For what does not concern the provider. The next check stays. */
  edit(decision: Said): Promise<Row>;
  /** Starts the lease's time afresh, between calls that could outlast it. */
  renew(): Promise<unknown>;
  /** Makes a call whose failure does not end the check. `isRepeat` when an earlier try may have worked. */
  attempt<Answer>(
    call: () => Promise<Answer>,
    isRepeat?: boolean,
  ): Promise<{ answer: Answer } | Failure>;
}

/** An error of the provider's, which has been logged, or a refusal of ours. Neither is a fault. */
export const isExpected = (error: unknown): boolean =>
  error instanceof ProviderError || error instanceof StatusError;

/** For a caller who has asked for a change, and must not take silence for success. */
export function refuseIfLost<Row extends Stateful>(row: Row, more = ''): Row {
  if (row.reach !== 'lost') return row;
  throw new UnreachableError(more);
}

/** Runs `work` on a held record. When the provider gives it no answer, that is stored and then thrown. */
export async function runCheck<Row extends Stateful, Said extends Decision<Row>>(
  { store, log, settings, alerts }: CheckNeeds,
  subject: Subject<Row, Said>,
  { held, cause, renewed }: { held: Row; cause: Cause; renewed(): { leaseUntil: number } },
  work: (check: Check<Row, Said>) => Promise<Row>,
): Promise<Row> {
  const noted = new Map<ProviderError, Failure>();
  let hasIntended = false;

  async function write(way: Way, given: Said): Promise<Row> {
    const [before, now] = [check.row, Date.now()];
    const decision = (await subject.complete?.(before, given)) ?? given;
    const { leaseUntil } = renewed();
    const changes = {
      ...decision.changes,
      ...(way === 'finish' ? RELEASED : { leaseUntil }),
    } as Partial<Row>;
    const isOpen = decision.nextCheck !== null && subject.isOpen({ ...before, ...changes });
    const reach = reachAfter(before.reach, decision.reach, isOpen);
    if (reach !== before.reach) changes.reach = reach;
    if (changes.reach === 'lost') await alerts.unreachable(before);
    if (way !== 'edit') {
      const source = way === 'intend' ? 'system' : cause.source;
      changes.checks = checksAfter(before, decision, source);
      const usual =
        way === 'intend'
          ? leaseUntil
          : subject.nextCheck({ ...before, ...changes }, now, !!decision.isOwed);
      changes.dueAt = decision.nextCheck === undefined ? usual : decision.nextCheck;
    }

    const after = { ...before, ...changes, updatedAt: new Date(now) };
    const writes = new Writes();
    await subject.tell({ before, after, decision, cause }, writes);
    // A check that has nothing to tell is no update.
    if (writes.isEmpty) after.updatedAt = before.updatedAt;
    const isWritten = writes.isEmpty
      ? await subject.rows.updateHeld(before, changes)
      : (await subject.rows.updateHeld(
          before,
          { ...changes, updatedAt: after.updatedAt },
          writes,
        )) && (await store.commit(writes));
    if (!isWritten) throw new LeaseLost();
    return (check.row = after);
  }

  const writer = (way: Way) => (decision: Said) =>
    write(way, decision).catch((error: unknown) => {
      const other = subject.recover?.(check.row, decision, error);
      if (!other) throw error;
      return write(way, other);
    });

  /** Logs a failure, and tells the admin of one that will not pass by itself. */
  async function note(error: ProviderError, isRefused: boolean): Promise<Failure> {
    if (noted.has(error)) return { ...noted.get(error), error, isRefused };
    const { documentId: id } = held;
    log.warn(`${subject.name} ${id}: ${error.message}`);
    const failure: Failure = { error, isRefused };
    const isUnwelcome = isRefused && subject.isUnmade(check.row);
    if (error.isDenial || (isUnwelcome && !subject.isCallersFault?.(error))) {
      const about = subject.name === 'Payment' ? { paymentId: id } : { recordId: id };
      failure.lasting = { isTold: await alerts.refused(held, error.toRefusal(), about) };
    }
    noted.set(error, failure);
    return failure;
  }

  const check: Check<Row, Said> = {
    row: held,
    cause,
    whenMissing: 'unseen',
    finish: writer('finish'),
    commit: writer('commit'),
    intend(decision) {
      hasIntended = true;
      return writer('intend')(decision);
    },
    edit: writer('edit'),
    renew: () => subject.rows.updateHeld(held, renewed() as Partial<Row>),

    async connect(known) {
      const gateway = (known ?? (await settings.current())).gateway(
        held.provider,
        held.environment,
      );
      check.whenMissing = gateway.account === held.account ? 'gone' : 'unseen';
      return gateway;
    },

    async attempt(call, isRepeat = false) {
      try {
        return { answer: await call() };
      } catch (error) {
        if (!(error instanceof ProviderError)) throw error;
        // Being turned away at the door says nothing of an earlier try.
        return note(error, error.facts.definite && !(isRepeat && error.isDenial));
      }
    },
  };

  try {
    return await work(check);
  } catch (error) {
    if (!(error instanceof ProviderError)) throw error;
    // No answer is not a "no". Even a "no" ends only a record that the provider never made.
    const failure = await note(error, error.facts.definite && subject.isUnmade(check.row));
    const decision = await subject.unanswered(check.row, failure, cause);
    if (error.facts.issue === NOT_SET_UP) {
      decision.reach = 'lost';
      // Nothing more is owed to one that an admin has closed.
      if (held.reach === 'closed') Object.assign(decision, { isOwed: false, nextCheck: undefined });
    }
    // Someone has just asked for a change, so waits that grew while nothing happened are too long.
    const isAwaited = hasIntended && (cause.source === 'admin' || cause.source === 'system');
    await check.finish(isAwaited ? { ...decision, isNews: true } : decision);
    throw error;
  }
}
