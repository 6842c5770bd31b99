import type { Configuration } from '../../config/started';
import { RELEASED, WOKEN, type Decision, type Kept } from '../../domain/followed';
import { ElsewhereError } from '../../errors';
import { ProviderError } from '../../providers/provider';
import type { Narrow } from '../../store/query';
import type { DeleteHooks } from '../../store/site-users';
import type { NewRow } from '../../store/table';
import { Writes } from '../../store/writes';
import type { Background } from '../runtime/background';
import type { Work } from '../runtime/worker';
import type { Site } from '../settings/site';
import { runCheck, type Check, type CheckNeeds } from './check';
import { createLeases, LeaseLost, type Needed } from './leases';
import type { Cause, Stateful, Subject } from './subject';

const CHECKS_AT_ONCE = 8;
const always = (): boolean => true;

type LifecycleNeeds = CheckNeeds & { config: Configuration; site: Site; background: Background };

/**
 * How a record follows a provider: take the lease, ask, decide, and commit. Nothing else writes its
 * lease or `dueAt`, or knows of lost answers, other accounts and other addresses.
 */
function lifecycleOf<Row extends Stateful, Said extends Decision<Row>>(
  needs: LifecycleNeeds,
  subject: Subject<Row, Said>,
) {
  type Task = (check: Check<Row, Said>) => Promise<Row>;
  type Told = { cause: Cause; decision: Said };
  /** It comes from the provider's account, or belongs to a record whose `site` it then has. */
  type Values = Omit<NewRow<Row>, Kept> & { account: string; site?: string | null };

  const { store, site, background } = needs;
  const { rows } = subject;
  const leases = createLeases(needs, rows);
  const run = (cause: Cause, task: Task) => (held: Row) =>
    runCheck(needs, subject, { held, cause, renewed: leases.renewed }, task);
  const wakeWorker = (): void =>
    background.wake(`Checking ${subject.name.toLowerCase() as Lowercase<typeof subject.name>}s`);

  /** For work that a copy of the site may do too. */
  const holdAnywhere = (record: Row, cause: Cause, task: Task, needed: Needed<Row> = always) =>
    leases.exclusively(record, run(cause, task), needed);

  /** Has a record checked, also if that is under way. It needs no lease. */
  const wakeUp = ({ documentId }: Row) =>
    rows.wakeUp((query) => query.where('document_id', documentId), Date.now());

  async function insert(
    values: Values,
    kept: Partial<Record<Kept, unknown>>,
    told?: Told,
  ): Promise<Row> {
    const writes = new Writes();
    const after = await rows.insert(
      { checks: 0, reach: null, ...kept, ...values } as unknown as NewRow<Row>,
      writes,
    );
    if (told) await subject.tell({ before: null, after, ...told }, writes);
    await store.commit(writes);
    return after;
  }

  return {
    holdAnywhere,
    wakeUp,
    wakeWorker,

    /** For a record that `hold` refuses: stores a decision for when it may be followed again. False for any other. */
    async leaveWord(
      record: Row,
      cause: Cause,
      decide: (row: Row) => Said,
      needed: Needed<Row>,
    ): Promise<boolean> {
      if (!(await needed(record)) || !(await site.isElsewhere(record))) return false;
      await holdAnywhere(record, cause, ({ row, finish }) => finish(decide(row)), needed);
      await wakeUp(record);
      return true;
    },

    /** Waits for the lease. Throws an `ElsewhereError` for a live record of another address. */
    async hold(record: Row, cause: Cause, task: Task, needed: Needed<Row> = always): Promise<Row> {
      if (!(await site.isElsewhere(record))) return holdAnywhere(record, cause, task, needed);
      if (!(await needed(record))) return record;
      // Whatever has come for it is followed up as soon as a move is confirmed.
      await wakeUp(record);
      throw new ElsewhereError();
    },

    /** The row comes first. Gives a function that runs the first task under the lease that it was stored with. */
    async open(
      values: Values,
      cause: Cause,
      decision = { changes: {} } as Said,
    ): Promise<(task: Task) => Promise<Row>> {
      const mark = values.site === undefined && { site: await site.markFor(values.environment) };
      const lease = leases.newLease();
      const held = await insert(
        values,
        { ...mark, ...lease, dueAt: lease.leaseUntil },
        { cause, decision },
      );
      return (task) => leases.holding(held, run(cause, task));
    },

    /** Gives a function that ends a record which is out of reach, as `decide` says. */
    closer:
      (decide: (row: Row, reason: string) => Said | Promise<Said>) =>
      (record: Row, cause: Cause, reason: string): Promise<Row> =>
        holdAnywhere(
          record,
          cause,
          async ({ row, finish }) => finish({ ...(await decide(row, reason)), reach: 'closed' }),
          ({ reach }) => reach === 'lost',
        ),

    /** The hooks that have a user's records checked when that user is deleted. */
    whenUsersGo(
      narrow: (userIds: string[]) => Narrow,
      doubt: Partial<Omit<Row, Kept>>,
    ): DeleteHooks {
      const wake = (userIds: string[], dueAt: number) =>
        rows.wakeUp(narrow(userIds), dueAt, doubt as Partial<Row>);
      return {
        // The doubt is written before the deletion, so that a crash between the two leaves nobody billed.
        before: (userIds) => wake(userIds, leases.renewed().leaseUntil),
        after: (userIds) => wake(userIds, Date.now()),
        committed: wakeWorker,
      };
    },

    /** Writes a value that a unique index may refuse, ahead of the decision that depends on it. */
    async claimUnique(held: Row, value: Decision<Row>['changes']): Promise<void> {
      if (!(await rows.updateHeld(held, value as Partial<Row>))) throw new LeaseLost();
    },

    /** Stores a record that was found at the provider, and has it checked. */
    adopt: async (values: Values, told?: Told): Promise<Row> =>
      insert(
        values,
        {
          ...RELEASED,
          site: await site.markFor(values.environment, true),
          dueAt: Date.now(),
        },
        told,
      ),

    wakeUpAll: (narrow: Narrow) => rows.wakeUp(narrow, Date.now()),

    /** The work of checking the records that fall due. It alone takes up a wake-up, so none is lost. */
    reconciler: (ask: Task): Work<Row> => ({
      concurrency: CHECKS_AT_ONCE,
      async claim(limit) {
        const { elsewhere } = await site.marks();
        return rows.claim(background.claim(limit), elsewhere);
      },
      async run(claimed) {
        async function check(leased: Row): Promise<Row> {
          const held = leased.checks === WOKEN ? await rows.heed(leased) : leased;
          if (!held) throw new LeaseLost();
          return run({ source: 'reconciler' }, ask)(held);
        }
        // Whoever else has asked since the claim has also set the next check.
        const needed = ({ dueAt, checks }: Row) => dueAt === claimed.dueAt || checks === WOKEN;
        await leases.exclusively(claimed, check, needed).catch((error: unknown) => {
          // The provider's errors have been logged.
          if (!(error instanceof ProviderError)) throw error;
        });
      },
    }),
  };
}

export const createLifecycle = (needs: LifecycleNeeds) => ({
  of: <Row extends Stateful, Said extends Decision<Row>>(subject: Subject<Row, Said>) =>
    lifecycleOf(needs, subject),
});

export type Lifecycle = ReturnType<typeof createLifecycle>;
