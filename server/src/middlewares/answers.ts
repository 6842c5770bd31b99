import type { Core } from '@strapi/strapi';

import { StatusError } from '../errors';
import { ProviderError } from '../providers/provider';

function toStatusError(error: unknown): StatusError {
  if (error instanceof StatusError) return error;
  if (!(error instanceof ProviderError)) throw error;
  // Never the provider's own status: the admin panel takes a 401 for the end of its session.
  const { definite, issue, debugId } = error.facts;
  return new StatusError(definite ? 400 : 502, error.name, error.message, { issue, debugId });
}

/** Keeps answers out of caches, and gives Strapi's envelope to errors that it has no status for. */
export const answers: Core.MiddlewareHandler = async (ctx, next) => {
  ctx.set('Cache-Control', 'no-store');
  try {
    await next();
  } catch (error) {
    const { status, name, message, details } = toStatusError(error);
    ctx.status = status;
    ctx.body = { data: null, error: { status, name, message, details } };
  }
};
