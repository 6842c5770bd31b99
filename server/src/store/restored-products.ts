import type { Core } from '@strapi/strapi';

import { product, PRODUCT } from '../content-types/catalog';
import { payment } from '../content-types/payment';
import type { Cart } from '../domain/cart';
import { idsFor, stockLeft, stockTally, type Named } from '../domain/restored-products';
import { formerProducts } from './former-products';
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
  supply: Record<string, number> | null;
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

  let reading: ReturnType<typeof formerProducts> | undefined;
  const former = () => (reading ??= formerProducts(strapi));
  const testSales: Holding[] = [];

  async function countPayments(): Promise<void> {
    const payments = table<Holding>(strapi, payment);
    for (let after = 0; ;) {
      const rows = await payments.run<Columns[]>((query) =>
        query
          .select('id', 'document_id', 'stock', 'cart', 'supply')
          .whereIn('stock', ['reserved', 'taken'])
          .where('id', '>', after)
          .orderBy('id')
          .limit(PAYMENTS_AT_ONCE),
      );
      for (const row of rows.map((columns) => payments.decode(columns))) {
        tally.addPayment(row.stock, row.cart);
        if (row.supply) testSales.push(row);
      }
      if (rows.length < PAYMENTS_AT_ONCE) return;
      after = Number(rows.at(-1)?.id);
    }
  }

  /** Test sales are taken off the stock that arrives, so going live has to give them back to that. */
  async function restate(supplies: Map<string, number>): Promise<void> {
    for (const { documentId, supply } of testSales) {
      const restated = Object.entries(supply ?? {}).map(
        ([id, count]) => [id, supplies.get(id) ?? count] as const,
      );
      await table<Holding>(strapi, payment).update(
        (query) => query.where('document_id', documentId),
        { supply: Object.fromEntries(restated) },
      );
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
      const alias = (await former()).aliases.get(source.documentId) ?? '';
      const row = [byId.get(source.documentId), byId.get(alias), bySlug.get(source.slug)].find(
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
      const { aliases, removed, noteAlias, noteRemoved } = await former();
      for (const row of free) if (row.slug) await noteRemoved(row);
      if (!arrivals.length) return;
      await countPayments();
      const ids = idsFor(arrivals, [...before, ...removed, ...tally.sold()], tally.has, aliases);
      const supplies = new Map<string, number>();
      for (const [index, { id, documentId: sourceId, stock, sold }] of arrivals.entries()) {
        const documentId = ids[index] as string;
        const counts = tally.of(documentId);
        const left = stockLeft({ stock, sold: sold ?? 0 }, counts.sold);
        await on((query) =>
          query.where({ id }).update({ document_id: documentId, stock: left, ...counts }),
        );
        if (left !== null) supplies.set(documentId, left + counts.sold);
        if (documentId !== sourceId) await noteAlias(sourceId, documentId);
      }
      await restate(supplies);
    },
  };
}
