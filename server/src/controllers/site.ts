import { service, type Context } from '../services/lookup';
import { actorOf, type Controller } from './http';

export const site = ({ strapi }: Context): Controller => ({
  async confirm(ctx) {
    ctx.body = { data: await service(strapi, 'moving').confirm(actorOf(ctx)) };
  },
});
