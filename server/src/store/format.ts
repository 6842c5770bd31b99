import type { Core } from '@strapi/strapi';
import { setting } from '../content-types/setting';
import { toFormat2 } from './format-2';
import { isUniqueViolation } from './query';
import { settingStore } from './settings';
import { inTransaction } from './transactions';

const FORMAT = 'formatVersion';

/**
 * Brings the rows of one format to the next. It runs in a transaction, after Strapi has added the
 * new columns. Strapi drops a column whose attribute is gone, so keep the attributes that it reads.
 */
export type Migration = (strapi: Core.Strapi) => Promise<void>;

/** The first leads from format 1 to 2, and so on. None is ever changed or removed. */
const MIGRATIONS: Migration[] = [toFormat2];

export function storedFormat(strapi: Core.Strapi, migrations = MIGRATIONS) {
  const settings = settingStore(strapi);
  const current = migrations.length + 1;
  const read = async (): Promise<number> => Number((await settings.all()).get(FORMAT) ?? 0);

  return {
    /** Call it before Strapi syncs the schema, which would drop a later release's columns. */
    async refuseNewer(): Promise<void> {
      if (!(await strapi.db.getSchemaConnection().hasTable(setting.schema.collectionName))) return;
      const stored = await read();
      if (stored <= current) return;
      throw new Error(
        `Pay Now cannot start. The database has format ${stored}, from a later release, and this one reads up to ${current}. Install the later release, or restore a backup.`,
      );
    },

    async migrate(): Promise<void> {
      let stored = await read();
      if (stored === 0) {
        // Another instance may be starting on the same new database.
        await settings.add(FORMAT, String(current)).catch((error: unknown) => {
          if (!isUniqueViolation(error)) throw error;
        });
        return;
      }
      for (const migration of migrations.slice(stored - 1)) {
        const [from, to] = [String(stored), String(++stored)];
        // The mark comes first: its lock makes a second instance wait, and then pass this one over.
        await inTransaction(
          strapi,
          async () => (await settings.replace(FORMAT, from, to)) && migration(strapi),
        );
      }
    },
  };
}
