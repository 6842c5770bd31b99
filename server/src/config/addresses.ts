import type { Core } from '@strapi/strapi';

import { ADMIN_PAGES, PLUGIN_ID, type ProviderId } from '../../../contracts/plugin';
import type { EntryRef } from '../../../contracts/sale';

// Without `server.url`, Strapi builds its address from the interface that it listens on.
const browsable = (address: string): string =>
  address.replace(/^http:\/\/(0\.0\.0\.0|\[::\])(?=:)/, 'http://localhost');

/** The path of one of the plugin's public routes, as it reaches Strapi. */
export function publicPath(strapi: Core.Strapi, route: string): string {
  const prefix = strapi.config.get<string>('api.rest.prefix', '/api');
  return `/${prefix}/${PLUGIN_ID}${route}`.replace(/\/+/g, '/');
}

export function withQuery(address: string, name: string, value: string): string {
  const url = new URL(address);
  url.searchParams.set(name, value);
  return url.href;
}

/** Addresses come from Strapi's configuration alone: a request's Host header can be forged. */
export function addressesOf(strapi: Core.Strapi) {
  const site = (): string => browsable(strapi.config.get<string>('server.absoluteUrl'));
  const admin = (): string => browsable(strapi.config.get<string>('admin.absoluteUrl'));
  const route = (path: string): string => site() + publicPath(strapi, path);
  return {
    site,
    admin,
    route,
    webhook: (provider: ProviderId): string => route(`/${provider}/webhook`),
    /** Where a provider sends the buyer. */
    waysBack: (provider: ProviderId) => ({
      returnUrl: route(`/${provider}/return`),
      cancelUrl: route(`/${provider}/cancel`),
    }),
    link: (priceKey: string): string => route(`/pay/${encodeURIComponent(priceKey)}`),
    entryLink: ({ type, id }: EntryRef): string => route(`/pay/${type}/${encodeURIComponent(id)}`),
    account: (token?: string): string => route(token ? `/account/${token}` : '/account'),
    result: (id: string): string => route(`/result/${id}`),
    adminResult: (id: string): string => withQuery(admin() + ADMIN_PAGES.payNow, 'payment', id),
  };
}

export type Addresses = ReturnType<typeof addressesOf>;
