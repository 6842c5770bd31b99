import type { Core } from '@strapi/strapi';

import { ADMIN_PAGES, PLUGIN_ID, type ProviderId } from '../../../contracts/plugin';

// Without `server.url`, Strapi builds its address from the interface that it listens on.
const browsable = (address: string): string =>
  address.replace(/^http:\/\/(0\.0\.0\.0|\[::\])(?=:)/, 'http://localhost');

/** The path of one of the plugin's public routes, as it reaches Strapi. */
export function publicPath(strapi: Core.Strapi, route: string): string {
  const prefix = strapi.config.get<string>('api.rest.prefix', '/api');
  return `/${prefix}/${PLUGIN_ID}${route}`.replace(/\/+/g, '/');
}

/** Addresses come from Strapi's configuration alone: a request's Host header can be forged. */
export const siteUrl = (strapi: Core.Strapi): string =>
  browsable(strapi.config.get<string>('server.absoluteUrl'));

export const publicUrl = (strapi: Core.Strapi, route: string): string =>
  siteUrl(strapi) + publicPath(strapi, route);

export const providerUrl = (
  strapi: Core.Strapi,
  provider: ProviderId,
  route: 'return' | 'cancel' | 'webhook',
): string => publicUrl(strapi, `/${provider}/${route}`);

export const linkUrl = (strapi: Core.Strapi, priceKey: string): string =>
  publicUrl(strapi, `/pay/${encodeURIComponent(priceKey)}`);

export const adminUrl = (strapi: Core.Strapi): string =>
  browsable(strapi.config.get<string>('admin.absoluteUrl'));

export const adminResultUrl = (strapi: Core.Strapi, paymentId: string): string =>
  withQuery(adminUrl(strapi) + ADMIN_PAGES.payNow, 'payment', paymentId);

export function withQuery(address: string, name: string, value: string): string {
  const url = new URL(address);
  url.searchParams.set(name, value);
  return url.href;
}
