import type { Core } from '@strapi/strapi';

import { PLUGIN_ID } from '../../../contracts/plugin';
import { wrap } from '../host/wrap';
import type { Reader } from '../services/content/locking';

type HttpContext = Parameters<Core.MiddlewareHandler>[0];

interface Auth {
  strategy?: { name?: string };
  credentials?: { documentId?: unknown } | null;
  ability?: { can(action: string): boolean } | null;
}

const READ_LOCKED = `plugin::${PLUGIN_ID}.content.readLocked`;
const FOR_SHARED_CACHES = [
  'Surrogate-Control',
  'CDN-Cache-Control',
  'Cloudflare-CDN-Cache-Control',
];

/** A token with full access has no list of rights, and so never has this one. */
export function readerOf(auth: unknown, ctx: HttpContext | undefined): Reader {
  const { strategy, credentials, ability } = (auth ?? {}) as Auth;
  const isUser = strategy?.name === 'users-permissions' || credentials === ctx?.state.user;
  const id = isUser && credentials?.documentId;
  return {
    userId: typeof id === 'string' ? id : null,
    seesAll: ability?.can(READ_LOCKED) ?? false,
  };
}

/** The headers are set as they go out, so after any middleware of the site's that allows caching. */
export function keepOutOfCaches(ctx: HttpContext | undefined): void {
  if (!ctx?.res || ctx.state.payNowIsPersonal) return;
  ctx.state.payNowIsPersonal = true;
  const setHeaders = (): void => {
    ctx.set('Cache-Control', 'private, no-store');
    ctx.vary('Authorization');
    for (const name of FOR_SHARED_CACHES) ctx.remove(name);
  };
  setHeaders();
  wrap(ctx.res, 'writeHead', (call) => {
    setHeaders();
    return call();
  });
}
