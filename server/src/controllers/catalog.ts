import { notFound } from '../errors';
import { isId } from '../store/ids';
import { servicesOf, type Context } from '../wiring';
import { idOf, type Controller } from './http';

export const catalog = ({ strapi }: Context): Controller => ({
  async links(ctx) {
    ctx.body = { data: await servicesOf(strapi).catalog.links(idOf(ctx)) };
  },

  async codeUses(ctx) {
    const { codeUses, settings } = servicesOf(strapi);
    const id = idOf(ctx);
    if (!isId(id)) throw notFound('There is no code with this id.');
    ctx.body = { data: await codeUses.countsOf(id, await settings.environment()) };
  },
});
