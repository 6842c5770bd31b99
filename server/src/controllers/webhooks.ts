import { listWebhooksRequest, registerWebhookRequest } from '../../../contracts/requests';
import { parseInput } from '../errors';
import { service, type Context } from '../services/lookup';
import { actorOf, bodyOf, idOf, type Controller } from './http';

export const webhooks = ({ strapi }: Context): Controller => ({
  async register(ctx) {
    const { provider, environment } = parseInput(registerWebhookRequest, bodyOf(ctx));
    const data = await service(strapi, 'webhooks').register(provider, environment, actorOf(ctx));
    ctx.body = { data };
  },

  async list(ctx) {
    ctx.body = await service(strapi, 'inbox').list(parseInput(listWebhooksRequest, ctx.query));
  },

  async get(ctx) {
    ctx.body = { data: await service(strapi, 'inbox').get(idOf(ctx)) };
  },

  async replay(ctx) {
    // The body is for those who may read it.
    const { body, ...data } = await service(strapi, 'inbox').replay(idOf(ctx));
    ctx.body = { data };
  },
});
