import type { Core } from '@strapi/strapi';

import { product } from '../content-types/catalog';
import { grant } from '../content-types/grant';
import { queryOn, runOn } from './query';
import { taskStore } from './tasks';

const PREFIX = 'product.deleted.';

/** For each deleted product, the slug whose product takes its place. It follows that product's renames. */
export function deletedProducts(strapi: Core.Strapi) {
  const tasks = taskStore(strapi);
  const slugs = () => tasks.marksUnder(PREFIX);
  const note = (id: string, slug: string) => tasks.set(PREFIX + id, { mark: slug });

  return {
    slugs,
    note,

    async followRename(from: string, to: string): Promise<void> {
      const noted = await slugs();
      // Format 1, and an import, delete without a note.
      const unnoted = await runOn<string[]>(
        strapi,
        `${grant.schema.collectionName} as bought`,
        (query) =>
          query
            .where('product', from)
            .whereNotExists(
              queryOn(strapi, `${product.schema.collectionName} as living`)
                .select('living.id')
                .whereRaw('?? = ??', ['living.document_id', 'bought.product_id']),
            )
            .distinct()
            .pluck('product_id'),
      );
      for (const id of new Set([...noted.keys(), ...unnoted]))
        if ((noted.get(id) ?? from) === from) await note(id, to);
    },
  };
}
