import { listWebhooksRequest, registerWebhookRequest } from '../../../contracts/requests';
import { parseInput } from '../errors';
import { servicesOf, type Context } from '../wiring';
import { actorOf, bodyOf, idOf, type Controller } from './http';

export const webhooks = ({ strapi }: Context): Controller => ({
  async register(ctx) {
    const { provider, environment } = parseInput(registerWebhookRequest, bodyOf(ctx));
    const data = await servicesOf(strapi).webhooks.register(provider, environment, actorOf(ctx));
    ctx.body = { data };
  },

  async list(ctx) {
    ctx.body = await servicesOf(strapi).inbox.list(parseInput(listWebhooksRequest, ctx.query));
  },

  async get(ctx) {
    ctx.body = { data: await servicesOf(strapi).inbox.get(idOf(ctx)) };
  },

  async replay(ctx) {
    // The body is for those who may read it.
    const { body, ...data } = await servicesOf(strapi).inbox.replay(idOf(ctx));
    ctx.body = { data };
  },
});
