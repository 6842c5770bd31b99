import { service, type Context } from '../services/lookup';
import { idOf, type Controller } from './http';

export const catalog = ({ strapi }: Context): Controller => ({
  async links(ctx) {
    ctx.body = { data: await service(strapi, 'catalog').links(idOf(ctx)) };
  },
});
