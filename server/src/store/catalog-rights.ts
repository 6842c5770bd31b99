import type { Core } from '@strapi/strapi';

import { PRICE, PRODUCT } from '../content-types/catalog';

const PERMISSION = 'admin::permission';
const AUTHOR = 'strapi-author';
const action = (name: string) => `plugin::content-manager.explorer.${name}`;

interface Permission {
  id: number;
  properties: { fields?: string[] | null } | null;
  conditions: string[] | null;
  role: { name: string; code: string } | null;
}

interface PermissionService {
  createPermissionsManager(options: { ability: object; action: string; model: string }): {
    isAllowed: boolean;
    /** The permission's conditions, as a filter. */
    getQuery(): object | null | undefined;
  };
}

/** What admin roles may do with products and prices. */
export function catalogRights(strapi: Core.Strapi) {
  const find = (where: object) =>
    strapi.db
      .query(PERMISSION)
      .findMany({ where: { subject: [PRODUCT, PRICE], ...where }, populate: ['role'] }) as Promise<
      Permission[]
    >;

  return {
    async mayUpdateProduct(ability: object, documentId: string): Promise<boolean> {
      const permissions = strapi.service(PERMISSION) as unknown as PermissionService;
      const right = permissions.createPermissionsManager({
        ability,
        action: action('update'),
        model: PRODUCT,
      });
      if (!right.isAllowed) return false;
      const where = { $and: [{ documentId }, right.getQuery() ?? {}] };
      return (await strapi.db.query(PRODUCT).count({ where })) > 0;
    },

    async takeFromAuthors(): Promise<void> {
      const ids = (await find({ role: { code: AUTHOR } })).map(({ id }) => id);
      await strapi.db.query(PERMISSION).deleteMany({ where: { id: ids } });
    },

    /** The Author role, and roles with the "own entries" rights that a copy of it has. */
    async authorsWhoWrite(): Promise<string[]> {
      const writes = await find({ action: ['create', 'update', 'delete'].map(action) });
      const names = writes.flatMap(({ role, conditions }) =>
        role && (role.code === AUTHOR || conditions?.includes('admin::is-creator'))
          ? role.name
          : [],
      );
      return [...new Set(names)].sort();
    },

    /** Adds fields to the permissions that cover all the earlier ones. */
    async addFields(subject: string, earlier: string[], added: string[]): Promise<void> {
      for (const { id, properties } of await find({ subject })) {
        const fields = properties?.fields;
        if (!fields || !earlier.every((name) => fields.includes(name))) continue;
        const data = { properties: { ...properties, fields: [...new Set([...fields, ...added])] } };
        await strapi.db.query(PERMISSION).update({ where: { id }, data });
      }
    },
  };
}
