import type { Core } from '@strapi/strapi';

import type { RecordType } from '../content-types/define';
import { WOKEN, type Followed } from '../domain/followed';
import { batched } from './batched';
import { claimDue, type Claim } from './claim';
import { toColumn } from './codec';
import { isId } from './ids';
import { valueById, type Columns, type Narrow, type Query } from './query';
import { inSharedCommit } from './shared-commit';
import { withoutMarks } from './site-marks';
import { table } from './table';
import type { Writes } from './writes';

type Lease = Pick<Followed, 'leaseToken' | 'leaseUntil'>;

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

  // Of two callers for one record the first gets it, and knows that by its token.
  const leaseTogether = batched(
    strapi,
    async (all: { id: string; lease: Lease; now: number }[]) => {
      const eachOf = (field: keyof Lease) =>
        valueById(
          strapi,
          toColumn(field),
          all.map(({ id, lease }) => [id, lease[field]]),
        );
      const taken = await inSharedCommit(strapi, () =>
        rows.select(
          (query) =>
            query
              .whereIn(
                'document_id',
                all.map(({ id }) => id),
              )
              .where('lease_until', '<=', Math.min(...all.map(({ now }) => now)))
              .update({ lease_token: eachOf('leaseToken'), lease_until: eachOf('leaseUntil') })
              .returning('*') as unknown as Query,
        ),
      );
      return ({ lease }) => taken.find(({ leaseToken }) => leaseToken === lease.leaseToken);
    },
  );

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
    lease: (id: string, lease: Lease, now: number): Promise<Row | undefined> =>
      strapi.db.dialect.client === 'mysql'
        ? rows.updateAndRead(
            id,
            (query) => query.where('lease_until', '<=', now),
            lease as Partial<Row>,
          )
        : leaseTogether({ id, lease, now }),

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
