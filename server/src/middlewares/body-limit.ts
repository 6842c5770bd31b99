import type { Core } from '@strapi/strapi';
import { MAX_BODY_BYTES } from '../../../contracts/plugin';
import { publicPath } from '../config/addresses';

/** Strapi's error middleware comes later, so the envelope is written here. */
export function refuseBody(ctx: Parameters<Core.MiddlewareHandler>[0], status: 413 | 415): void {
  const [name, message] =
    status === 413
      ? ['PayloadTooLargeError', 'A request may be at most 1 MB.']
      : ['UnsupportedMediaTypeError', 'Send JSON, not multipart form data.'];
  ctx.status = status;
  ctx.body = { data: null, error: { status, name, message, details: {} } };
}

/** Refuses before the app's parser reads anything. That would save uploads, which no route takes. */
export function limitBodies(strapi: Core.Strapi): void {
  const prefix = publicPath(strapi, '/').toLowerCase();
  const middleware: Core.MiddlewareHandler = (ctx, next) => {
    if (!ctx.path.toLowerCase().startsWith(prefix)) return next();
    if (Number(ctx.get('content-length')) > MAX_BODY_BYTES) return refuseBody(ctx, 413);
    return ctx.is('multipart') ? refuseBody(ctx, 415) : next();
  };
  strapi.server.use(middleware);
}
