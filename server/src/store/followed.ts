import type { Core } from '@strapi/strapi';

import type { RecordType } from '../content-types/define';
import { WOKEN, type Followed } from '../domain/followed';
import { claimDue, type Claim } from './claim';
import { isId } from './ids';
import type { Columns, Narrow } from './query';
import { inSharedCommit } from './shared-commit';
import { withoutMarks } from './site-marks';
import { table } from './table';
import type { Writes } from './writes';

/** What payments, invoices and subscriptions have in common. */
export function followedStore<Row extends Followed>(strapi: Core.Strapi, type: RecordType) {
  const rows = table<Row>(strapi, type);
  const heldBy =
    (held: Row): Narrow =>
    (query) =>
      query.where({ document_id: held.documentId, lease_token: held.leaseToken ?? '' });

  /** A wake-up takes no lease, so the database decides whether one has come meanwhile. */
  function unlessWoken(columns: Columns): Columns {
    for (const column of ['due_at', 'checks'].filter((each) => each in columns)) {
      const sql = `case when checks = ${WOKEN} then ?? else ? end`;
      columns[column] = strapi.db.connection.raw(sql, [column, columns[column] as number]);
    }
    return columns;
  }

  return {
    rows,
    insert: rows.insert,
    first: rows.first,

    find: async (id: string) =>
      isId(id) ? rows.first({ documentId: id } as Partial<Row>) : undefined,

    claim: (claim: Claim, marksLeftOut: string[]) =>
      claimDue(strapi, rows, claim, withoutMarks(marksLeftOut)),

    wakeUp: (narrow: Narrow, dueAt: number, changes?: Partial<Row>) =>
      rows.update(narrow, { ...changes, dueAt, checks: WOKEN } as Partial<Row>),

    /** Takes up a wake-up. Gives the record with all that was written beside it. */
    heed: (held: Row) =>
      rows.updateAndRead(held.documentId, heldBy(held), { checks: 0 } as Partial<Row>),

    /** Takes the right to settle a record, unless someone holds it. Gives the record as it is then. */
    lease: (id: string, lease: Pick<Followed, 'leaseToken' | 'leaseUntil'>, now: number) =>
      inSharedCommit(strapi, () => rows.updateAndRead(
        id,
        (query) => query.where('lease_until', '<=', now),
        lease as Partial<Row>,
      )),

    /**
     * Writes only while the lease that `held` was read under has not passed to someone else. With
     * `writes`, that becomes the condition of their commit.
     */
    async updateHeld(held: Row, changes: Partial<Row>, writes?: Writes): Promise<boolean> {
      const write = (query: Parameters<Narrow>[0]) =>
        heldBy(held)(query).update(unlessWoken(rows.encode(changes)));
      writes?.required.push([rows.name, write]);
      return writes !== undefined || (await rows.run<number>(write)) === 1;
    },
  };
}

export type FollowedStore<Row extends Followed> = ReturnType<typeof followedStore<Row>>;
