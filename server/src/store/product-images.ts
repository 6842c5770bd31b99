import type { Core } from '@strapi/strapi';

import type { ProductImage } from '../../../contracts/storefront';
import { addressesOf } from '../config/addresses';
import { PRODUCT } from '../content-types/catalog';

interface Size {
  url: string;
  width?: number | null;
  height?: number | null;
}

interface File extends Size {
  mime: string | null;
  alternativeText: string | null;
  formats?: { medium?: Size } | null;
}

interface Entry {
  documentId: string;
  image: File | File[] | null;
}

/** Images from the Media Library, by product. `medium` is Strapi's smaller copy, if it made one. */
export async function productImages(
  strapi: Core.Strapi,
  productIds: string[],
  size: 'original' | 'medium' = 'original',
): Promise<Map<string, ProductImage>> {
  const images = new Map<string, ProductImage>();
  // A site's extension may have given the name to a field of another kind.
  if (strapi.getModel(PRODUCT).attributes.image?.type !== 'media') return images;
  const entries = (await strapi.db.query(PRODUCT).findMany({
    select: ['documentId'],
    where: { documentId: productIds },
    populate: ['image'],
  })) as Entry[];
  const files = strapi.plugin('upload').service('file') as {
    signFileUrls(file: File): Promise<File>;
  };
  const site = addressesOf(strapi).site();

  for (const { documentId, image } of entries) {
    const [stored] = [image].flat();
    if (!stored?.mime?.startsWith('image/')) continue;
    // A private bucket serves only signed addresses.
    const file = await files.signFileUrls(stored);
    const {
      url,
      width = null,
      height = null,
    } = (size === 'medium' && file.formats?.medium) || file;
    const address = /^\/(?!\/)/.test(url) ? site + url : url;
    if (!URL.canParse(address, site)) continue;
    images.set(documentId, {
      url: new URL(address, site).href,
      alternativeText: file.alternativeText,
      width,
      height,
    });
  }
  return images;
}
