import type { Core } from '@strapi/strapi';

import type { Environment } from '../../../contracts/plugin';
import type { ListRequest } from '../../../contracts/requests';
import { invoice } from '../content-types/invoice';
import type { Origin } from '../domain/followed';
import type { InvoiceRecord } from '../domain/invoice';
import { followedStore } from './followed';
import { searchIn } from './listing';

export function invoiceStore(strapi: Core.Strapi) {
  const store = followedStore<InvoiceRecord>(strapi, invoice);

  return {
    ...store,

    byProviderIds: ({ provider, environment }: Origin, ids: string[]) =>
      store.rows.select((query) =>
        query.where({ provider, environment }).whereIn('provider_invoice_id', ids),
      ),

    /** The site's own that are still unpaid, and were due before a day. One without a date is due at once. */
    countOverdue: (environment: Environment, before: Date) =>
      store.rows.count((query) =>
        query
          .whereIn('state', ['sent', 'partially_paid'])
          .where({ environment })
          .whereNotNull('request_hash')
          .where('created_at', '<', before)
          .where(
            (any) =>
              void any
                .whereNull('due_date')
                .orWhere('due_date', '<', before.toISOString().slice(0, 10)),
          ),
      ),

    list: (request: ListRequest) =>
      searchIn(store.rows, request, {
        exact: ['document_id', 'provider_invoice_id'],
        text: ['number', 'recipient_name', 'recipient_email'],
      }),
  };
}
