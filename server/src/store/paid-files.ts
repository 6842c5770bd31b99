import type { Core } from '@strapi/strapi';

import { PRODUCT } from '../content-types/catalog';
import { FILE, filePaths, hiddenBy, type FilePath } from '../domain/locks';
import { contentOf } from './entries';
import { linksOf, runOn, type Narrow } from './query';

export interface PaidFile {
  id: number;
  documentId: string;
  name: string;
  ext: string | null;
  mime: string | null;
  url: string;
  hash: string;
  provider: string;
}

export interface Use {
  fileId: number;
  documentId: string;
}

/** The files in locked attributes, and products' downloads. */
export function paidFileStore(strapi: Core.Strapi) {
  function pathsOf(type: string): FilePath[] {
    const { schemas, locks } = contentOf(strapi);
    // A site's extension may have a public field of this name.
    const isOurs = type === PRODUCT && schemas.get(type)?.attributes.download?.private;
    return filePaths(schemas, type, hiddenBy(locks.get(type)).concat(isOurs ? 'download' : []));
  }

  const along = <Found>(type: string, { through, name }: FilePath, narrow: Narrow) =>
    runOn<Found[]>(strapi, `${strapi.db.metadata.get(type).tableName} as entry`, (query) => {
      let [uid, id] = [type, 'entry.id'];
      for (const [depth, { name: field, component }] of through.entries()) {
        const link = `link${depth}`;
        query
          .join(`${linksOf(strapi, uid, field)} as ${link}`, `${link}.entity_id`, id)
          .where({ [`${link}.field`]: field, [`${link}.component_type`]: component });
        [uid, id] = [component, `${link}.cmp_id`];
      }
      query
        .join(`${linksOf(strapi, FILE, 'related')} as used`, 'used.related_id', id)
        .where({ 'used.related_type': uid, 'used.field': name });
      return narrow(query);
    });

  /** The ids of all of them, or of those among some ids. */
  async function ids(among?: number[]): Promise<number[]> {
    const narrow: Narrow = (query) =>
      (among ? query.whereIn('used.file_id', among) : query).distinct('used.file_id as fileId');
    const found = new Set<number>();
    for (const type of new Set([PRODUCT, ...contentOf(strapi).locks.keys()])) {
      for (const path of pathsOf(type))
        for (const { fileId } of await along<Use>(type, path, narrow)) found.add(fileId);
    }
    return [...found];
  }

  const find = async (fileIds: number[]): Promise<PaidFile[]> =>
    fileIds.length ? strapi.db.query(FILE).findMany({ where: { id: fileIds } }) : [];

  return {
    ids,
    find,
    documentIds: async () => (await find(await ids())).map(({ documentId }) => documentId),

    /** Those of these entries, in every locale. */
    async uses(type: string, documentIds: string[], isDraft = false): Promise<Use[]> {
      const hasDrafts = contentOf(strapi).schemas.get(type)?.options?.draftAndPublish;
      const narrow: Narrow = (query) => {
        if (hasDrafts) query[isDraft ? 'whereNull' : 'whereNotNull']('entry.published_at');
        return query
          .whereIn('entry.document_id', documentIds)
          .select('used.file_id as fileId', 'entry.document_id as documentId')
          .orderBy('used.order');
      };
      const found: Use[] = [];
      for (const path of pathsOf(type)) found.push(...(await along<Use>(type, path, narrow)));
      return found;
    },
  };
}
