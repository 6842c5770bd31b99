import type { Core } from '@strapi/strapi';

import { receipt } from '../content-types/receipt';
import type { DocumentRecord } from '../domain/documents';
import { table, type Stored } from './table';

export type DocumentRow = DocumentRecord & Stored;

export function documentStore(strapi: Core.Strapi) {
  const rows = table<DocumentRow>(strapi, receipt);
  return {
    /** Fails with a unique violation when another has taken its number, or its place. */
    insert: rows.insert,
    first: rows.first,

    /** In the order of their issue. */
    of: async (paymentIds: string[]): Promise<DocumentRow[]> =>
      paymentIds.length
        ? rows.select((query) => query.whereIn('payment_id', paymentIds).orderBy('position'))
        : [],

    async lastIn(series: string): Promise<number> {
      const [row] = await rows.run<{ last: unknown }[]>((query) =>
        query.where({ series }).max({ last: 'sequence' }),
      );
      return Number(row?.last ?? 0);
    },
  };
}
