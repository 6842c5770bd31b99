import type { Core } from '@strapi/strapi';
import { queryOn, runOn, type Columns, type Query } from './query';
import { afterCommit, inTransaction } from './transactions';

// SQLite joins at most 500 rows into one insert.
const ROWS_AT_ONCE = 250;
const DIVISION_BY_ZERO = '22012';

type Statement = [table: string, build: (query: Query) => PromiseLike<unknown>];

/** Writes that are collected first, and then commit together or not at all. */
export function createWrites(strapi: Core.Strapi) {
  let condition: Statement | undefined;
  const updates: Statement[] = [];
  const inserts = new Map<string, Columns[]>();
  const callbacks: (() => void)[] = [];

  function statements(): Statement[] {
    const all = [...updates];
    for (const [table, rows] of inserts) {
      for (let at = 0; at < rows.length; at += ROWS_AT_ONCE)
        all.push([table, (query) => query.insert(rows.slice(at, at + ROWS_AT_ONCE))]);
    }
    return all;
  }

  const commitInTurn = () =>
    inTransaction(strapi, async () => {
      if (condition && (await runOn<number>(strapi, ...condition)) === 0) return false;
      for (const statement of statements()) await runOn(strapi, ...statement);
      for (const callback of callbacks) await afterCommit(strapi, callback);
      return true;
    });

  /** PostgreSQL takes them as one statement, which saves a round trip for each and two more. */
  async function commitAsOne(): Promise<boolean> {
    const parts = [...(condition ? [condition] : []), ...statements()].map(
      ([table, build]) => build(queryOn(strapi, table)) as Query,
    );
    const names = parts.map((_, index) => `w${index} as (? returning 1)`);
    try {
      // When the first part matches no row, the division fails, and that undoes the others.
      await strapi.db.connection.raw(
        `with ${names.join(', ')} select 1 / count(*) from w0`,
        parts.map((part) => {
          const { sql, bindings } = part.toSQL();
          return strapi.db.connection.raw(sql, bindings);
        }),
      );
    } catch (error) {
      if (error instanceof Object && 'code' in error && error.code === DIVISION_BY_ZERO)
        return false;
      throw error;
    }
    for (const callback of callbacks) callback();
    return true;
  }

  return {
    /** An update that must match a row, or nothing is written. */
    require: (...statement: Statement): void => void (condition = statement),
    update: (...statement: Statement): void => void updates.push(statement),
    insert: (table: string, rows: Columns[]): void =>
      void inserts.set(table, [...(inserts.get(table) ?? []), ...rows]),
    afterCommit: (callback: () => void): void => void callbacks.push(callback),
    /** False when the required update matched no row. A running transaction is joined. */
    commit: (): Promise<boolean> =>
      strapi.db.dialect.client === 'postgres' && !strapi.db.inTransaction()
        ? commitAsOne()
        : commitInTurn(),
  };
}

export type Writes = ReturnType<typeof createWrites>;
