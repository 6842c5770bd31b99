import type { Paged } from '../../../contracts/plugin';
import type { ListRequest } from '../../../contracts/requests';
import { toColumn } from './codec';
import { contains, type Columns, type Narrow, type Query } from './query';
import type { Stored, Table } from './table';

// Small enough to be garbage before it reaches V8's old generation, which is collected late.
const BATCH_SIZE = 100;
// Counting every row would make a list slower as its table grows.
const COUNTED_AHEAD = 10_000;

const newestFirst: Narrow = (query) => query.orderBy('created_at', 'desc').orderBy('id', 'desc');

/** Newest first. The field `omit` is not read, and comes back as null. */
export async function pageOf<Row extends Stored>(
  table: Table<Row>,
  narrow: Narrow,
  { page, pageSize }: Pick<ListRequest, 'page' | 'pageSize'>,
  omit?: string,
): Promise<Paged<Row>> {
  const skipped = (page - 1) * pageSize;
  const most = skipped + COUNTED_AHEAD;
  const found = narrow(table.builder())
    .select('created_at')
    .limit(most + 1)
    .as('found');
  const counted = await table.count((query) => query.from(found) as Query);
  const columns = table.fields.filter(({ name }) => name !== omit).map(({ column }) => column);
  const data = await table.select(
    (query) => newestFirst(narrow(query)).columns(columns).limit(pageSize).offset(skipped) as Query,
  );
  const total = Math.min(counted, most);
  const pagination = { page, pageSize, pageCount: Math.ceil(total / pageSize), total };
  return {
    data,
    meta: { pagination: counted > most ? { ...pagination, hasMore: true } : pagination },
  };
}

/** A page of the rows in a state, whose ids equal or whose texts hold what is searched for. */
export function searchIn<Row extends Stored>(
  table: Table<Row>,
  request: ListRequest,
  columns: { exact: string[]; text: string[] },
  omit?: string,
): Promise<Paged<Row>> {
  const { state, search } = request;
  const narrow: Narrow = (query) => {
    if (state) query.where({ state });
    if (!search) return query;
    return query.where((any) => {
      for (const column of columns.exact) any.orWhere(column, search);
      for (const column of columns.text) any.orWhereRaw(...contains(column, search));
    });
  };
  return pageOf(table, narrow, request, omit);
}

/** All the rows, newest first. Each batch goes on from the last, so none costs more than the first. */
export async function* batchesOf<Row extends Stored>(
  table: Table<Row>,
  narrow: Narrow,
  by: keyof Row & string = 'createdAt',
): AsyncGenerator<Row[]> {
  const column = toColumn(by);
  for (let after: { at: Date | number; id: number } | undefined; ;) {
    const last = after;
    const found = await table.run<Columns[]>((query) => {
      if (last) {
        query
          .where(column, '<=', last.at)
          .where((any) => void any.where(column, '<', last.at).orWhere('id', '<', last.id));
      }
      return narrow(query).orderBy(column, 'desc').orderBy('id', 'desc').limit(BATCH_SIZE);
    });
    const rows = found.map((columns) => table.decode(columns));
    if (rows.length) yield rows;
    if (rows.length < BATCH_SIZE) return;
    after = { at: rows.at(-1)?.[by] as Date | number, id: Number(found.at(-1)?.id) };
  }
}
