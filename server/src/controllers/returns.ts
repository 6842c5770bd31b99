import type { ProviderId } from '../../../contracts/plugin';
import { service, type Context } from '../services/lookup';
import type { Controller, HttpContext } from './http';

function seeOther(ctx: HttpContext, address: string): void {
  ctx.status = 303;
  ctx.redirect(address);
}

export const returns =
  (provider: ProviderId) =>
  ({ strapi }: Context): Controller => ({
    async return(ctx) {
      seeOther(ctx, await service(strapi, 'returns').approved(provider, ctx.query.token));
    },

    async cancel(ctx) {
      seeOther(ctx, await service(strapi, 'returns').cancelled(provider, ctx.query.token));
    },
  });
