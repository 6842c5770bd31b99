import type { ProviderId } from '../../../contracts/plugin';
import { service, type Context } from '../services/lookup';
import { seeOther, type Controller, type HttpContext } from './http';

const back =
  (strapi: Context['strapi'], provider: ProviderId, hasApproved: boolean) =>
  async (ctx: HttpContext) => {
    const { token, subscription_id: id, ba_token } = ctx.query;
    const address =
      id || ba_token
        ? service(strapi, 'subscriber-returns').back(provider, { id, token: ba_token }, hasApproved)
        : service(strapi, 'returns')[hasApproved ? 'approved' : 'cancelled'](provider, token);
    seeOther(ctx, await address);
  };

/** The routes that a provider calls, or sends buyers to. */
export const provider =
  (id: ProviderId) =>
  ({ strapi }: Context): Controller => ({
    return: back(strapi, id, true),
    cancel: back(strapi, id, false),

    async webhook(ctx) {
      const body = (ctx.state.webhookBytes as Buffer | undefined) ?? Buffer.alloc(0);
      await service(strapi, 'webhooks').receive(id, { headers: ctx.headers, body });
      ctx.body = { data: { received: true } };
    },
  });
