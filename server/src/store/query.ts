import type { Core } from '@strapi/strapi';

export type Query = ReturnType<Core.Strapi['db']['connection']['queryBuilder']>;
export type Narrow = (query: Query) => Query;
export type Columns = Record<string, unknown>;

/** Unlike `db.connection(name)`, this honours a PostgreSQL schema. */
export const queryOn = (strapi: Core.Strapi, tableName: string): Query =>
  strapi.db.getConnection(tableName) as unknown as Query;

/** Knex does not join Strapi's running transaction by itself, and SQLite has one connection. */
export async function runOn<Result>(
  strapi: Core.Strapi,
  tableName: string,
  build: (query: Query) => PromiseLike<unknown>,
): Promise<Result> {
  const query = queryOn(strapi, tableName);
  if (strapi.db.inTransaction()) query.transacting((await strapi.db.transaction()).get());
  return (await build(query)) as Result;
}

export function isUniqueViolation(error: unknown): boolean {
  const code = error instanceof Object && 'code' in error ? error.code : undefined;
  return code === '23505' || code === 'ER_DUP_ENTRY' || code === 'SQLITE_CONSTRAINT_UNIQUE';
}

/** Whether the database itself turned a statement down, so that it certainly had no effect. */
export function wasRefused(error: unknown): boolean {
  const { severity, sqlState, code } = Object(error) as Record<string, unknown>;
  // PostgreSQL translates the severity. These classes of code are a lost connection or server.
  if (typeof severity === 'string') return !/^(08|57|58|XX)/.test(String(code));
  return typeof sqlState === 'string' || /^SQLITE_/.test(String(code));
}

/** For a `like` with `escape '!'`, in which `text` stands for itself. */
export const literally = (text: string): string => text.replace(/[!%_]/g, '!$&');

/** The arguments of `whereRaw` for a column that holds `text`, in any case. */
export const contains = (column: string, text: string): [string, string[]] => [
  "lower(??) like lower(?) escape '!'",
  [column, `%${literally(text)}%`],
];

/**
 * The arguments of `whereRaw` for a guard on rows that are found by their id. As a plain condition
 * it would tempt the planner to the column's index, and through every row that has had this value.
 */
export const stillHas = <Value>(column: string, value: Value): [string, (string | Value)[]] => [
  'coalesce(??, ??) = ?',
  [column, column, value],
];

/** The table that holds a relation or a media field. */
export const linksOf = (strapi: Core.Strapi, uid: string, name: string): string =>
  (strapi.db.metadata.get(uid).attributes[name] as { joinTable: { name: string } }).joinTable.name;

/** For an update of several rows: each id's own value. With an id named twice, the first counts. */
export const valueById = (
  strapi: Core.Strapi,
  column: string,
  cases: [id: unknown, value: unknown][],
): unknown =>
  strapi.db.connection.raw(`case document_id ${'when ? then ? '.repeat(cases.length)}else ?? end`, [
    ...(cases.flat() as string[]),
    column,
  ]);
