import type { Core } from '@strapi/strapi';

import { actionId, PERMISSIONS } from '../../../contracts/permissions';
import { PLUGIN_ID } from '../../../contracts/plugin';
import { adminRoles } from '../store/admin-roles';
import { settingStore } from '../store/settings';
import { isUniqueViolation } from '../store/query';
import { inTransaction } from '../store/transactions';

const GRANT_DECIDED = 'editorGrantDecided';

/** Adds the plugin's permissions to Strapi's, and on the first start lets Editors manage the credentials. */
export async function offerPermissions(strapi: Core.Strapi, grantsEditor: boolean): Promise<void> {
  const store = settingStore(strapi);
  const roles = adminRoles(strapi);

  // The mark's unique index lets one instance decide, and keeps a later removal in force.
  async function decide(editorId: number | undefined): Promise<void> {
    try {
      await inTransaction(strapi, async () => {
        await store.add(GRANT_DECIDED, new Date().toISOString());
        if (editorId && grantsEditor) {
          await roles.grant(editorId, actionId('credentials.manage'));
        }
      });
    } catch (error) {
      if (!isUniqueViolation(error)) throw error;
    }
  }

  await roles.registerActions(
    Object.entries(PERMISSIONS).map(([uid, { group, label }]) => ({
      section: 'plugins',
      pluginName: PLUGIN_ID,
      uid,
      subCategory: group,
      displayName: label,
    })),
  );

  if ((await store.all()).has(GRANT_DECIDED)) return;
  if (await roles.exist()) await decide(await roles.editorId());
  // In a new database Strapi makes its roles after the plugins have started.
  else roles.whenEditorIsMade(decide);
}
