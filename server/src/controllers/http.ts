import type { Core } from '@strapi/strapi';

import { actionId, type Permission } from '../../../contracts/permissions';
import { idempotencyHeaders } from '../../../contracts/requests';
import type { Visit } from '../config/schema';
import { parseInput, StatusError } from '../errors';
import type { Shopper } from '../services/shop/quotes';
import type { Actor } from '../store/timeline';
import type { Page } from '../views/page';

export type HttpContext = Parameters<Core.MiddlewareHandler>[0];

export type Controller = Record<string, (ctx: HttpContext) => Promise<void>>;

const MAX_WISHES_LENGTH = 1000;

interface AdminUser {
  id: number;
  firstname?: string | null;
  lastname?: string | null;
  email: string;
}

export function actorOf(ctx: HttpContext): Actor {
  const { id, firstname, lastname, email } = ctx.state.user as AdminUser;
  const name = [firstname, lastname].filter(Boolean).join(' ');
  return { id: String(id), name: name ? `${name} (${email})` : email };
}

export function isAdminWith(ctx: HttpContext, permission: Permission): boolean {
  const { userAbility } = ctx.state as { userAbility?: { can(action: string): boolean } };
  return userAbility?.can(actionId(permission)) ?? false;
}

export const bodyOf = (ctx: HttpContext): unknown => (ctx.request as { body?: unknown }).body ?? {};

export const idOf = (ctx: HttpContext): string => (ctx.params as { id: string }).id;

export function seeOther(ctx: HttpContext, address: string): void {
  ctx.status = 303;
  ctx.redirect(address);
}

export const idempotencyKeyOf = (ctx: HttpContext): string | undefined =>
  parseInput(idempotencyHeaders, ctx.headers)['idempotency-key'];

/** The body with the Idempotency-Key header in it, for a service that checks its own input. */
export function inputOf<Input>(ctx: HttpContext): Input {
  const [body, idempotencyKey] = [bodyOf(ctx), idempotencyKeyOf(ctx)];
  return (
    idempotencyKey && !Array.isArray(body) ? { ...(body as object), idempotencyKey } : body
  ) as Input;
}

/** The site user who is logged in. An admin or an API token is none. */
export function siteUserOf(ctx: HttpContext): Visit['user'] {
  const { user, route } = ctx.state as {
    user?: Partial<Visit['user']>;
    route?: { info?: { type?: string } };
  };
  const isSiteUser = route?.info?.type !== 'admin' && typeof user?.documentId === 'string';
  return isSiteUser ? (user as Visit['user']) : null;
}

export function loggedInUser(ctx: HttpContext): NonNullable<Visit['user']> {
  const user = siteUserOf(ctx);
  if (!user) throw new StatusError(401, 'UnauthorizedError', 'Log in first.');
  return user;
}

export const wishesOf = (ctx: HttpContext): string[] =>
  ctx.get('accept-language').length > MAX_WISHES_LENGTH ? [] : ctx.acceptsLanguages();

export const visitOf = (ctx: HttpContext, via: Visit['via']): Visit => ({
  via,
  body: bodyOf(ctx) as Visit['body'],
  ip: ctx.ip,
  headers: ctx.headers,
  user: siteUserOf(ctx),
  languages: wishesOf(ctx),
});

/** A visit to the shop. One who may find entries of a type, or one of them, may read it. */
export const shopperOf = (strapi: Core.Strapi, ctx: HttpContext, via: Visit['via']): Shopper => ({
  ...visitOf(ctx, via),
  async mayRead(type) {
    const tries = ['find', 'findOne'].map(async (action) => {
      await strapi.auth.verify(ctx.state.auth as never, { scope: [`${type}.${action}`] });
    });
    return (await Promise.allSettled(tries)).some(({ status }) => status === 'fulfilled');
  },
});

export function sendPage(ctx: HttpContext, status: number, { markup, policy }: Page): void {
  ctx.status = status;
  ctx.type = 'html';
  ctx.set('Content-Security-Policy', policy);
  // A page's address can be its key.
  ctx.set('Referrer-Policy', 'no-referrer');
  ctx.body = markup;
}

export const userIdOf = (ctx: HttpContext): string => loggedInUser(ctx).documentId;

/** Strapi logs each address once it is answered. */
export function hideFromLog(ctx: HttpContext, token: string): void {
  ctx.path = ctx.path.replace(token, '_');
}
