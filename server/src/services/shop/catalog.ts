import type { Paged } from '../../../../contracts/plugin';
import type { PaymentLinks, Product } from '../../../../contracts/storefront';
import type { Addresses } from '../../config/addresses';
import { isOnSale, toPrice, toProduct } from '../../domain/catalog';
import { notFound } from '../../errors';
import type { Store } from '../../store';
import { isId } from '../../store/ids';

interface Needs {
  store: Store;
  addresses: Addresses;
}

export function createCatalog({ store, addresses }: Needs) {
  return {
    /** Active products by name, each with its prices that are on sale. */
    async list(paging: { page: number; pageSize: number }): Promise<Paged<Product>> {
      const { found, total } = await store.catalog.activeProducts(paging);
      const images = await store.images(found.map(({ product }) => product.id));
      return {
        data: found.map(({ product, prices }) =>
          toProduct(product, prices.filter(isOnSale), images.get(product.id)),
        ),
        meta: { pagination: { ...paging, pageCount: Math.ceil(total / paging.pageSize), total } },
      };
    },

    /** In a size for the hosted page. */
    image: async (productId: string) => (await store.images([productId], 'medium')).get(productId),

    async links(productId: string): Promise<PaymentLinks> {
      const found = isId(productId) && (await store.catalog.product(productId));
      if (!found) throw notFound('There is no product with this id.');
      return {
        isOpen: (await store.users.actionsOf('public')).has('pay'),
        links: found.prices
          .filter((price) => isOnSale(price) && !price.interval)
          .map((price) => ({ ...toPrice(price), url: addresses.link(price.key) })),
      };
    },
  };
}

export type Catalog = ReturnType<typeof createCatalog>;
