import { randomBytes } from 'node:crypto';

import type { Core } from '@strapi/strapi';

import type { Paged } from '../../../contracts/plugin';
import type { ListRequest } from '../../../contracts/requests';
import type { Attribute, RecordType } from '../content-types/define';

export type Query = ReturnType<Core.Strapi['db']['connection']['queryBuilder']>;
export type Narrow = (query: Query) => Query;

export interface Stored {
  documentId: string;
  createdAt: Date;
  updatedAt: Date;
}

export type NewRow<Row> = Omit<Row, keyof Stored> & Partial<Stored>;

/** 24 characters like Strapi's own document ids, with 116 random bits. */
export function newId(): string {
  const digits = BigInt(`0x${randomBytes(24).toString('hex')}`).toString(36);
  return `p${digits.slice(-23).padStart(23, '0')}`;
}

/** Whether a text could be an id at all; other text is not worth a query. */
export const isId = (text: unknown): text is string =>
  typeof text === 'string' && /^[\w-]{1,255}$/.test(text);

export function isUniqueViolation(error: unknown): boolean {
  const code = error instanceof Object && 'code' in error ? error.code : undefined;
  return code === '23505' || code === 'ER_DUP_ENTRY' || code === 'SQLITE_CONSTRAINT_UNIQUE';
}

/** Knex does not join Strapi's running transaction by itself, and SQLite has one connection. */
export async function runOn<Result>(
  strapi: Core.Strapi,
  tableName: string,
  build: (query: Query) => PromiseLike<unknown>,
): Promise<Result> {
  const query = strapi.db.getConnection(tableName) as unknown as Query;
  if (strapi.db.inTransaction()) query.transacting((await strapi.db.transaction()).get());
  return (await build(query)) as Result;
}

/** The arguments of `whereRaw` for a column that holds `text`, in any case. */
export const contains = (column: string, text: string): [string, string[]] => [
  "lower(??) like lower(?) escape '!'",
  [column, `%${text.replace(/[!%_]/g, '!$&')}%`],
];

const BATCH_SIZE = 500;

type Paging = Pick<ListRequest, 'page' | 'pageSize'>;

const newestFirst: Narrow = (query) => query.orderBy('created_at', 'desc').orderBy('id', 'desc');

const toColumn = (name: string): string => name.replace(/[A-Z]/g, (c) => `_${c.toLowerCase()}`);

// Each driver has its own idea of big integers, times and JSON.
function decodeValue(type: Attribute['type'], value: unknown): unknown {
  if (value === null || value === undefined) return null;
  if (type === 'integer' || type === 'biginteger') return Number(value);
  if (type === 'boolean') return Boolean(value);
  if (type === 'datetime') return new Date(value as string | number | Date);
  return type === 'json' && typeof value === 'string' ? JSON.parse(value) : value;
}

/**
 * Typed access to a content type's table through knex. The Document Service has no conditional
 * update, and costs several times as much for each write.
 */
