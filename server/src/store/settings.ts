import type { Core } from '@strapi/strapi';

import { setting } from '../content-types/setting';
import { table, type Stored } from './table';

interface SettingRow extends Stored {
  name: string;
  value: string;
}

/** One row a setting, so that two admins who save different fields do not undo each other. */
export function settingStore(strapi: Core.Strapi) {
  const settings = table<SettingRow>(strapi, setting);

  return {
    async all(): Promise<Map<string, string>> {
      const rows = await settings.select((query) => query);
      return new Map(rows.map(({ name, value }) => [name, value]));
    },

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
