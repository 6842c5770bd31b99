import type { Core } from '@strapi/strapi';

import { product, PRODUCT } from '../content-types/catalog';
import { payment } from '../content-types/payment';
import type { Cart } from '../domain/cart';
import { idsFor, stockLeft, stockTally, type Named } from '../domain/restored-products';
import { runOn, type Columns, type Query } from './query';
import type { Params } from './restores';
import { table, type Stored } from './table';

interface Row extends Named {
  id: number;
  stock: number | null;
  reserved: number | null;
  sold: number | null;
}

interface Holding extends Stored {
  stock: 'reserved' | 'taken';
  cart: Cart | null;
}

const COLUMNS = ['id', 'document_id as documentId', 'slug', 'stock', 'reserved', 'sold'];
const PAYMENTS_AT_ONCE = 2000;

/**
 * Replaces the products of a site that keeps its payments. A product that stays is overwritten in
 * its row: on PostgreSQL, a buyer's statement that waits for a deleted row never finds the new one.
 */
export function restoredProducts(strapi: Core.Strapi) {
  const on = <Result>(build: (query: Query) => PromiseLike<unknown>) =>
    runOn<Result>(strapi, product.schema.collectionName, build);
  const tally = stockTally();
  const arrivals: Row[] = [];
  let before: Row[] = [];
  const free = new Set<Row>();
  const byId = new Map<string, Row>();
  const bySlug = new Map<string | null, Row>();

  async function countPayments(): Promise<void> {
    const payments = table<Holding>(strapi, payment);
    for (let after = 0; ;) {
      const rows = await payments.run<Columns[]>((query) =>
        query
          .select('id', 'stock', 'cart')
          .whereIn('stock', ['reserved', 'taken'])
          .where('id', '>', after)
          .orderBy('id')
          .limit(PAYMENTS_AT_ONCE),
      );
      for (const { stock, cart } of rows.map((row) => payments.decode(row)))
        tally.addPayment(stock, cart);
      if (rows.length < PAYMENTS_AT_ONCE) return;
      after = Number(rows.at(-1)?.id);
    }
  }

  /** A site may have given Product components, or relations to itself. No other deletion ends those. */
  async function unlink(): Promise<void> {
    const { attributes } = strapi.contentType(PRODUCT);
    for (const [name, stored] of Object.entries(strapi.db.metadata.get(PRODUCT).attributes)) {
      if (!('joinTable' in stored) || !stored.joinTable) continue;
      const isToItself = 'target' in stored && stored.target === PRODUCT;
      if (isToItself || ['component', 'dynamiczone'].includes(attributes[name]?.type ?? ''))
        await runOn(strapi, stored.joinTable.name, (query) => query.delete());
    }
  }

  return {
    /** In place of deleting. Sales wait from here until the transaction ends. */
    async setAside(): Promise<{ count: number }> {
      before = await on<Row[]>((query) => query.select(COLUMNS).orderBy('document_id').forUpdate());
      // MySQL's plain reads show the transaction's first moment, so the count of payments will lack
      // the sales since then. Those are the difference between the two reads of the products.
      for (const row of await on<Row[]>((query) => query.select(COLUMNS)))
        tally.add(row.documentId, { reserved: -(row.reserved ?? 0), sold: -(row.sold ?? 0) });
      for (const row of before) {
        tally.add(row.documentId, { reserved: row.reserved ?? 0, sold: row.sold ?? 0 });
        free.add(row);
        byId.set(row.documentId, row);
        if (row.slug) bySlug.set(row.slug, row);
      }
      // Slugs are unique, and two products may have swapped theirs.
      await on((query) => query.update({ slug: null }));
      await unlink();
      return { count: before.length };
    },

    async take(params: Params, create: () => Promise<unknown>): Promise<unknown> {
      const source = { slug: null, stock: null, ...params?.data } as Row;
      const row = [byId.get(source.documentId), bySlug.get(source.slug)].find(
        (each) => each && free.delete(each),
      );
      const written = (await (row
        ? strapi.db.query(PRODUCT).update({ ...params, where: { id: row.id } })
        : create())) as { id: number };
      const { documentId, slug, stock, sold } = source;
      arrivals.push({ id: written.id, documentId, slug, stock, sold, reserved: null });
      return written;
    },

    /** After the links, since restoring those writes the source's ids once more. */
    async finish(): Promise<void> {
      for (const { id } of free) await strapi.db.query(PRODUCT).delete({ where: { id } });
      if (!arrivals.length) return;
      await countPayments();
      const ids = idsFor(arrivals, [...before, ...tally.sold()], tally.has);
      for (const [index, { id, stock, sold }] of arrivals.entries()) {
        const documentId = ids[index] as string;
        const counts = tally.of(documentId);
        const left = stockLeft({ stock, sold: sold ?? 0 }, counts.sold);
        await on((query) =>
          query.where({ id }).update({ document_id: documentId, stock: left, ...counts }),
        );
      }
    },
  };
}
