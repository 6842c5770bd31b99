import { servicesOf, type Context } from '../wiring';
import { isAdminWith, type Controller } from './http';

export const health = ({ strapi }: Context): Controller => ({
  // Named so that a read-only API token may call it.
  async find(ctx) {
    ctx.body = { data: await servicesOf(strapi).health.report(isAdminWith(ctx, 'payments.read')) };
  },

  async clearCaches(ctx) {
    await servicesOf(strapi).health.clearCaches();
    ctx.body = { data: { cleared: true } };
  },
});
