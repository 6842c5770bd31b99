import type { Core } from '@strapi/strapi';

import { setting } from '../content-types/setting';
import { batched } from './batched';
import { compiled } from './compiled';
import { table, type Stored } from './table';

interface SettingRow extends Stored {
  name: string;
  value: string;
}

export type SavedSettings = ReadonlyMap<string, string>;

/** One row a setting, so that two admins who save different fields do not undo each other. */
export function settingStore(strapi: Core.Strapi) {
  const settings = table<SettingRow>(strapi, setting);
  const readAll = compiled<[], SettingRow>(strapi, () =>
    settings.builder().select('name', 'value'),
  );

  let latest: SavedSettings = new Map();

  return {
    /** Always asks the database. While nothing has changed, it gives the same map again. */
    all: batched<void, SavedSettings>(strapi, async () => {
      const rows = await readAll();
      const isSame =
        rows.length === latest.size && rows.every(({ name, value }) => latest.get(name) === value);
      const values = isSame ? latest : new Map(rows.map(({ name, value }) => [name, value]));
      latest = values;
      return () => values;
    }),

    /** False when the setting has another value than `from`. */
    replace: async (name: string, from: string, value: string): Promise<boolean> =>
      (await settings.update((query) => query.where({ name, value: from }), { value })) === 1,

    /** Fails with a unique violation when the setting exists. */
    async add(name: string, value: string): Promise<void> {
      await settings.insert({ name, value });
    },

    async put(name: string, value: string | null): Promise<void> {
      if (value === null) {
        await settings.remove((query) => query.where({ name }));
        return;
      }
      const changes = { value, updatedAt: new Date() };
      const updated = await settings.update((query) => query.where({ name }), changes);
      if (updated === 0) await settings.insert({ name, value });
    },
  };
}
