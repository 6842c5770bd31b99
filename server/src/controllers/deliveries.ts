import { listDeliveriesRequest } from '../../../contracts/requests';
import { parseInput } from '../errors';
import { service, type Context } from '../services/lookup';
import { idOf, type Controller } from './http';

export const deliveries = ({ strapi }: Context): Controller => ({
  async list(ctx) {
    ctx.body = await service(strapi, 'outbox').list(parseInput(listDeliveriesRequest, ctx.query));
  },

  async retry(ctx) {
    ctx.body = { data: await service(strapi, 'outbox').retry(idOf(ctx)) };
  },
});
