import type { Core } from '@strapi/strapi';

const ROLE = 'admin::role';
const EDITOR = 'strapi-editor';

interface Role {
  id: number;
  code: string;
}

interface RoleService {
  addPermissions(roleId: number, permissions: { action: string }[]): Promise<unknown>;
}

interface PermissionService {
  actionProvider: { registerMany(actions: Record<string, string>[]): Promise<unknown> };
}

/** The part of Strapi's admin roles that the plugin uses, with types. */
export function adminRoles(strapi: Core.Strapi) {
  return {
    async registerActions(actions: Record<string, string>[]): Promise<void> {
      const permission = strapi.service('admin::permission') as unknown as PermissionService;
      await permission.actionProvider.registerMany(actions);
    },

    exist: async (): Promise<boolean> => (await strapi.db.query(ROLE).count()) > 0,

    async editorId(): Promise<number | undefined> {
      const role = (await strapi.db
        .query(ROLE)
        .findOne({ where: { code: EDITOR } })) as Role | null;
      return role?.id;
    },

    whenEditorIsMade(act: (id: number) => Promise<void>): void {
      const unsubscribe = strapi.db.lifecycles.subscribe({
        models: [ROLE],
        async afterCreate(event) {
          const role = event.result as Role;
          if (role.code !== EDITOR) return;
          await act(role.id);
          // Strapi is still walking its list of subscribers.
          setImmediate(unsubscribe);
        },
      });
    },

    async grant(roleId: number, action: string): Promise<void> {
      await (strapi.service(ROLE) as unknown as RoleService).addPermissions(roleId, [{ action }]);
    },
  };
}
