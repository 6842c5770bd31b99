import type { Core } from '@strapi/strapi';

import { DISCOUNT } from '../content-types/price-rules';
import { forbidden } from '../errors';
import type { Edit } from '../services/shop/catalog-edits';
import { catalogRights } from '../store/catalog-rights';
import { servicesOf } from '../wiring';

const WRITES = ['create', 'update', 'clone', 'delete'];

/** Checks and tidies codes and rates, whether an editor or a program saves them. */
export function checkRuleEdits(strapi: Core.Strapi): void {
  const { ruleEdits, store } = servicesOf(strapi);
  strapi.documents.use(async ({ uid, action, params }, next) => {
    const check = WRITES.includes(action) && ruleEdits.get(uid);
    if (!check) return next();
    const { userAbility } = (strapi.requestContext.get()?.state ?? {}) as { userAbility?: object };
    if (userAbility && !catalogRights(strapi).mayUpdateAllProducts(userAbility))
      throw forbidden(
        'Codes and rates change what products cost, which takes the permission to update every product. Ask an administrator for it.',
      );
    const given = params as Partial<Edit>;
    const documentId = action === 'create' ? undefined : given.documentId;
    if (action === 'delete') return next();
    given.data = await check({ action, documentId, data: given.data ?? {} } as Edit);
    return store.inTransaction(async () => {
      const saved = await next();
      const { documentId: id } = (saved ?? {}) as { documentId?: string };
      if (uid === DISCOUNT && id) await store.priceRules.noteScope(id);
      return saved;
    });
  });
}
