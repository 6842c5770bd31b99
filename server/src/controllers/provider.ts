import type { ProviderId } from '../../../contracts/plugin';
import { servicesOf, type Context } from '../wiring';
import { seeOther, type Controller, type HttpContext } from './http';

const back =
  (strapi: Context['strapi'], provider: ProviderId, hasApproved: boolean) =>
  async (ctx: HttpContext) => {
    const { token, subscription_id: id, ba_token, approval = ba_token } = ctx.query;
    const address =
      id || approval
        ? servicesOf(strapi).subscriberRedirects.back(
            provider,
            { id, token: approval },
            hasApproved,
          )
        : servicesOf(strapi).buyerRedirects.back(provider, token, hasApproved);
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
      await servicesOf(strapi).receiver.receive(id, { headers: ctx.headers, body });
      ctx.body = { data: { received: true } };
    },
  });
