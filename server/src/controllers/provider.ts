import type { ProviderId } from '../../../contracts/plugin';
import { service, type Context } from '../services/lookup';
import { seeOther, type Controller } from './http';

/** The routes that a provider calls, or sends buyers to. */
export const provider =
  (id: ProviderId) =>
  ({ strapi }: Context): Controller => ({
    async return(ctx) {
      seeOther(ctx, await service(strapi, 'returns').approved(id, ctx.query.token));
    },

    async cancel(ctx) {
      seeOther(ctx, await service(strapi, 'returns').cancelled(id, ctx.query.token));
    },

    async webhook(ctx) {
      const body = (ctx.state.webhookBytes as Buffer | undefined) ?? Buffer.alloc(0);
      await service(strapi, 'webhooks').receive(id, { headers: ctx.headers, body });
      ctx.body = { data: { received: true } };
    },
  });
