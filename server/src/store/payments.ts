import type { Core } from '@strapi/strapi';

import type { ListPaymentsRequest } from '../../../contracts/requests';
import { payment } from '../content-types/payment';
import type { PaymentRecord } from '../domain/payment';
import { claimDue, type Claim } from './claim';
import { contains, isId, table, type Query } from './table';

const EXACT_COLUMNS = ['provider_order_id', 'provider_capture_id', 'payer_id'];
const TEXT_COLUMNS = [
  'description',
  'payer_name',
  'payer_email',
  'customer_name',
  'customer_email',
];

function matching(query: Query, search: string): Query {
  // SQLite folds only ASCII, so the usual spellings of other letters are tried as well.
  const capitalised = search.toLowerCase().replace(/(?<!\p{L})\p{L}/gu, (c) => c.toUpperCase());
  const spellings = /^[ -~]*$/.test(search)
    ? [search]
    : new Set([search, search.toLowerCase(), search.toUpperCase(), capitalised]);
  return query.where((any) => {
    any.where('document_id', search.toLowerCase()).orWhere('reference', search);
    for (const column of EXACT_COLUMNS) any.orWhere(column, search.toUpperCase());
    for (const column of TEXT_COLUMNS) {
      for (const spelling of spellings) {
        any.orWhereRaw(...contains(column, spelling));
      }
    }
  });
}

function filtered(query: Query, filters: ListPaymentsRequest): Query {
  for (const column of ['state', 'environment', 'currency'] as const) {
    if (filters[column]) query.where(column, filters[column]);
  }
  if (filters.from) query.where('created_at', '>=', filters.from);
  if (filters.before) query.where('created_at', '<', filters.before);
  return filters.search ? matching(query, filters.search) : query;
}

export function paymentStore(strapi: Core.Strapi) {
  const payments = table<PaymentRecord>(strapi, payment);

  return {
    insert: payments.insert,
    first: payments.first,

    find: async (id: string) => (isId(id) ? payments.first({ documentId: id }) : undefined),

    list: (request: ListPaymentsRequest) =>
      payments.page((query) => filtered(query, request), request),

    claim: (claim: Claim) => claimDue(strapi, payments, claim),

    /** Takes the right to settle a payment, unless someone holds it. */
    async lease(id: string, leaseToken: string, now: number, leaseUntil: number): Promise<boolean> {
      const taken = await payments.update(
        (query) => query.where('document_id', id).where('lease_until', '<=', now),
        { leaseToken, leaseUntil },
      );
      return taken === 1;
    },

    /** Writes only while the lease that `held` was read under has not passed to someone else. */
    async updateHeld(held: PaymentRecord, changes: Partial<PaymentRecord>): Promise<boolean> {
      const written = await payments.update(
        (query) =>
          query.where({ document_id: held.documentId, lease_token: held.leaseToken ?? '' }),
        changes,
      );
      return written === 1;
    },
  };
}
