import type { PaymentFilters } from '../../../contracts/requests';
import type { PaymentRecord } from '../domain/payment';
import { contains, type Narrow } from './query';
import type { Table } from './table';

const TEXT_COLUMNS = [
  'description',
  'payer_name',
  'payer_email',
  'customer_name',
  'customer_email',
];

/** Adds the lower-case copies of e-mail addresses, which have the indexes. */
export const withSearchKeys = <Values extends Partial<PaymentRecord>>(values: Values): Values => ({
  ...values,
  ...(values.payerEmail !== undefined && {
    payerKey: values.payerEmail?.toLowerCase().slice(0, 255) ?? null,
  }),
  ...(values.customerEmail !== undefined && {
    customerKey: values.customerEmail?.toLowerCase().slice(0, 255) ?? null,
  }),
});

const exactly =
  (search: string): Narrow =>
  (query) =>
    query.where((any) => {
      const lower = search.toLowerCase();
      for (const column of ['document_id', 'payer_key', 'customer_key']) any.orWhere(column, lower);
      for (const column of ['provider_order_id', 'provider_capture_id'])
        any.orWhereIn(column, [search, search.toUpperCase()]);
      any.orWhere('reference', search);
    });

function loosely(search: string): Narrow {
  // SQLite folds only ASCII, so the usual spellings of other letters are tried as well.
  const capitalised = search.toLowerCase().replace(/(?<!\p{L})\p{L}/gu, (c) => c.toUpperCase());
  const spellings = /^[ -~]*$/.test(search)
    ? [search]
    : new Set([search, search.toLowerCase(), search.toUpperCase(), capitalised]);
  return (query) =>
    query.where((any) => {
      any.whereIn('payer_id', [search, search.toUpperCase()]);
      for (const column of TEXT_COLUMNS) {
        for (const spelling of spellings) any.orWhereRaw(...contains(column, spelling));
      }
    });
}

/** An id, reference or whole e-mail address is found by index. Only other text reads every row. */
export async function narrowTo(
  rows: Table<PaymentRecord>,
  filters: PaymentFilters,
): Promise<Narrow> {
  const { search, from, before } = filters;
  const matching =
    search && ((await rows.count(exactly(search))) > 0 ? exactly(search) : loosely(search));
  return (query) => {
    for (const column of ['state', 'environment', 'currency', 'provider'] as const) {
      if (filters[column]) query.where(column, filters[column]);
    }
    if (from) query.where('created_at', '>=', from);
    if (before) query.where('created_at', '<', before);
    return matching ? matching(query) : query;
  };
}
