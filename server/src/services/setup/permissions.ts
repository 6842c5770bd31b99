import { actionId, PERMISSIONS } from '../../../../contracts/permissions';
import { PLUGIN_ID } from '../../../../contracts/plugin';
import { adminRoles } from '../../store/admin-roles';
import { settingStore } from '../../store/settings';
import { isUniqueViolation } from '../../store/query';
import { inTransaction } from '../../store/transactions';
import { service, type Context } from '../lookup';

const GRANT_DECIDED = 'editorGrantDecided';

export interface PermissionsService {
  register(): Promise<void>;
  grantEditorOnce(): Promise<void>;
}

export function permissions({ strapi }: Context): PermissionsService {
  const store = settingStore(strapi);
  const roles = adminRoles(strapi);

  // The mark's unique index lets one instance decide, and keeps a later removal in force.
  async function decide(editorId: number | undefined): Promise<void> {
    try {
      await inTransaction(strapi, async () => {
        await store.add(GRANT_DECIDED, new Date().toISOString());
        if (editorId && service(strapi, 'configuration').grantEditorCredentials) {
          await roles.grant(editorId, actionId('credentials.manage'));
        }
      });
    } catch (error) {
      if (!isUniqueViolation(error)) throw error;
    }
  }

  return {
    register: () =>
      roles.registerActions(
        Object.entries(PERMISSIONS).map(([uid, { group, label }]) => ({
          section: 'plugins',
          pluginName: PLUGIN_ID,
          uid,
          subCategory: group,
          displayName: label,
        })),
      ),

    async grantEditorOnce() {
      if ((await store.all()).has(GRANT_DECIDED)) return;
      if (await roles.exist()) await decide(await roles.editorId());
      // In a new database Strapi makes its roles after the plugins have started.
      else roles.whenEditorIsMade(decide);
    },
  };
}
