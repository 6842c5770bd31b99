import type { Core } from '@strapi/strapi';

import type { ListRequest } from '../../../contracts/requests';
import { dispute } from '../content-types/dispute';
import { movement } from '../content-types/movement';
import type { DisputeRecord } from '../domain/dispute';
import type { Origin } from '../domain/followed';
import { searchIn } from './listing';
import { queryOn } from './query';
import { table } from './table';

export const UNRESOLVED = ['needs_response', 'open', 'under_review'];

export function disputeStore(strapi: Core.Strapi) {
  const disputes = table<DisputeRecord>(strapi, dispute);

  return {
    insert: disputes.insert,
    first: disputes.first,

    of: (paymentId: string) =>
      disputes.select((query) => query.where('payment_id', paymentId).orderBy('id')),

    unresolved: (origin: Partial<Origin>) =>
      disputes.select((query) => query.where(origin).whereIn('state', UNRESOLVED)),

    /** Those since a time that have ended here with no reversal, though they were lost or only closed here. */
    unsettled: (origin: Origin, since: Date) =>
      disputes.select((query) =>
        query
          .where({ ...origin, state: 'resolved' })
          .where((any) => void any.where('outcome', 'lost').orWhere('reach', 'closed'))
          .where('created_at', '>=', since)
          .whereNotExists(
            queryOn(strapi, `${movement.schema.collectionName} as moved`)
              .select('moved.id')
              .whereRaw('?? = ??', ['moved.payment_id', `${disputes.name}.payment_id`])
              .where('moved.type', 'reversal'),
          ),
      ),

    list: (request: ListRequest) =>
      searchIn(disputes, request, { exact: ['provider_dispute_id', 'payment_id'], text: [] }),

    /** Writes only if nobody else has since `known` was read. */
    replace: async (known: DisputeRecord, changes: Partial<DisputeRecord>): Promise<boolean> =>
      (await disputes.update(
        (query) => query.where({ document_id: known.documentId, asked_at: known.askedAt }),
        changes,
      )) === 1,
  };
}
