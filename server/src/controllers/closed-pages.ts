import type { Core } from '@strapi/strapi';

import { sendMessage } from './forms';
import type { HttpContext } from './http';

const HOSTED_PAGE = /^(pay\/|account(\/|$))/;

/** Strapi refuses a route that no role has been granted in JSON, before any of the route's middlewares runs. */
export const showClosedAsPage =
  (strapi: Core.Strapi) =>
  async (ctx: HttpContext, route: string): Promise<void> => {
    if (![401, 403].includes(ctx.status) || !HOSTED_PAGE.test(route)) return;
    const isEnvelope = ctx.body instanceof Object && 'error' in ctx.body;
    if (isEnvelope && ctx.accepts('json', 'html') === 'html')
      await sendMessage(strapi, ctx, 'page.closed', 'page.closed.text', ctx.status);
  };
