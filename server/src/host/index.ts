import type { Core } from '@strapi/strapi';

import { freeNamesInBuilder } from './builder-names';
import { offerCatalogReading } from './catalog-readers';
import { keepAuthorsOutOfCatalog, shareNewCatalogFields, type SchemaChange } from './catalog-roles';
import { keepRelationsOffOurFields, restoreCatalogSchema } from './catalog-schema';
import { hideRecords, makeRelationsToRecordsPrivate } from './hidden-records';
import { spareOtherRoutes } from './router';

interface SyncHook {
  register(hook: (change: SchemaChange) => unknown): void;
}

/** Fits the plugin's content types in among the site's own names, relations, tokens and roles. */
export function fitIntoHost(strapi: Core.Strapi): void {
  restoreCatalogSchema(strapi);
  keepRelationsOffOurFields(strapi);
  freeNamesInBuilder(strapi);
  hideRecords(strapi);
  offerCatalogReading(strapi);
  keepAuthorsOutOfCatalog(strapi);
  spareOtherRoutes(strapi);

  const hook = (name: string) => strapi.hook(`strapi::content-types.${name}`) as SyncHook;
  // By then the site and the other plugins have added their own attributes too.
  hook('beforeSync').register(() => makeRelationsToRecordsPrivate(strapi));
  hook('afterSync').register((change) => shareNewCatalogFields(strapi, change));
}
