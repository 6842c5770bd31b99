import type { Core } from '@strapi/strapi';

import { PRICE, PRODUCT } from '../content-types/catalog';
import { deletedProducts } from '../store/deleted-products';
import { servicesOf } from '../wiring';
import type { Edit } from '../services/shop/catalog-edits';
import { catalogStore } from '../store/catalog';
import { cloneAlone } from '../store/catalog-clones';
import { inTransaction } from '../store/transactions';
import { withPriceRights, type Write } from './price-rights';

const isWrite = (action: string): action is Write['action'] =>
  ['create', 'update', 'clone', 'delete'].includes(action);

/** Checks and tidies products and prices, whether an editor or a program saves them. */
export function checkCatalogEdits(strapi: Core.Strapi): void {
  /** A price left behind could not be sold, and would keep its key from being used again. */
  async function deleteWithPrices<Result>(product: string, remove: () => Promise<Result>) {
    const store = catalogStore(strapi);
    const prices = [...(await store.productsOfPrices({ product })).keys()];
    const { slug } = (await store.entry(PRODUCT, product)) ?? {};
    const result = await remove();
    // A delete can carry filters that spare the product.
    if (await store.entry(PRODUCT, product)) return result;
    if (typeof slug === 'string') await deletedProducts(strapi).note(product, slug);
    for (const documentId of prices) await strapi.documents(PRICE).delete({ documentId });
    return result;
  }

  strapi.documents.use(async ({ uid, action, params }, next) => {
    const kind = ({ [PRODUCT]: 'product', [PRICE]: 'price' } as const)[uid as string];
    const name = action as string;
    if (!kind || !isWrite(name)) return next();

    const given = params as Partial<Edit>;
    const documentId = name === 'create' ? undefined : given.documentId;
    const proceed = async () => next();

    async function save() {
      if (name === 'delete') {
        return kind === 'product' && documentId ? deleteWithPrices(documentId, proceed) : proceed();
      }
      const edit = { action: name, documentId, data: given.data ?? {} } as Edit;
      const data = await servicesOf(strapi).catalogEdits[kind!](edit);
      const saveWith = (checked: Edit['data']) => {
        given.data = checked;
        return proceed();
      };
      return name === 'clone' && documentId
        ? cloneAlone(strapi, { uid, documentId, data }, saveWith)
        : saveWith(data);
    }

    const result = await inTransaction(strapi, () =>
      withPriceRights(strapi, { uid, action: name, documentId }, save),
    );
    // Outside the transaction, so that of several deletions at once the last sees them all.
    if (name === 'delete' && kind === 'product')
      await servicesOf(strapi).store.priceRules.switchOffOrphans();
    return result;
  });
}
