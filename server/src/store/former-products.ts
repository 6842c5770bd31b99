import type { Core } from '@strapi/strapi';

import type { Named } from '../domain/restored-products';
import { taskStore } from './tasks';

const [BY_ID, BY_SLUG] = ['product.id.', 'product.slug.'];

/** What earlier imports knew of this site's products. An import keeps the tasks with the payments. */
export async function formerProducts(strapi: Core.Strapi) {
  const tasks = taskStore(strapi);
  const removed = await tasks.marksUnder(BY_SLUG);
  return {
    /** The id here, by the id at a source. */
    aliases: await tasks.marksUnder(BY_ID),
    removed: [...removed].map(([slug, documentId]): Named => ({ slug, documentId })),
    noteAlias: (sourceId: string, mark: string) => tasks.set(BY_ID + sourceId, { mark }),
    noteRemoved: ({ slug, documentId }: Named) => tasks.set(BY_SLUG + slug, { mark: documentId }),
  };
}
