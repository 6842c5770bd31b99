import type Stripe from 'stripe';
import { z } from 'zod';
import type { Route } from '../http';
import { isLive, type Call, type StripeBooks } from './books';
import { readParams } from './errors';
import { pageOf, paging } from './paging';
import { count, expand } from './params';

const ENTRIES = '/v1/balance_transactions';

export const balanceRoutes = (books: StripeBooks): Route<Call, unknown>[] => [
  {
    method: 'GET',
    path: '/v1/balance',
    handle: ({ account }): Stripe.Balance => ({
      object: 'balance',
      available: [],
      pending: [],
      livemode: isLive(account),
    }),
  },
  {
    method: 'GET',
    path: ENTRIES,
    handle({ account, params }) {
      const query = readParams(
        z.strictObject({ ...paging, expand, created: z.object({ gte: count, lt: count }) }),
        params,
      );
      const { gte, lt } = query.created;
      const found = books.entries
        .filter((each) => each.account === account)
        .filter(({ entry }) => entry.created >= gte && entry.created < lt)
        .map(({ entry, source }) =>
          query.expand.includes('data.source') ? { ...entry, source } : entry,
        );
      return pageOf(found, ENTRIES, query);
    },
  },
];
