import type { Core } from '@strapi/strapi';

import type { Environment } from '../../../contracts/plugin';
import type { ListRequest } from '../../../contracts/requests';
import { plan, subscription } from '../content-types/subscription';
import type { Followed } from '../domain/followed';
import type { SubscriptionRecord, Terms } from '../domain/subscription';
import { followedStore } from './followed';
import { searchIn } from './listing';
import type { Narrow } from './query';

/** `requestKey` says which product or plan it is, and `checks` counts the provider's refusals. */
export interface PlanRecord extends Followed {
  providerId: string | null;
  terms: Terms | null;
}

export const planStore = (strapi: Core.Strapi) => followedStore<PlanRecord>(strapi, plan);

/** Those that are still followed. */
export const ofUsers =
  (userIds: string[]): Narrow =>
  (query) =>
    query.whereIn('user_id', userIds).whereNotNull('due_at');

export function subscriptionStore(strapi: Core.Strapi) {
  const store = followedStore<SubscriptionRecord>(strapi, subscription);
  const { rows } = store;

  return {
    ...store,

    /** Newest first, and without the attempts that ended before they began. */
    ofUser: (userId: string, environment: Environment) =>
      rows.select((query) =>
        query
          .where({ user_id: userId, environment })
          .where((any) => void any.whereNotNull('activated_at').orWhereNotNull('slot'))
          .orderBy('id', 'desc'),
      ),

    list: (request: ListRequest) =>
      searchIn(rows, request, {
        exact: ['document_id', 'provider_subscription_id', 'user_id'],
        text: [],
      }),

    countStalled: (environment: Environment) =>
      rows.count((query) =>
        query
          .where({ state: 'suspended', environment })
          .where('failed_cycles', '>', 0)
          .where(
            (any) => void any.where('is_suspended_here', false).orWhereNull('is_suspended_here'),
          ),
      ),

    async recurring(environment: Environment) {
      const active: Narrow = (query) =>
        query.where({ state: 'active', environment }).whereNull('reach');
      const [users] = await rows.run<{ count: unknown }[]>((query) =>
        active(query).countDistinct({ count: 'user_id' }),
      );
      const sums = await rows.run<{ currency: string; minor: unknown }[]>((query) =>
        active(query)
          .select('currency')
          .sum({ minor: 'monthly_minor' })
          .groupBy('currency')
          .orderBy('currency'),
      );
      return {
        subscribers: Number(users?.count),
        monthly: sums.map(({ currency, minor }) => ({ currency, minor: Number(minor) })),
      };
    },
  };
}
