import type { Core } from '@strapi/strapi';

import type { Visit } from '../config/schema';
import { guestScopeOf } from '../domain/buyer';
import { digest } from '../domain/digest';
import { addressesOf } from '../config/addresses';
import type { HttpContext } from './http';

const COOKIE = 'pay_now_buyer';

/** What a payment link knows a guest by: its cookie, or else the form that they send again. */
export function browserOf(ctx: HttpContext, { body: { key }, ip }: Visit): string | undefined {
  const kept = ctx.cookies.get(COOKIE, { signed: false });
  if (kept && /^[0-9a-f]{64}$/.test(kept)) return kept;
  return typeof key === 'string' && key ? digest(key, guestScopeOf(key, ip)) : undefined;
}

/** Going back loads the page afresh, with a new form, so only a cookie ties it to the reservation. */
export function rememberBrowser(strapi: Core.Strapi, ctx: HttpContext, browser: string): void {
  const path = new URL(addressesOf(strapi).route('/pay')).pathname;
  ctx.cookies.set(COOKIE, browser, { path, httpOnly: true, sameSite: 'lax', signed: false });
}
