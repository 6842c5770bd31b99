import type { Core } from '@strapi/strapi';

import { PRICE, PRODUCT } from '../content-types/catalog';
import type { Edit } from '../services/shop/catalog-edits';
import { service } from '../services/lookup';
import { inTransaction } from '../store/transactions';

/** Checks and tidies products and prices, whether an editor or a program saves them. */
export function checkCatalogEdits(strapi: Core.Strapi): void {
  strapi.documents.use(async ({ uid, action, params }, next) => {
    const kind = ({ [PRODUCT]: 'product', [PRICE]: 'price' } as const)[uid as string];
    const name = action as string;
    if (!kind || (name !== 'create' && name !== 'update' && name !== 'clone')) return next();

    const given = params as Partial<Edit>;
    const documentId = name === 'create' ? undefined : given.documentId;
    return inTransaction(strapi, async () => {
      const edit: Edit = { action: name, documentId, data: given.data ?? {} };
      given.data = await service(strapi, 'catalog-edits')[kind](edit);
      return next();
    });
  });
}
