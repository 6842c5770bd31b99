import type { Core } from '@strapi/strapi';

import type { PaymentState } from '../../../contracts/payments';
import type { Environment, ProviderId } from '../../../contracts/plugin';
import type { ListPaymentsRequest, PaymentFilters } from '../../../contracts/requests';
import { payment } from '../content-types/payment';
import { REFUND_UNLISTED } from '../domain/inferred';
import type { PaymentRecord } from '../domain/payment';
import { ORDER_LIFE_MS } from '../domain/schedule';
import { batched } from './batched';
import { followedStore } from './followed';
import { batchesOf, pageOf } from './listing';
import { narrowTo, withSearchKeys } from './payment-search';
import type { Narrow } from './query';
import type { NewRow } from './table';
import type { Writes } from './writes';

type ByOrder = { provider: ProviderId; orderId: string; environment?: Environment };

/** Those that can still be approved. */
export const unpaidOfUsers =
  (userIds: string[]): Narrow =>
  (query) =>
    query
      .whereIn('user_id', userIds)
      .whereNull('paid_at')
      .where(
        (any) =>
          void any
            .whereNotNull('due_at')
            .orWhere('created_at', '>', new Date(Date.now() - 2 * ORDER_LIFE_MS)),
      );

export function paymentStore(strapi: Core.Strapi) {
  const store = followedStore<PaymentRecord>(strapi, payment);
  const { rows } = store;

  return {
    ...store,
    insert: (values: NewRow<PaymentRecord>, writes?: Writes) =>
      store.insert(withSearchKeys(values), writes),
    updateHeld: (held: PaymentRecord, changes: Partial<PaymentRecord>, writes?: Writes) =>
      store.updateHeld(held, withSearchKeys(changes), writes),

    byOrder: batched(strapi, async (wanted: ByOrder[]) => {
      const found = await rows.select((query) =>
        query.whereIn(
          'provider_order_id',
          wanted.map(({ orderId }) => orderId),
        ),
      );
      return ({ provider, orderId, environment }: ByOrder) =>
        found.find(
          (row) =>
            row.providerOrderId === orderId &&
            row.provider === provider &&
            (!environment || row.environment === environment),
        );
    }),

    /** Oldest first. */
    where: (values: Partial<PaymentRecord>) =>
      rows.select((query) => query.where(rows.encode(values)).orderBy('created_at').orderBy('id')),

    /** A buyer's checkouts that have reserved stock, and are not known to be paid. */
    reservationsOf: async (buyerKey: string | null): Promise<PaymentRecord[]> =>
      buyerKey
        ? rows.select((query) =>
            query
              .whereIn('state', ['awaiting_approval', 'confirming'])
              .where({ stock: 'reserved', buyer_key: buyerKey }),
          )
        : [],

    /** A batch of the sandbox's payments that count against the stock. */
    withSandboxStock: () =>
      rows.select((query) =>
        query.where({ environment: 'sandbox' }).whereIn('stock', ['reserved', 'taken']).limit(500),
      ),

    /** Says what a subscription's charge was for. None of these fields is money. */
    attach: (
      id: string,
      fields: Pick<
        PaymentRecord,
        | 'site'
        | 'subscriptionId'
        | 'userId'
        | 'cart'
        | 'coversFrom'
        | 'coversUntil'
        | 'isPeriodStated'
      >,
    ) => rows.update((query) => query.where('document_id', id), fields),

    list: async (request: ListPaymentsRequest) =>
      pageOf(rows, await narrowTo(rows, request), request),

    async *batches(filters: PaymentFilters): AsyncGenerator<PaymentRecord[]> {
      yield* batchesOf(rows, await narrowTo(rows, filters));
    },

    /** Gives a function that finds, of some payments, those that the filters choose. */
    async chosenBy(filters: PaymentFilters): Promise<(ids: string[]) => Promise<PaymentRecord[]>> {
      const narrow = await narrowTo(rows, filters);
      return (ids) => rows.select((query) => narrow(query).whereIn('document_id', ids));
    },

    countIn: (state: PaymentState, environment: Environment, createdBefore = new Date(8e12)) =>
      rows.count((query) =>
        query.where({ state, environment }).where('created_at', '<', createdBefore),
      ),

    /** Those with a refund that the provider does not list. They are followed, and so found by an index. */
    withUnlistedRefunds: (environment: Environment) =>
      rows.run<string[]>((query) =>
        query
          .where('due_at', '>', 0)
          .where({ environment, reason: REFUND_UNLISTED })
          .limit(1000)
          .pluck('document_id'),
      ),

    /** Whether money has come for a press of Pay Now, or else for anything but that. */
    hasPaid: async (isTest: boolean): Promise<boolean> =>
      (
        await rows.run<unknown[]>((query) =>
          query
            .select('id')
            .where('kind', isTest ? '=' : '<>', 'pay_now')
            .whereNotNull('paid_at')
            .limit(1),
        )
      ).length > 0,

    countDue: (now: number) => rows.count((query) => query.where('due_at', '<=', now)),

    async countHoldsEnding(environment: Environment, before: number): Promise<number> {
      const held = await rows.select((query) =>
        query.where({ state: 'authorized', environment }).orderBy('created_at').limit(1000),
      );
      return held.filter(({ hold }) => (hold?.expiresAt ?? Infinity) < before).length;
    },

    /** Of the payments that a buyer started here since a time. A state may come up more than once. */
    async checkoutsByState(environment: Environment, since: Date) {
      const counts = await rows.run<{ state: PaymentState; count: unknown }[]>((query) =>
        query
          .where({ environment })
          .where('created_at', '>=', since)
          .whereIn('kind', ['pay_now', 'checkout', 'link'])
          .select('state')
          .count({ count: '*' })
          // By state alone, SQLite would walk the whole index of states.
          .groupBy('kind', 'state'),
      );
      return counts.map(({ state, count }) => ({ state, count: Number(count) }));
    },
  };
}
