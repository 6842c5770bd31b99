import { listDeliveriesRequest } from '../../../contracts/requests';
import { parseInput } from '../errors';
import { servicesOf, type Context } from '../wiring';
import { idOf, type Controller } from './http';

export const deliveries = ({ strapi }: Context): Controller => ({
  async list(ctx) {
    ctx.body = await servicesOf(strapi).outbox.list(parseInput(listDeliveriesRequest, ctx.query));
  },

  async drop(ctx) {
    ctx.body = { data: await servicesOf(strapi).outbox.drop(idOf(ctx)) };
  },

  async retry(ctx) {
    ctx.body = { data: await servicesOf(strapi).outbox.retry(idOf(ctx)) };
  },
});
