import type { Core } from '@strapi/strapi';

import type { Environment } from '../../../contracts/plugin';
import type { ListRequest } from '../../../contracts/requests';
import { invoice } from '../content-types/invoice';
import { payment } from '../content-types/payment';
import type { InvoiceRecord } from '../domain/invoice';
import type { PaymentRecord } from '../domain/payment';
import { batchesOf, pageOf } from './listing';
import { literally, type Narrow, type Query } from './query';
import { table } from './table';

/** A site user, an address in lower case, or both. */
export interface Person {
  userId?: string;
  address?: string;
}

type Paging = Pick<ListRequest, 'page' | 'pageSize'>;

const SIFTED = 500;

// The expression keeps SQLite on the indexes that find a person.
const UNPAID_AND_OVER = "coalesce(state, '') in ('cancelled', 'expired', 'failed', 'voided')";

/** Payments and invoices by the person whom they are about. */
export function buyerStore(strapi: Core.Strapi) {
  const payments = table<PaymentRecord>(strapi, payment);
  const invoices = table<InvoiceRecord>(strapi, invoice);
  // MySQL takes `ü` for `u`, and whoever owns the one address must not be shown the other's purchases.
  const is = (column: string, address: string) => (query: Query) => {
    query.where(column, address);
    if (strapi.db.dialect.client === 'mysql')
      query.whereRaw('?? = cast(? as binary)', [column, address]);
  };

  /** A payment has one address for its buyer: the one that they gave, or else the payer's. */
  const boughtBy =
    ({ userId, address }: Person): Narrow =>
    (query) =>
      query.where((any) => {
        any.whereIn('user_id', userId ? [userId] : []);
        if (!address) return;
        any.orWhere(is('customer_key', address));
        any.orWhere((all) => void all.where(is('payer_key', address)).whereNull('customer_email'));
      });

  const naming =
    ({ userId, address = '' }: Person): Narrow =>
    (query) =>
      query.where((any) => {
        any.where(is('customer_key', address)).orWhere(is('payer_key', address));
        if (userId) any.orWhere('user_id', userId);
      });

  const paid =
    (person: Person, environment: Environment): Narrow =>
    (query) =>
      boughtBy(person)(query).where({ environment }).whereNotNull('paid_at');

  return {
    purchases: (person: Person, environment: Environment, paging: Paging) =>
      pageOf(payments, paid(person, environment), paging),

    purchase: async (person: Person, environment: Environment, id: string) =>
      (
        await payments.select((query) => paid(person, environment)(query).where('document_id', id))
      )[0],

    /** A guest's that are paid, or whose money is on its way. */
    unclaimed: (address: string, environment: Environment) =>
      payments.select((query) =>
        boughtBy({ address })(query)
          .where({ environment })
          .whereRaw("coalesce(user_id, '') = ''")
          .where((any) => void any.whereNotNull('provider_capture_id').orWhereNotNull('paid_at'))
          .whereRaw(`not (${UNPAID_AND_OVER})`)
          .orderBy('id'),
      ),

    /** For an admin: also those in which the address is only the payer's, and those that were not paid. */
    mentioning: (person: Person, environment: Environment, paging: Paging) =>
      pageOf(payments, (query) => naming(person)(query).where({ environment }), paging),

    /** In both environments. */
    unerased: (person: Person) =>
      batchesOf(payments, (query) =>
        naming(person)(query).where(
          (any) => void any.whereNull('erased_at').orWhereNotNull('customer_email'),
        ),
      ),

    async invoicesTo(address: string): Promise<InvoiceRecord[]> {
      // Each database folds letters beyond ASCII in its own way, so those are compared here.
      const pattern = literally(address).replace(/[^ -~]+|i(?=\u0307)/g, '%');
      const alike = await invoices.select((query) =>
        query
          .whereRaw("lower(recipient_email) like ? escape '!'", [pattern])
          .whereNull('erased_at'),
      );
      return alike.filter(({ recipientEmail }) => recipientEmail?.toLowerCase() === address);
    },

    /** Some of the buyers' addresses that begin so, or without `start` the latest. */
    async addresses(start: string, environment: Environment, limit: number): Promise<string[]> {
      const found = [];
      for (const column of ['customer_key', 'payer_key']) {
        // An index gives the nearest, which are sifted here. A "like" would read on to the table's end.
        const keys = await payments.run<(string | null)[]>((query) =>
          (start
            ? query.distinct().where(column, '>=', start).orderBy(column)
            : query
                .whereRaw('coalesce(customer_key, payer_key) is not null')
                .orderBy('created_at', 'desc')
          )
            .where({ environment })
            .limit(SIFTED)
            .pluck(column),
        );
        found.push(...keys.flatMap((key) => (key?.startsWith(start) ? key : [])).slice(0, limit));
      }
      return found;
    },
  };
}
