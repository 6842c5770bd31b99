import type { Paged } from '../../../../contracts/plugin';
import type { PaymentLinks, Product, ProductImage } from '../../../../contracts/storefront';
import { linkUrl } from '../../config/addresses';
import { isOnSale, toPrice, toProduct } from '../../domain/catalog';
import { notFound } from '../../errors';
import { catalogStore } from '../../store/catalog';
import { productImages } from '../../store/product-images';
import { siteUsers } from '../../store/site-users';
import { isId } from '../../store/ids';
import type { Context } from '../lookup';

export interface CatalogService {
  /** Active products by name, each with its prices that are on sale. */
  list(paging: { page: number; pageSize: number }): Promise<Paged<Product>>;
  links(productId: string): Promise<PaymentLinks>;
  /** In a size for the hosted page. */
  image(productId: string): Promise<ProductImage | undefined>;
}

export function catalog({ strapi }: Context): CatalogService {
  const store = catalogStore(strapi);

  return {
    async list(paging) {
      const { found, total } = await store.activeProducts(paging);
      const images = await productImages(
        strapi,
        found.map(({ product }) => product.id),
      );
      return {
        data: found.map(({ product, prices }) =>
          toProduct(product, prices.filter(isOnSale), images.get(product.id)),
        ),
        meta: { pagination: { ...paging, pageCount: Math.ceil(total / paging.pageSize), total } },
      };
    },

    image: async (productId) => (await productImages(strapi, [productId], 'medium')).get(productId),

    async links(productId) {
      const found = isId(productId) && (await store.product(productId));
      if (!found) throw notFound('There is no product with this id.');
      return {
        isOpen: (await siteUsers(strapi).publicActions()).has('pay'),
        links: found.prices
          .filter((price) => isOnSale(price) && !price.interval)
          .map((price) => ({ ...toPrice(price), url: linkUrl(strapi, price.key) })),
      };
    },
  };
}
