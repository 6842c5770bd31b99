import type { Core } from '@strapi/strapi';
import { LRUCache } from 'lru-cache';

import type { Columns, Query } from './query';

type Statement = ReturnType<Query['toSQL']>;

/**
 * For a read on a site's every request, which knex takes longer to write than the database to answer.
 * `build` runs once for each combination of lengths, with marks in place of the lists' values.
 */
export function compiled<Lists extends string[][], Row = Columns>(
  strapi: Core.Strapi,
  build: (...lists: Lists) => Query,
): (...lists: Lists) => Promise<Row[]> {
  const statements = new LRUCache<string, Statement>({ max: 200 });
  const markOf = (list: number, index: number): string => `\0${list} ${index}`;

  return async (...lists) => {
    const key = lists.map(({ length }) => length).join();
    const values = new Map<unknown, string>();
    const marks = lists.map((list, at) =>
      list.map((value, index) => {
        values.set(markOf(at, index), value);
        return markOf(at, index);
      }),
    );
    const statement = statements.get(key) ?? build(...(marks as Lists)).toSQL();
    statements.set(key, statement);

    const { db } = strapi;
    const raw = db.connection.raw(
      statement.sql,
      statement.bindings.map((each) => (values.has(each) ? (values.get(each) ?? null) : each)),
    );
    if (db.inTransaction()) raw.transacting((await db.transaction()).get());
    const answer: unknown = await raw;
    if (db.dialect.client === 'postgres') return (answer as { rows: Row[] }).rows;
    return db.dialect.client === 'mysql' ? (answer as [Row[]])[0] : (answer as Row[]);
  };
}
