import type { Core } from '@strapi/strapi';

import { publicPath } from '../config/addresses';

/**
 * Strapi's default CORS list lacks the two headers that a checkout uses. This adds them for the
 * plugin's own routes, and only where the app has already allowed the origin.
 */
export function allowCheckoutHeaders(strapi: Core.Strapi): void {
  const prefix = publicPath(strapi, '/');

  const middleware: Core.MiddlewareHandler = async (ctx, next) => {
    await next();
    if (!ctx.path.startsWith(prefix) || !ctx.res.hasHeader('Access-Control-Allow-Origin')) return;
    const [name, added] =
      ctx.method === 'OPTIONS'
        ? ['Access-Control-Allow-Headers', 'Idempotency-Key']
        : ['Access-Control-Expose-Headers', 'Retry-After'];
    ctx.set(name, [ctx.response.get(name), added].filter(Boolean).join(','));
  };
  strapi.server.use(middleware);
}
