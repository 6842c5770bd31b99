import type { Core } from '@strapi/strapi';

import { PRICE } from '../content-types/catalog';
import { forbidden } from '../errors';
import { catalogStore } from '../store/catalog';
import { catalogRights } from '../store/catalog-rights';

export interface Write {
  uid: string;
  action: 'create' | 'update' | 'clone' | 'delete';
  documentId?: string;
}

interface RequestState {
  userAbility?: object;
}

/** The products that a request has made, which it may go on to price: importing a plan does. */
const madeBy = new WeakMap<RequestState, Set<string>>();

/**
 * Saves a product or a price, and throws if that changed what a product costs which the request's
 * admin may not update. Call it in a transaction. It compares the stored links before and after,
 * since a relation can be written in many forms.
 */
export async function withPriceRights<Result>(
  strapi: Core.Strapi,
  { uid, action, documentId }: Write,
  save: () => Promise<Result>,
): Promise<Result> {
  const state = strapi.requestContext.get()?.state as RequestState | undefined;
  const ability = state?.userAbility;
  if (!state || !ability) return save();

  const store = catalogStore(strapi);
  const made = madeBy.get(state) ?? new Set<string>();
  madeBy.set(state, made);

  async function check(productIds: (string | undefined)[]): Promise<void> {
    for (const id of new Set(productIds)) {
      if (!id || made.has(id) || (await catalogRights(strapi).mayUpdateProduct(ability!, id)))
        continue;
      throw forbidden(
        'This changes what a product costs, which takes the permission to update that product. Ask an administrator for it.',
      );
    }
  }
  const idOf = (saved: Result) => (saved as { documentId?: string } | null)?.documentId;
  const productOf = async (price?: string) =>
    price && (await store.productsOfPrices({ price })).get(price);

  if (uid === PRICE) {
    const before = action === 'clone' ? undefined : await productOf(documentId);
    await check([before]);
    const saved = await save();
    const after = await productOf(idOf(saved));
    if (after !== before) await check([after]);
    return saved;
  }

  // The right to delete a product covers its prices.
  if (action === 'delete') return save();
  const before = await store.productsOfPrices();
  const saved = await save();
  const product = idOf(saved);
  if (!product) return saved;
  const after = await store.productsOfPrices({ product });
  const gained = [...after.keys()].filter((price) => before.get(price) !== product);
  const hasLost = [...before].some(([price, owner]) => owner === product && !after.has(price));
  if (gained.length || hasLost) await check([product, ...gained.map((id) => before.get(id))]);
  if (action === 'create') made.add(product);
  return saved;
}
