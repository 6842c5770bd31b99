import type { Core } from '@strapi/strapi';

import type { RecordType } from '../content-types/define';
import type { Job } from '../domain/job';
import { WAITS_FOR_MOVE } from '../domain/site';
import { batchedWrite } from './batched';
import { claimDue, type Claim } from './claim';
import { isId } from './ids';
import { stillHas, type Narrow } from './query';
import { inSharedCommit } from './shared-commit';
import { table, type Stored } from './table';

const PRUNED_AT_ONCE = 500;

/** What the inbox and the outbox have in common: rows that are claimed, tried and pruned. */
export function jobStore<Row extends Stored & Job<string>>(strapi: Core.Strapi, type: RecordType) {
  const rows = table<Row>(strapi, type);
  const change = async (job: Row, guard: Narrow, changes: Partial<Row>): Promise<boolean> =>
    (await rows.update((query) => guard(query.where('document_id', job.documentId)), changes)) ===
    1;

  const noteWhileSame = (field: 'dueAt' | 'state') =>
    batchedWrite(strapi, async (list: { row: Row; changes: Partial<Row> }[]) => {
      // A job that was claimed twice has two notes, and one statement can hold only one for a row.
      const isUnique = new Set(list.map(({ row }) => row.documentId)).size === list.length;
      for (const notes of isUnique ? [list] : list.map((note) => [note]))
        await inSharedCommit(strapi, () => rows.updateEach(notes, field));
    });

  return {
    rows,
    find: async (id: string) =>
      isId(id) ? rows.first({ documentId: id } as Partial<Row>) : undefined,

    claim: (claim: Claim, narrow?: Narrow) => claimDue(strapi, rows, claim, narrow),

    /** Writes unless the claim that `job` was read under has passed to someone else. */
    updateClaimed: (job: Row, changes: Partial<Row>) =>
      change(job, (query) => query.where({ due_at: job.dueAt }), changes),

    /** Writes only while the job is in `state`. In a transaction, that also locks its row. */
    updateIn: (state: Row['state'], job: Row, changes: Partial<Row>) =>
      change(job, (query) => query.whereRaw(...stillHas('state', state)), changes),

    /** Like the two above, for callers who need no answer and can so share a statement. */
    noteClaimed: noteWhileSame('dueAt'),
    noteInState: noteWhileSame('state'),

    /** Makes due those that wait for a move to be confirmed. */
    resumePutOff: (now: number) =>
      rows.update((query) => query.where({ state: 'waiting', error: WAITS_FOR_MOVE }), {
        dueAt: now,
        error: null,
      } as Partial<Row>),

    countIn: (state: Row['state']) => rows.count((query) => query.where({ state })),

    /** Names a batch of the rows that were done before a time; nothing when there are none. */
    async doneBefore(time: number): Promise<Narrow | undefined> {
      const found = await rows.run<{ id: number }[]>((query) =>
        query.select('id').where('kept_since', '<', time).limit(PRUNED_AT_ONCE),
      );
      const ids = found.map(({ id }) => id);
      if (ids.length === 0) return undefined;
      return (query) => query.whereIn('id', ids).whereNotNull('kept_since');
    },
  };
}
