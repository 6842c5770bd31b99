import type { Core } from '@strapi/strapi';
import { batchedWrite } from './batched';
import { chunksOf } from './chunks';
import { queryOn, runOn, type Columns, type Query } from './query';
import { inSharedCommit } from './shared-commit';
import { afterCommit, inTransaction } from './transactions';

// SQLite joins at most 500 rows into one insert.
const ROWS_AT_ONCE = 250;
const DIVISION_BY_ZERO = '22012';

type Statement = [table: string, build: (query: Query) => PromiseLike<unknown>];

/** Writes that are collected first, and then commit together or not at all. */
export class Writes {
  /** Updates that must each match a row, or nothing is written. */
  readonly required: Statement[] = [];
  readonly updates: Statement[] = [];
  readonly inserts: [table: string, rows: Columns[]][] = [];
  /** Work that needs answers from the database, and so a transaction. It may throw to undo them all. */
  readonly steps: (() => Promise<unknown>)[] = [];
  readonly afterCommit: (() => void)[] = [];

  get isEmpty(): boolean {
    return [this.required, this.updates, this.inserts, this.steps].every(({ length }) => !length);
  }
}

/** All but the required updates, with one insert for each table. */
function followersOf(all: Writes[]): Statement[] {
  const inserts = new Map<string, Columns[]>();
  for (const [table, rows] of all.flatMap((writes) => writes.inserts))
    inserts.set(table, [...(inserts.get(table) ?? []), ...rows]);
  const statements = all.flatMap(({ updates }) => updates);
  for (const [table, rows] of inserts) {
    for (const some of chunksOf(rows, ROWS_AT_ONCE))
      statements.push([table, (query) => query.insert(some)]);
  }
  return statements;
}

/** Gives a function that commits, joining a running transaction. False: a required row was missing. */
export function committer(strapi: Core.Strapi): (writes: Writes) => Promise<boolean> {
  const inTurn = (writes: Writes) =>
    inTransaction(strapi, async () => {
      for (const statement of writes.required)
        if ((await runOn<number>(strapi, ...statement)) === 0) return false;
      for (const statement of followersOf([writes])) await runOn(strapi, ...statement);
      for (const step of writes.steps) await step();
      for (const callback of writes.afterCommit) await afterCommit(strapi, callback);
      return true;
    });

  // PostgreSQL takes the writes of several callers as one statement, with one round trip and commit.
  const asOne = batchedWrite(strapi, async (all: Writes[]) => {
    const required = all.flatMap((writes) => writes.required);
    const parts = [...required, ...followersOf(all)].map(([table, build]) =>
      (build(queryOn(strapi, table)) as Query).toSQL(),
    );
    const named = parts.map(({ sql }, index) => `w${index} as (${sql} returning 1)`);
    // Where a required update matches no row, its division fails, and that undoes them all.
    const checks = required.map((_, index) => `, (select 1 / count(*) from w${index})`);
    await strapi.db.connection.raw(
      `with ${named.join(', ')} select 1${checks.join('')}`,
      parts.flatMap(({ bindings }) => bindings),
    );
  });

  return async (writes) => {
    if (writes.steps.length || strapi.db.inTransaction()) return inTurn(writes);
    if (strapi.db.dialect.client !== 'postgres')
      return inSharedCommit(strapi, () => inTurn(writes));
    try {
      await asOne(writes);
    } catch (error) {
      if (error instanceof Object && 'code' in error && error.code === DIVISION_BY_ZERO)
        return false;
      throw error;
    }
    for (const callback of writes.afterCommit) callback();
    return true;
  };
}
