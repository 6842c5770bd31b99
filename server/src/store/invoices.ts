import type { Core } from '@strapi/strapi';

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

    list: (request: ListRequest) =>
      searchIn(store.rows, request, {
        exact: ['document_id', 'provider_invoice_id'],
        text: ['number', 'recipient_name', 'recipient_email'],
      }),
  };
}
