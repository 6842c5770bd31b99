import { servicesOf, type Context } from '../wiring';
import { actorOf, type Controller } from './http';

export const site = ({ strapi }: Context): Controller => ({
  async confirm(ctx) {
    ctx.body = { data: await servicesOf(strapi).moving.confirm(actorOf(ctx)) };
  },
});
