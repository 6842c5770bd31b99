import type { Core } from '@strapi/strapi';

import type { RecordType } from '../content-types/define';
import type { Followed } from '../domain/followed';
import { claimDue, type Claim } from './claim';
import { isId } from './ids';
import type { Narrow } from './query';
import { withoutMarks } from './site-marks';
import { table } from './table';
import type { Writes } from './writes';

/** What payments, invoices and subscriptions have in common. */
export function followedStore<Row extends Followed>(strapi: Core.Strapi, type: RecordType) {
  const rows = table<Row>(strapi, type);

  return {
    rows,
    insert: rows.insert,
    first: rows.first,

    find: async (id: string) =>
      isId(id) ? rows.first({ documentId: id } as Partial<Row>) : undefined,

    claim: (claim: Claim, marksLeftOut: string[]) =>
      claimDue(strapi, rows, claim, withoutMarks(marksLeftOut)),

    makeDue: (id: string, dueAt: number) =>
      rows.update((query) => query.where('document_id', id), { dueAt } as Partial<Row>),

    /** Takes the right to settle a record, unless someone holds it. Gives the record as it is then. */
    lease: (id: string, lease: Pick<Followed, 'leaseToken' | 'leaseUntil'>, now: number) =>
      rows.updateAndRead(
        id,
        (query) => query.where('lease_until', '<=', now),
        lease as Partial<Row>,
      ),

    /**
     * Writes only while the lease that `held` was read under has not passed to someone else. With
     * `writes`, that becomes the condition of their commit.
     */
    async updateHeld(held: Row, changes: Partial<Row>, writes?: Writes): Promise<boolean> {
      const own: Narrow = (query) =>
        query.where({ document_id: held.documentId, lease_token: held.leaseToken ?? '' });
      writes?.required.push([rows.name, (query) => own(query).update(rows.encode(changes))]);
      return writes !== undefined || (await rows.update(own, changes)) === 1;
    },
  };
}

export type FollowedStore<Row extends Followed> = ReturnType<typeof followedStore<Row>>;
