import { servicesOf, type Context } from '../wiring';
import { idOf, type Controller } from './http';

export const catalog = ({ strapi }: Context): Controller => ({
  async links(ctx) {
    ctx.body = { data: await servicesOf(strapi).catalog.links(idOf(ctx)) };
  },
});
