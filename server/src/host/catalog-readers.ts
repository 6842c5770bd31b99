import type { Core } from '@strapi/strapi';

import { CATALOG_TYPES } from '../content-types/catalog';

/**
 * Strapi populates a relation for those who hold its target's `find` action, and takes the actions
 * that can be granted from controllers. These have no route; they are there to be granted.
 */
export function offerCatalogReading(strapi: Core.Strapi): void {
  const controllers = strapi.get<{
    get(uid: string): unknown;
    set(uid: string, controller: object): void;
  }>('controllers');
  for (const uid of Object.keys(CATALOG_TYPES)) {
    if (controllers.get(uid)) continue;
    const find = Object.assign(() => undefined, { [Symbol.for('__type__')]: ['content-api'] });
    controllers.set(uid, { find });
  }
}
