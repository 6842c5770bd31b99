import { listSubscriptionsRequest } from '../../../contracts/requests';
import type { SubscriptionAction } from '../../../contracts/subscriptions';
import { parseInput } from '../errors';
import { service, type Context } from '../services/lookup';
import { actorOf, bodyOf, idOf, type Controller, type HttpContext } from './http';

export function subscriptions({ strapi }: Context): Controller {
  const act = (action: SubscriptionAction | 'sync') => async (ctx: HttpContext) => {
    ctx.body = { data: await service(strapi, 'subscriptions')[action](idOf(ctx), actorOf(ctx)) };
  };

  return {
    async list(ctx) {
      ctx.body = await service(strapi, 'subscriptions').list(
        parseInput(listSubscriptionsRequest, ctx.query),
      );
    },

    async get(ctx) {
      ctx.body = { data: await service(strapi, 'subscriptions').get(idOf(ctx)) };
    },

    sync: act('sync'),
    suspend: act('suspend'),
    resume: act('resume'),
    cancel: act('cancel'),

    async prices(ctx) {
      ctx.body = { data: await service(strapi, 'plan-catalog').prices() };
    },

    async publishPlan(ctx) {
      ctx.body = {
        data: await service(strapi, 'plan-catalog').publish(bodyOf(ctx) as { price: string }),
      };
    },

    async providerPlans(ctx) {
      ctx.body = { data: await service(strapi, 'plan-catalog').atProvider(ctx.method === 'POST') };
    },

    async importPlan(ctx) {
      ctx.body = {
        data: await service(strapi, 'plan-catalog').import(
          bodyOf(ctx) as { planId: string; key: string },
        ),
      };
      ctx.status = 201;
    },
  };
}
