import type { Core } from '@strapi/strapi';

import { CATALOG_TYPES } from '../content-types/catalog';
import { RULE_TYPES } from '../content-types/price-rules';
import { adminRoles } from '../store/admin-roles';
import { catalogRights } from '../store/catalog-rights';
import { wrap } from './wrap';

/** On a database's first start Strapi lets Authors create every type, and so set any price. */
export function keepAuthorsOutOfCatalog(strapi: Core.Strapi): void {
  wrap(strapi.service('admin::role'), 'createRolesIfNoneExist', async (call) => {
    const isFirstStart = !(await adminRoles(strapi).exist());
    await call();
    if (isFirstStart) await catalogRights(strapi).takeFromAuthors();
  });
}

export interface SchemaChange {
  oldContentTypes?: Record<string, { attributes: object } | undefined> | null;
}

/** A permission lists its fields, so a field or a type that a release adds would be closed to every role. */
export async function shareNewCatalogFields(
  strapi: Core.Strapi,
  { oldContentTypes }: SchemaChange,
): Promise<void> {
  for (const [uid, { schema }] of Object.entries(CATALOG_TYPES)) {
    const before = oldContentTypes?.[uid]?.attributes;
    if (!before) continue;
    const fields = Object.keys(schema.attributes);
    const added = fields.filter((name) => !(name in before));
    const earlier = fields.filter((name) => name in before);
    if (added.length) await catalogRights(strapi).addFields(uid, earlier, added);
  }
  for (const [uid, { schema }] of Object.entries(RULE_TYPES)) {
    if (oldContentTypes && !oldContentTypes[uid])
      await catalogRights(strapi).shareWithCatalogEditors(uid, Object.keys(schema.attributes));
  }
}
