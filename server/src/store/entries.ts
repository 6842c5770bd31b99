import type { Core } from '@strapi/strapi';

import type { EntryRef } from '../../../contracts/sale';
import { isPublished, type Version } from '../domain/entry';
import { locksOf, titleOf, type Locks, type Schema, type Schemas } from '../domain/locks';
import { runOn } from './query';

interface Row extends Omit<Version, 'isDraft' | 'title'> {
  publishedAt: unknown;
  title?: string | null;
}

export interface Content {
  schemas: Schemas;
  locks: Locks;
}

const known = new WeakMap<Core.Strapi, Content>();

/** Call it only once the site and all plugins have registered, since they may add attributes. */
export function contentOf(strapi: Core.Strapi): Content {
  let content = known.get(strapi);
  if (!content) {
    const all = { ...strapi.contentTypes, ...strapi.components };
    const schemas = new Map(Object.entries(all as unknown as Record<string, Schema>));
    known.set(strapi, (content = { schemas, locks: locksOf(schemas) }));
  }
  return content;
}

/** Only PostgreSQL and MySQL parse JSON themselves. */
function parsed(stored: unknown): unknown {
  try {
    return typeof stored === 'string' ? JSON.parse(stored) : stored;
  } catch {
    return stored;
  }
}

/** The site's own entries, as far as a sale needs them. */
export function entryStore(strapi: Core.Strapi) {
  /** By `documentId`. Empty for a type with no Sale field. */
  async function versions(type: string, ids: string[]): Promise<Map<string, Version[]>> {
    const { schemas, locks } = contentOf(strapi);
    const [schema, lock, byId] = [schemas.get(type), locks.get(type), new Map<string, Version[]>()];
    if (!schema || !lock?.field || ids.length === 0) return byId;
    const { tableName, attributes } = strapi.db.metadata.get(type);
    const columns = Object.entries({
      ...{ rowId: 'id', documentId: 'documentId', publishedAt: 'publishedAt', locale: 'locale' },
      ...{ sale: lock.field, title: titleOf(schema, lock) },
    }).flatMap(([alias, name = '']) => {
      const column = (attributes[name] as { columnName?: string } | undefined)?.columnName;
      return column ? `${column} as ${alias}` : [];
    });
    const rows = await runOn<Row[]>(strapi, tableName, (query) =>
      query.select(columns).whereIn('document_id', [...new Set(ids)]),
    );
    for (const { publishedAt, sale, title = null, ...row } of rows) {
      const isDraft = schema.options?.draftAndPublish === true && publishedAt === null;
      const version = { ...row, isDraft, title, sale: parsed(sale) };
      byId.set(row.documentId, [...(byId.get(row.documentId) ?? []), version]);
    }
    return byId;
  }

  return {
    content: () => contentOf(strapi),

    /** Whether any entry has a price or a tier. */
    async hasSales(): Promise<boolean> {
      for (const [type, { field }] of contentOf(strapi).locks) {
        const query = field && { select: ['id'], where: { [field]: { $notNull: true } } };
        if (query && (await strapi.db.query(type).findOne(query))) return true;
      }
      return false;
    },
    versions,

    /** The first of these that has been deleted or unpublished. */
    async withdrawnAmong<Entry extends EntryRef>(entries: Entry[]): Promise<Entry | undefined> {
      for (const entry of entries)
        if (!isPublished((await versions(entry.type, [entry.id])).get(entry.id))) return entry;
      return undefined;
    },

    async defaultLocale(): Promise<string | undefined> {
      const i18n = strapi.plugin('i18n') as Core.Plugin | undefined;
      const locales = i18n?.service('locales') as
        { getDefaultLocale(): Promise<string> } | undefined;
      return locales?.getDefaultLocale();
    },
  };
}