export function table<Row extends Stored>(strapi: Core.Strapi, { schema }: RecordType) {
  const types = new Map<string, Attribute['type']>([
    ['documentId', 'string'],
    ['createdAt', 'datetime'],
    ['updatedAt', 'datetime'],
    ...Object.entries(schema.attributes).map(([name, { type }]) => [name, type] as const),
  ]);
  const fields = [...types].map(([name, type]) => ({ name, type, column: toColumn(name) }));

  function encode(values: Partial<Row>): Record<string, unknown> {
    const columns: Record<string, unknown> = {};
    for (const { name, type, column } of fields) {
      const value = values[name as keyof Row];
      if (value === undefined) continue;
      columns[column] = type === 'json' && value !== null ? JSON.stringify(value) : value;
    }
    return columns;
  }

  const decode = (columns: Record<string, unknown>): Row =>
    Object.fromEntries(
      fields.map(({ name, type, column }) => [name, decodeValue(type, columns[column])]),
    ) as unknown as Row;

  const builder = () => strapi.db.getConnection(schema.collectionName) as unknown as Query;

  const run = <Result>(build: (query: Query) => PromiseLike<unknown>) =>
    runOn<Result>(strapi, schema.collectionName, build);

  const select = async (narrow: Narrow): Promise<Row[]> =>
    (await run<Record<string, unknown>[]>(narrow)).map(decode);

  async function count(narrow: Narrow): Promise<number> {
    const [row] = await run<{ total: unknown }[]>((query) => narrow(query).count({ total: '*' }));
    return Number(row?.total);
  }

  /** Newest first. The field `omit` is not read, and comes back as null. */
  async function page(narrow: Narrow, paging: Paging, omit?: string): Promise<Paged<Row>> {
    const { page, pageSize } = paging;
    const total = await count(narrow);
    const columns = fields.filter(({ name }) => name !== omit).map(({ column }) => column);
    const data = await select(
      (query) =>
        newestFirst(narrow(query))
          .columns(columns)
          .limit(pageSize)
          .offset((page - 1) * pageSize) as Query,
    );
    const pageCount = Math.ceil(total / pageSize);
    return { data, meta: { pagination: { page, pageSize, pageCount, total } } };
  }

  async function insertAll(list: NewRow<Row>[]): Promise<Row[]> {
    const now = new Date();
    const rows = list.map(
      (values) => ({ documentId: newId(), createdAt: now, updatedAt: now, ...values }) as Row,
    );
    const columns = rows.map((row) => ({ ...encode(row), published_at: now }));
    if (rows.length) await run((query) => query.insert(columns));
    return rows;
  }

  return {
    name: schema.collectionName,
    builder,
    encode,
    run,
    select,
    count,

    async first(where: Partial<Row>): Promise<Row | undefined> {
      return (await select((query) => query.where(encode(where)).limit(1)))[0];
    },

    page,

    /** A page of the rows in a state, whose ids equal or whose texts hold what is searched for. */
    search(request: ListRequest, columns: { exact: string[]; text: string[] }, omit?: string) {
      const { state, search } = request;
      const narrow: Narrow = (query) => {
        if (state) query.where({ state });
        if (!search) return query;
        return query.where((any) => {
          for (const column of columns.exact) any.orWhere(column, search);
          for (const column of columns.text) any.orWhereRaw(...contains(column, search));
        });
      };
      return page(narrow, request, omit);
    },

    /** All the rows, newest first. Each batch goes on from the last, so none costs more than the first. */
    async *batches(narrow: Narrow): AsyncGenerator<Row[]> {
      for (let last: Record<string, unknown> | undefined; ;) {
        const after = last && { at: new Date(last.created_at as Date), id: Number(last.id) };
        const rows = await run<Record<string, unknown>[]>((query) => {
          if (after) {
            query
              .where('created_at', '<=', after.at)
              .where(
                (any) => void any.where('created_at', '<', after.at).orWhere('id', '<', after.id),
              );
          }
          return newestFirst(narrow(query)).limit(BATCH_SIZE);
        });
        if (rows.length) yield rows.map(decode);
        if (rows.length < BATCH_SIZE) return;
        last = rows.at(-1);
      }
    },

    /** A conditional update of one row. Gives the row as written, in one statement where it can. */
    async updateAndRead(
      id: string,
      narrow: Narrow,
      changes: Partial<Row>,
    ): Promise<Row | undefined> {
      const one: Narrow = (query) => query.where('document_id', id);
      const write = (query: Query) => narrow(one(query)).update(encode(changes));
      if (strapi.db.dialect.client !== 'mysql') {
        return (await select((query) => write(query).returning('*') as unknown as Query))[0];
      }
      const [row] = (await run<number>(write)) ? await select(one) : [];
      return row && { ...row, ...changes };
    },

    insertAll,
    insert: async (values: NewRow<Row>) => (await insertAll([values]))[0] as Row,

    /** Gives the number of rows that matched, which is how a conditional update is decided. */
    update: (narrow: Narrow, changes: Partial<Row>): Promise<number> =>
      run<number>((query) => narrow(query).update(encode(changes))),

    remove: (narrow: Narrow): Promise<number> => run<number>((query) => narrow(query).delete()),
  };
}

export type Table<Row extends Stored> = ReturnType<typeof table<Row>>;
