import { pageRequest } from '../../../contracts/requests';
import { parseInput } from '../errors';
import { servicesOf, type Context } from '../wiring';
import { actorOf, idOf, inputOf, type Controller } from './http';

export const site = ({ strapi }: Context): Controller => ({
  async unreachable(ctx) {
    ctx.body = await servicesOf(strapi).stranded.list(parseInput(pageRequest, ctx.query));
  },

  async close(ctx) {
    ctx.body = {
      data: await servicesOf(strapi).stranded.close(idOf(ctx), inputOf(ctx), actorOf(ctx)),
    };
  },

  async confirm(ctx) {
    ctx.body = { data: await servicesOf(strapi).moving.confirm(actorOf(ctx)) };
  },
});
