import type { Core } from '@strapi/strapi';

import { wrap } from '../host/wrap';
import { lockSchema, type GraphqlSchema } from './locks';
import { storefrontExtension } from './storefront';

/** For a site with the GraphQL plugin. Nothing here imports that plugin or its packages. */
export function joinGraphql(strapi: Core.Strapi): void {
  const service = (name: string): unknown => strapi.plugin('graphql').service(name);
  (service('extension') as { use(extension: object): void }).use(storefrontExtension(strapi));

  const builder = service('content-api') as { buildSchema?: unknown };
  if (typeof builder.buildSchema !== 'function')
    throw new Error('Pay Now cannot lock content in this version of the GraphQL plugin.');
  // The finished schema, so that a resolver of the site's own is behind the lock too.
  wrap(builder, 'buildSchema', (call) => lockSchema(strapi, call() as GraphqlSchema));
}
