import { listSubscriptionsRequest } from '../../../contracts/requests';
import type { SubscriberImportInput } from '../../../contracts/subscriber-import';
import type { SubscriptionAction } from '../../../contracts/subscriptions';
import { parseInput } from '../errors';
import { servicesOf, type Context } from '../wiring';
import { actorOf, bodyOf, idOf, type Controller, type HttpContext } from './http';

export function subscriptions({ strapi }: Context): Controller {
  const act = (action: SubscriptionAction | 'sync') => async (ctx: HttpContext) => {
    ctx.body = { data: await servicesOf(strapi).subscriptions[action](idOf(ctx), actorOf(ctx)) };
  };

  return {
    async list(ctx) {
      ctx.body = await servicesOf(strapi).subscriptions.list(
        parseInput(listSubscriptionsRequest, ctx.query),
      );
    },

    async get(ctx) {
      ctx.body = { data: await servicesOf(strapi).subscriptions.get(idOf(ctx)) };
    },

    sync: act('sync'),
    suspend: act('suspend'),
    resume: act('resume'),
    cancel: act('cancel'),

    async prices(ctx) {
      ctx.body = { data: await servicesOf(strapi).planCatalog.prices(ctx.query) };
    },

    async publishPlan(ctx) {
      ctx.body = {
        data: await servicesOf(strapi).planCatalog.publish(bodyOf(ctx) as { price: string }),
      };
    },

    async providerPlans(ctx) {
      const isRefresh = ctx.method === 'POST';
      const input = isRefresh ? bodyOf(ctx) : ctx.query;
      ctx.body = { data: await servicesOf(strapi).planCatalog.atProvider(input, isRefresh) };
    },

    async running(ctx) {
      ctx.body = { data: await servicesOf(strapi).subscriberImport.running(bodyOf(ctx)) };
    },

    async importSubscribers(ctx) {
      const input = bodyOf(ctx) as SubscriberImportInput;
      ctx.body = { data: await servicesOf(strapi).subscriberImport.import(input, actorOf(ctx)) };
    },

    async importPlan(ctx) {
      ctx.body = {
        data: await servicesOf(strapi).planCatalog.import(
          bodyOf(ctx) as { planId: string; key: string },
        ),
      };
      ctx.status = 201;
    },
  };
}
