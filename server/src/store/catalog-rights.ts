import type { Core } from '@strapi/strapi';

import { PRICE, PRODUCT } from '../content-types/catalog';
import { RULE_TYPES } from '../content-types/price-rules';

const PERMISSION = 'admin::permission';
const AUTHOR = 'strapi-author';
const action = (name: string) => `plugin::content-manager.explorer.${name}`;

interface Permission {
  id: number;
  properties: { fields?: string[] | null } | null;
  conditions: string[] | null;
  role: { id: number; name: string; code: string } | null;
}

interface PermissionService {
  createPermissionsManager(options: { ability: object; action: string; model: string }): {
    isAllowed: boolean;
    /** The permission's conditions, as a filter. */
    getQuery(): object | null | undefined;
  };
}

/** What admin roles may do with products, prices, codes and rates. */
export function catalogRights(strapi: Core.Strapi) {
  const find = (where: object) =>
    strapi.db.query(PERMISSION).findMany({
      where: { subject: [PRODUCT, PRICE, ...Object.keys(RULE_TYPES)], ...where },
      populate: ['role'],
    }) as Promise<Permission[]>;

  const rightToUpdate = (ability: object) =>
    (strapi.service(PERMISSION) as unknown as PermissionService).createPermissionsManager({
      ability,
      action: action('update'),
      model: PRODUCT,
    });

  return {
    mayUpdateAllProducts(ability: object): boolean {
      const right = rightToUpdate(ability);
      return right.isAllowed && Object.keys(right.getQuery() ?? {}).length === 0;
    },

    /** Opens a type to the roles that may update every product. */
    async shareWithCatalogEditors(subject: string, fields: string[]): Promise<void> {
      if ((await find({ subject })).length) return;
      for (const { role, conditions } of await find({
        subject: PRODUCT,
        action: action('update'),
      })) {
        if (!role || conditions?.length) continue;
        for (const name of ['create', 'read', 'update', 'delete']) {
          const properties = name === 'delete' ? {} : { fields };
          const data = { action: action(name), subject, properties, conditions: [], role: role.id };
          await strapi.db.query(PERMISSION).create({ data: { ...data, actionParameters: {} } });
        }
      }
    },

    async mayUpdateProduct(ability: object, documentId: string): Promise<boolean> {
      const right = rightToUpdate(ability);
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
