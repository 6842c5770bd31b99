import type { Core } from '@strapi/strapi';

import { ADMIN_PAGES, PLUGIN_ID, type ProviderId } from '../../../contracts/plugin';

// Without `server.url`, Strapi builds its address from the interface that it listens on.
const browsable = (address: string): string =>
  address.replace(/^http:\/\/(0\.0\.0\.0|\[::\])(?=:)/, 'http://localhost');

export type ProviderRoute = 'return' | 'cancel' | 'webhook';

/** The path of a provider route, as it reaches Strapi. */
export function providerPath(
  strapi: Core.Strapi,
  provider: ProviderId,
  route: ProviderRoute,
): string {
  const prefix = strapi.config.get<string>('api.rest.prefix', '/api');
  return `/${prefix}/${PLUGIN_ID}/${provider}/${route}`.replace(/\/+/g, '/');
}

/** Addresses come from Strapi's configuration alone: a request's Host header can be forged. */
export const providerUrl = (strapi: Core.Strapi, provider: ProviderId, route: ProviderRoute) =>
  browsable(strapi.config.get<string>('server.absoluteUrl')) +
  providerPath(strapi, provider, route);

export const adminUrl = (strapi: Core.Strapi): string =>
  browsable(strapi.config.get<string>('admin.absoluteUrl'));

export const resultUrl = (strapi: Core.Strapi, paymentId: string): string =>
  `${adminUrl(strapi)}${ADMIN_PAGES.payNow}?payment=${paymentId}`;
