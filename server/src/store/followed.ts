import type { Core } from '@strapi/strapi';

import type { RecordType } from '../content-types/define';
import type { Followed } from '../domain/followed';
import { claimDue, type Claim } from './claim';
import { isId, table } from './table';

/** What payments, invoices and subscriptions have in common. */
export function followedStore<Row extends Followed>(strapi: Core.Strapi, type: RecordType) {
  const rows = table<Row>(strapi, type);

  return {
    rows,
    insert: rows.insert,
    first: rows.first,

    find: async (id: string) =>
      isId(id) ? rows.first({ documentId: id } as Partial<Row>) : undefined,

    claim: (claim: Claim) => claimDue(strapi, rows, claim),

    /** Takes the right to settle a record, unless someone holds it. Gives the record as it is then. */
    lease: (id: string, lease: Pick<Followed, 'leaseToken' | 'leaseUntil'>, now: number) =>
      rows.updateAndRead(
        id,
        (query) => query.where('lease_until', '<=', now),
        lease as Partial<Row>,
      ),

    /** Writes only while the lease that `held` was read under has not passed to someone else. */
    async updateHeld(held: Row, changes: Partial<Row>): Promise<boolean> {
      const written = await rows.update(
        (query) =>
          query.where({ document_id: held.documentId, lease_token: held.leaseToken ?? '' }),
        changes,
      );
      return written === 1;
    },
  };
}

export type FollowedStore<Row extends Followed> = ReturnType<typeof followedStore<Row>>;
