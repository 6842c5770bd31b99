import type { Core } from '@strapi/strapi';

import { ENVIRONMENTS, PLUGIN_ID, PROVIDERS } from '../../../contracts/plugin';
import { KEY_ROLES, keyName } from '../../../contracts/settings';
import { recordTypes } from '../content-types';
import { runOn, type Narrow } from './query';

/** The table of each type that only the plugin writes, by uid. */
export const RECORD_TABLES = new Map(
  Object.entries(recordTypes).map(([name, { schema }]) => [
    `plugin::${PLUGIN_ID}.${name}`,
    schema.collectionName,
  ]),
);

const CREDENTIALS = PROVIDERS.flatMap((provider) =>
  ENVIRONMENTS.flatMap((environment) =>
    KEY_ROLES.map((role) => keyName(provider, environment, role)),
  ),
);
const IDS_AT_ONCE = 500;

const firstId = async (strapi: Core.Strapi, table: string, narrow: Narrow = (all) => all) =>
  (await runOn<{ id: number }[]>(strapi, table, (query) => narrow(query).select('id').limit(1)))[0]
    ?.id;

/** Whether the site has a payment, a subscription, an invoice or saved credentials. */
export async function hasRecordsToKeep(strapi: Core.Strapi): Promise<boolean> {
  const { payment, subscription, invoice, setting } = recordTypes;
  for (const { schema } of [payment, subscription, invoice])
    if (await firstId(strapi, schema.collectionName)) return true;
  const saved: Narrow = (query) => query.whereIn('name', CREDENTIALS);
  return (await firstId(strapi, setting.schema.collectionName, saved)) !== undefined;
}

/**
 * Strapi ties the source's links to the row id that each record got. Without one, some versions use
 * the source's id, and a foreign key error ends the import. So a record that is not taken gets a
 * blank row for the time, and its links go with that row.
 */
export function standIns(strapi: Core.Strapi) {
  const targets = new Set(
    [...strapi.db.metadata.values()].flatMap(({ attributes }) =>
      Object.entries(attributes).flatMap(([name, attribute]) =>
        'target' in attribute && name !== 'localizations' ? attribute.target : [],
      ),
    ),
  );
  const blanks = new Map<string, number[]>();

  return {
    /** The site's own copy of the record, if it has one. 0 is no row's id. */
    async idFor(uid: string, table: string, documentId: unknown): Promise<number> {
      if (!targets.has(uid)) return 0;
      const same: Narrow = (query) => query.where('document_id', String(documentId));
      const own = await firstId(strapi, table, same);
      if (own) return own;
      await runOn(strapi, table, (query) => query.insert({ document_id: String(documentId) }));
      const id = (await firstId(strapi, table, same)) as number;
      if (!blanks.has(table)) blanks.set(table, []);
      blanks.get(table)?.push(id);
      return id;
    },

    async remove(): Promise<void> {
      for (const [table, ids] of blanks) {
        while (ids.length) {
          const some = ids.splice(-IDS_AT_ONCE);
          await runOn(strapi, table, (query) => query.whereIn('id', some).delete());
        }
      }
    },
  };
}
