import type { Core } from '@strapi/strapi';

import type { PaymentState } from '../../../contracts/payments';
import type { Environment } from '../../../contracts/plugin';
import type { ListPaymentsRequest, PaymentFilters } from '../../../contracts/requests';
import { payment } from '../content-types/payment';
import type { PaymentRecord } from '../domain/payment';
import { followedStore } from './followed';
import { contains, type Query } from './table';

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
    for (const column of EXACT_COLUMNS) any.orWhereIn(column, [search, search.toUpperCase()]);
    for (const column of TEXT_COLUMNS) {
      for (const spelling of spellings) {
        any.orWhereRaw(...contains(column, spelling));
      }
    }
  });
}

function filtered(query: Query, filters: PaymentFilters): Query {
  for (const column of ['state', 'environment', 'currency', 'provider'] as const) {
    if (filters[column]) query.where(column, filters[column]);
  }
  if (filters.from) query.where('created_at', '>=', filters.from);
  if (filters.before) query.where('created_at', '<', filters.before);
  return filters.search ? matching(query, filters.search) : query;
}

export function paymentStore(strapi: Core.Strapi) {
  const store = followedStore<PaymentRecord>(strapi, payment);
  const { rows } = store;

  return {
    ...store,

    /** Oldest first. */
    where: (values: Partial<PaymentRecord>) =>
      rows.select((query) => query.where(rows.encode(values)).orderBy('created_at').orderBy('id')),

    /** Says what an imported payment was for. None of these fields is money. */
    attach: (
      id: string,
      fields: Pick<PaymentRecord, 'subscriptionId' | 'userId' | 'cart' | 'coversUntil'>,
    ) => rows.update((query) => query.where('document_id', id), fields),

    list: (request: ListPaymentsRequest) => rows.page((query) => filtered(query, request), request),

    batches: (filters: PaymentFilters) => rows.batches((query) => filtered(query, filters)),

    countIn: (state: PaymentState, environment: Environment, createdBefore = new Date(8e12)) =>
      rows.count((query) =>
        query.where({ state, environment }).where('created_at', '<', createdBefore),
      ),

    countDue: (now: number) => rows.count((query) => query.where('due_at', '<=', now)),

    async countHoldsEnding(environment: Environment, before: number): Promise<number> {
      const held = await rows.select((query) =>
        query.where({ state: 'authorized', environment }).orderBy('created_at').limit(1000),
      );
      return held.filter(({ hold }) => (hold?.expiresAt ?? Infinity) < before).length;
    },

    /** Of the payments that a buyer started here since a time. */
    async checkoutsByState(environment: Environment, since: Date) {
      const counts = await rows.run<{ state: PaymentState; count: unknown }[]>((query) =>
        query
          .where({ environment })
          .where('created_at', '>=', since)
          .whereIn('kind', ['pay_now', 'checkout', 'link'])
          .select('state')
          .count({ count: '*' })
          .groupBy('state'),
      );
      return counts.map(({ state, count }) => ({ state, count: Number(count) }));
    },
  };
}
