import type { Core } from '@strapi/strapi';

import type { Environment } from '../../../contracts/plugin';
import type { ListRequest } from '../../../contracts/requests';
import { SUBSCRIPTION_STATES } from '../../../contracts/subscriptions';
import { plan, subscription } from '../content-types/subscription';
import type { Followed, Origin } from '../domain/followed';
import { isLive, type SubscriptionRecord, type Terms } from '../domain/subscription';
import { followedStore } from './followed';
import { searchIn } from './listing';
import { queryOn, type Narrow } from './query';

/** `requestKey` says which product, plan, coupon, customer or portal it is, and `checks` counts the provider's refusals. */
export interface PlanRecord extends Followed {
  providerId: string | null;
  terms: Terms | null;
}

export function planStore(strapi: Core.Strapi) {
  const store = followedStore<PlanRecord>(strapi, plan);
  return {
    ...store,
    /** None of this account's is used again. A plan still tells the terms of those who have it. */
    retire: ({ provider, environment, account }: Pick<Followed, keyof Origin | 'account'>) =>
      store.rows.update(
        (query) => query.where({ provider, environment, account }).whereNotNull('provider_id'),
        { requestKey: null },
      ),
  };
}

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

    /** The provider's customers that a user has had, oldest first. */
    async customersOf({ userId, provider, environment }: Origin & { userId: string }) {
      const ids = await rows.run<string[]>((query) =>
        query
          .where({ user_id: userId, provider, environment })
          .whereNotNull('provider_customer_id')
          .orderBy('id')
          .pluck('provider_customer_id'),
      );
      return [...new Set(ids)];
    },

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

    /** Counts users. Someone who has only moved to another subscription is neither new nor lost. */
    async turnover(environment: Environment, from: number, now: number) {
      const live = SUBSCRIPTION_STATES.filter(isLive);
      const started: Narrow = (query) => query.where({ environment }).whereNotNull('activated_at');
      const ofSameUser = (narrow: Narrow) =>
        narrow(started(queryOn(strapi, `${rows.name} as other`)))
          .select('id')
          .whereRaw('?? = ??', ['other.user_id', `${rows.name}.user_id`]);
      const users = async (narrow: Narrow): Promise<number> => {
        const [found] = await rows.run<{ count: unknown }[]>((query) =>
          narrow(started(query)).countDistinct({ count: 'user_id' }),
        );
        return Number(found?.count);
      };
      // An imported one has run since before it came.
      const ranBefore: Narrow = (query) =>
        query
          .where((any) => void any.where('activated_at', '<', from).orWhereNotNull('imported_at'))
          .where((any) => void any.whereIn('state', live).orWhere('ended_at', '>=', from));
      return {
        newSubscribers: await users((query) =>
          query.where('activated_at', '>=', from).whereNotExists(ofSameUser(ranBefore)),
        ),
        lostSubscribers: await users((query) =>
          query
            .where('ended_at', '>=', from)
            .whereNotExists(ofSameUser((other) => other.whereIn('state', live))),
        ),
        triallingSubscribers: await users((query) =>
          query
            .where({ state: 'active' })
            .where('trial_ends_at', '>', now)
            .whereNull('last_paid_at'),
        ),
      };
    },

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
