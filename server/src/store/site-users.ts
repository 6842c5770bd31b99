import type { Core } from '@strapi/strapi';

import { PLUGIN_ID } from '../../../contracts/plugin';

const PLUGIN = 'users-permissions';

/** The little that the plugin reads of Users & Permissions, which an app need not have. */
export function siteUsers(strapi: Core.Strapi) {
  const isInstalled = (): boolean => Boolean(strapi.plugin(PLUGIN));

  return {
    /** The storefront actions that the Public role has. */
    async publicActions(): Promise<Set<string>> {
      if (!isInstalled()) return new Set();
      const prefix = `plugin::${PLUGIN_ID}.storefront.`;
      const rows = (await strapi.db.query(`plugin::${PLUGIN}.permission`).findMany({
        where: { role: { type: 'public' }, action: { $startsWith: prefix } },
      })) as { action: string }[];
      return new Set(rows.map(({ action }) => action.slice(prefix.length)));
    },
  };
}
