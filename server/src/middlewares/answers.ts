import type { Core } from '@strapi/strapi';

import { StatusError } from '../errors';
import { ProviderError } from '../providers/provider';

const PASSING = 'The payment provider cannot be used just now. Try again shortly.';
const LASTING = "This site cannot use its payment provider for this. Please tell the site's owner.";

/** Turns a provider's error into an answer, and leaves any other as it is. */
type Explain = (error: unknown) => unknown;

const toAdmin: Explain = (error) => {
  if (!(error instanceof ProviderError)) return error;
  // Never the provider's own status: the admin panel takes a 401 for the end of its session.
  const { definite, issue, debugId } = error.facts;
  return new StatusError(definite ? 400 : 502, error.name, error.message, { issue, debugId });
};

/** A visitor can do nothing about the site's set-up, and is told only its code. */
export const toVisitor: Explain = (error) => {
  if (!(error instanceof ProviderError)) return error;
  const { issue, amountIs } = error.facts;
  if (amountIs) {
    const message = `This amount is too ${amountIs} for this way of paying. Change the amount, or pay another way.`;
    return new StatusError(400, 'ValidationError', message, { issue });
  }
  return error.isLasting
    ? new StatusError(503, error.name, LASTING, { issue })
    : new StatusError(502, error.name, PASSING, { issue });
};

/** Keeps answers out of caches, and gives Strapi's envelope to errors that it has no status for. */
const answering =
  (explain: Explain): Core.MiddlewareHandler =>
  async (ctx, next) => {
    ctx.set('Cache-Control', 'no-store');
    try {
      await next();
    } catch (thrown) {
      const error = explain(thrown);
      if (!(error instanceof StatusError)) throw error;
      const { status, name, message, details } = error;
      if (typeof details.retryAfter === 'number')
        ctx.set('Retry-After', String(details.retryAfter));
      ctx.status = status;
      ctx.body = { data: null, error: { status, name, message, details } };
    }
  };

export const adminAnswers = answering(toAdmin);
export const publicAnswers = answering(toVisitor);
