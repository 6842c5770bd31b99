import type { Core } from '@strapi/strapi';

import { badRequest } from '../errors';

const MAX_DEPTH = 100;

/** Also in fields that a route passes over, since the site's own `checkoutGuard` is given them too. */
export const refuseDeepBodies: Core.MiddlewareHandler = (ctx, next) => {
  let level: unknown[] = [(ctx.request as { body?: unknown }).body];
  for (let depth = 0; level.length; depth++) {
    if (depth > MAX_DEPTH) throw badRequest(`A request may be nested at most ${MAX_DEPTH} deep.`);
    level = level.flatMap((value): unknown[] =>
      typeof value === 'object' && value !== null ? Object.values(value) : [],
    );
  }
  return next();
};
