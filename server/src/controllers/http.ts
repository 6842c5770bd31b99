import type { Core } from '@strapi/strapi';

import type { Actor } from '../store/timeline';

export type HttpContext = Parameters<Core.MiddlewareHandler>[0];

export type Controller = Record<string, (ctx: HttpContext) => Promise<void>>;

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

export const bodyOf = (ctx: HttpContext): unknown => (ctx.request as { body?: unknown }).body ?? {};

export const idOf = (ctx: HttpContext): string => (ctx.params as { id: string }).id;

export function seeOther(ctx: HttpContext, address: string): void {
  ctx.status = 303;
  ctx.redirect(address);
}
