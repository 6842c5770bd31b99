import type { Core } from '@strapi/strapi';

import { product } from '../content-types/catalog';
import { runOn, type Query } from './query';

/** Each step is one conditional statement, so the database decides who gets the last item. */
export function stockStore(strapi: Core.Strapi) {
  const on = <Result>(id: string, build: (query: Query) => PromiseLike<unknown>) =>
    runOn<Result>(strapi, product.schema.collectionName, (query) =>
      build(query.where('document_id', id)),
    );

  /** A count moved by `by`, and never below zero. An empty stock stays empty. */
  const moved = (column: string, by: number) => {
    const count = column === 'stock' ? '??' : 'coalesce(??, 0)';
    const sql = `case when ${count} + ? < 0 then 0 else ${count} + ? end`;
    return { [column]: strapi.db.connection.raw(sql, [column, by, column, by]) };
  };
  const move = (id: string, changes: object) => on<number>(id, (query) => query.update(changes));

  /** Nothing when there is no limit, or no product. */
  async function countsOf(id: string) {
    const [row] = await on<Record<'stock' | 'reserved' | 'sold', number | null>[]>(id, (query) =>
      query.select('stock', 'reserved', 'sold').whereNotNull('stock'),
    );
    return (
      row && { stock: Number(row.stock), reserved: Number(row.reserved), sold: Number(row.sold) }
    );
  }

  return {
    /** False when there are not enough. A product that has been deleted has no stock to run out of. */
    async reserve(id: string, quantity: number): Promise<boolean> {
      const written = await on<number>(id, (query) =>
        query
          .whereRaw('(stock is null or stock - coalesce(reserved, 0) >= ?)', [quantity])
          .update(moved('reserved', quantity)),
      );
      return written > 0 || (await on<unknown[]>(id, (query) => query.select('id'))).length === 0;
    },

    release: (id: string, quantity: number) => move(id, moved('reserved', -quantity)),

    /** Turns a reservation into a sale. */
    take: (id: string, quantity: number) =>
      move(id, {
        ...moved('reserved', -quantity),
        ...moved('stock', -quantity),
        ...moved('sold', quantity),
      }),

    putBack: (id: string, quantity: number) =>
      move(id, { ...moved('stock', quantity), ...moved('sold', -quantity) }),

    async free(id: string): Promise<number> {
      const counts = await countsOf(id);
      return counts ? counts.stock - counts.reserved : Infinity;
    },

    /** What is in stock and what was sold from it. */
    async supply(id: string): Promise<number | undefined> {
      const counts = await countsOf(id);
      return counts && counts.stock + counts.sold;
    },

    /** Takes a sale off the count, and leaves the stock as it is. */
    forget: (id: string, quantity: number) => move(id, moved('sold', -quantity)),

    /** Keeps sales of a product waiting until the running transaction ends. */
    lock: (id: string) => move(id, moved('sold', 0)),
  };
}
