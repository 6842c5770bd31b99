import { service, type Context } from '../services/lookup';
import type { Controller } from './http';

export const health = ({ strapi }: Context): Controller => ({
  async report(ctx) {
    ctx.body = { data: await service(strapi, 'health').report() };
  },
});
