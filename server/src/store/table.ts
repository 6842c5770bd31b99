import type { Core } from '@strapi/strapi';
import type { RecordType } from '../content-types/define';
import { codecOf, toColumn } from './codec';
import { newId } from './ids';
import {
  queryOn,
  runOn,
  stillHas,
  valueById,
  type Columns,
  type Narrow,
  type Query,
} from './query';
import type { Writes } from './writes';

export interface Stored {
  documentId: string;
  createdAt: Date;
  updatedAt: Date;
}

export type NewRow<Row> = Omit<Row, keyof Stored> & Partial<Stored>;

/**
 * Typed access to a content type's table through knex. The Document Service has no conditional
 * update, and costs several times as much for each write.
 */
export function table<Row extends Stored>(strapi: Core.Strapi, { schema }: RecordType) {
  const name = schema.collectionName;
  const { fields, encode, decode } = codecOf<Row>(schema);
  const run = <Result>(build: (query: Query) => PromiseLike<unknown>) =>
    runOn<Result>(strapi, name, build);
  const select = async (narrow: Narrow): Promise<Row[]> =>
    (await run<Columns[]>(narrow)).map((columns) => decode(columns));

  function stamp(list: NewRow<Row>[]): { rows: Row[]; columns: Columns[] } {
    const now = new Date();
    const rows = list.map(
      (values) => ({ documentId: newId(), createdAt: now, updatedAt: now, ...values }) as Row,
    );
    return {
      rows,
      columns: rows.map((row) => Object.assign(encode(row, true), { published_at: now })),
    };
  }

  /** With `writes`, the rows are written when those commit. */
  async function insertAll(list: NewRow<Row>[], writes?: Writes): Promise<Row[]> {
    const { rows, columns } = stamp(list);
    if (writes) writes.inserts.push([name, columns]);
    else if (rows.length) await run((query) => query.insert(columns));
    return rows;
  }

  return {
    name,
    fields,
    builder: () => queryOn(strapi, name),
    encode,
    decode,
    run,
    select,
    insertAll,
    insert: async (values: NewRow<Row>, writes?: Writes) =>
      (await insertAll([values], writes))[0] as Row,

    /** Passes over the rows that the unique index on these columns already has. */
    async insertNew(list: NewRow<Row>[], unique: [string, ...string[]]): Promise<void> {
      await run((query) => {
        const onConflict = query.insert(stamp(list).columns).onConflict(unique);
        // MySQL's "ignore" would also swallow other errors.
        return strapi.db.dialect.client === 'mysql'
          ? onConflict.merge([unique[0]])
          : onConflict.ignore();
      });
    },

    async first(where: Partial<Row>): Promise<Row | undefined> {
      return (await select((query) => query.where(encode(where)).limit(1)))[0];
    },

    async count(narrow: Narrow): Promise<number> {
      const [row] = await run<{ total: unknown }[]>((query) => narrow(query).count({ total: '*' }));
      return Number(row?.total);
    },

    /** Gives the number of rows that matched, which is how a conditional update is decided. */
    update: (narrow: Narrow, changes: Partial<Row>): Promise<number> =>
      run<number>((query) => narrow(query).update(encode(changes))),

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

    /** Changes each row in its own way, in one statement, while its field `same` is as it was read. */
    async updateEach(
      list: { row: Row; changes: Partial<Row> }[],
      same: keyof Row & string,
    ): Promise<void> {
      const ids = list.map(({ row }) => row.documentId);
      const valuesOf = (all: Columns[]): Columns => {
        const columns = new Set(all.flatMap((each) => Object.keys(each)));
        return Object.fromEntries(
          [...columns].map((column) => {
            const values = all.map((each) => each[column]);
            if (new Set(values).size === 1) return [column, values[0]];
            const cases = values.flatMap((value, index): [unknown, unknown][] =>
              value === undefined ? [] : [[ids[index], value]],
            );
            return [column, valueById(strapi, column, cases)];
          }),
        );
      };
      const expected = valuesOf(
        list.map(({ row }) => encode({ [same]: row[same] } as Partial<Row>)),
      );
      await run((query) =>
        query
          .whereIn('document_id', ids)
          .whereRaw(...stillHas(toColumn(same), expected[toColumn(same)] as string))
          .update(valuesOf(list.map(({ changes }) => encode(changes)))),
      );
    },

    remove: (narrow: Narrow): Promise<number> => run<number>((query) => narrow(query).delete()),
  };
}

export type Table<Row extends Stored> = ReturnType<typeof table<Row>>;
