import type { Core } from '@strapi/strapi';

import { fromDecimal } from '../../../contracts/money';
import type { Interval } from '../../../contracts/storefront';
import { price, PRICE, product, PRODUCT } from '../content-types/catalog';
import type { CatalogPrice, CatalogProduct } from '../domain/catalog';
import { batched } from './batched';
import { codecOf } from './codec';
import { runOn, type Columns, type Narrow } from './query';

type Nullable<Row> = { [Field in keyof Row]: Row[Field] | null };

type ProductEntry = Nullable<Omit<CatalogProduct, 'id'>> & { documentId: string };

interface PriceEntry extends Nullable<{ label: string; active: boolean; interval: Interval }> {
  key: string;
  amount: string | null;
  currency: string | null;
  months: number | null;
  intervalCount: number | null;
  trialDays: number | null;
  buyerChooses: boolean | null;
  suggestions: string | null;
}

interface JoinTable {
  name: string;
  joinColumn: { name: string };
  inverseJoinColumn: { name: string };
}

const priceCodec = codecOf<PriceEntry>(price.schema);
const productCodec = codecOf<ProductEntry>(product.schema);
const PRICE_COLUMNS = [
  ...priceCodec.fields.map(({ column }) => `price.${column}`),
  ...productCodec.fields.map(({ column }) => `product.${column} as product_${column}`),
];

const toProduct = (entry: ProductEntry): CatalogProduct => ({
  id: entry.documentId,
  name: entry.name ?? '',
  slug: entry.slug ?? entry.documentId,
  description: entry.description,
  active: entry.active !== false,
  needsShipping: entry.needsShipping === true,
  taxCategory: typeof entry.taxCategory === 'string' ? entry.taxCategory : null,
  tier: entry.tier,
  rank: entry.rank ?? 0,
  seats: entry.seats,
  stock: entry.stock,
  reserved: entry.reserved ?? 0,
});

/** A price without a product, or one written past the checks on saving, is not sold. */
function toPrices(entry: PriceEntry, product: CatalogProduct | null): CatalogPrice[] {
  const money = fromDecimal(entry.amount ?? '', entry.currency ?? '');
  const buyerChooses = entry.buyerChooses === true;
  if (!product || !money || money.minor < (buyerChooses ? 0 : 1)) return [];
  const suggestions = ((buyerChooses && entry.suggestions) || '')
    .split('; ')
    .filter((each) => fromDecimal(each, money.currency));
  const { key, label, months, interval } = entry;
  const [intervalCount, trialDays] = [entry.intervalCount ?? 1, entry.trialDays ?? 0];
  const active = entry.active !== false;
  return [
    {
      key,
      label,
      money,
      active,
      months,
      interval,
      intervalCount,
      trialDays,
      product,
      buyerChooses,
      suggestions,
    },
  ];
}

export function catalogStore(strapi: Core.Strapi) {
  async function products(query: object) {
    const entries = (await strapi.db
      .query(PRODUCT)
      .findMany({ ...query, populate: ['prices'] })) as (ProductEntry & { prices: PriceEntry[] })[];
    return entries.map((entry) => {
      const product = toProduct(entry);
      const prices = entry.prices.flatMap((price) => toPrices(price, product));
      return { product, prices: prices.sort((a, b) => a.money.minor - b.money.minor) };
    });
  }
  const ACTIVE = { $or: [{ active: true }, { active: null }] };

  // One join: the query engine's `populate` would be a second statement in every checkout.
  function joined(columns: string[], narrow: Narrow): Promise<Columns[]> {
    const { joinTable: link } = strapi.db.metadata.get(PRICE).attributes.product as {
      joinTable: JoinTable;
    };
    return runOn<Columns[]>(strapi, `${price.schema.collectionName} as price`, (query) =>
      narrow(query)
        .join(`${link.name} as link`, `link.${link.joinColumn.name}`, 'price.id')
        .join(
          `${product.schema.collectionName} as product`,
          'product.id',
          `link.${link.inverseJoinColumn.name}`,
        )
        .select(columns),
    );
  }

  async function prices(narrow: Narrow): Promise<CatalogPrice[]> {
    return (await joined(PRICE_COLUMNS, narrow)).flatMap((row) =>
      toPrices(priceCodec.decode(row), toProduct(productCodec.decode(row, 'product_'))),
    );
  }

  const pricesByKey = batched(strapi, async (wanted: string[][]) => {
    const found = await prices((query) => query.whereIn('price.key', [...new Set(wanted.flat())]));
    const byKey = new Map(found.map((each) => [each.key, each]));
    return () => byKey;
  });

  return {
    pricesByKey,
    price: async (key: string) => (await pricesByKey([key])).get(key),

    /** Each price's product, by their ids. */
    async productsOfPrices(only: { price?: string; product?: string } = {}) {
      const rows = await joined(
        ['price.document_id as price', 'product.document_id as product'],
        (query) =>
          query.where({
            ...(only.price && { 'price.document_id': only.price }),
            ...(only.product && { 'product.document_id': only.product }),
          }),
      );
      return new Map(rows.map((row) => [row.price as string, row.product as string]));
    },

    hasPrices: async (): Promise<boolean> => (await prices((query) => query.limit(1))).length > 0,

    recurringPrices: () =>
      prices((query) => query.whereNotNull('price.interval').orderBy('price.key')),

    /** Through the Document Service, so that the checks on saving apply. Gives the new id. */
    create: async (uid: typeof PRICE | typeof PRODUCT, data: Record<string, unknown>) =>
      (await strapi.documents(uid).create({ data })).documentId,

    product: async (documentId: string) => (await products({ where: { documentId } }))[0],

    async activeProducts({ page, pageSize }: { page: number; pageSize: number }) {
      const orderBy = [{ name: 'asc' }, { id: 'asc' }];
      return {
        total: await strapi.db.query(PRODUCT).count({ where: ACTIVE }),
        found: await products({
          where: ACTIVE,
          orderBy,
          limit: pageSize,
          offset: (page - 1) * pageSize,
        }),
      };
    },

    /** All of them, by name. */
    async allProducts(): Promise<CatalogProduct[]> {
      const entries = await strapi.db.query(PRODUCT).findMany({ orderBy: { name: 'asc' } });
      return (entries as ProductEntry[]).map(toProduct);
    },

    async productsBySlug(slugs: string[]): Promise<CatalogProduct[]> {
      const entries = await strapi.db.query(PRODUCT).findMany({ where: { slug: { $in: slugs } } });
      return (entries as ProductEntry[]).map(toProduct);
    },

    /** A product or price as it is stored, for checking a change to it. */
    entry: (uid: string, documentId: string) =>
      strapi.db.query(uid).findOne({ where: { documentId } }) as Promise<Record<
        string,
        unknown
      > | null>,

    /** Whether another record has this key or slug, in any case, as MySQL would see it. */
    async isTaken(uid: string, field: string, value: string, except?: string): Promise<boolean> {
      const like = (await strapi.db.query(uid).findMany({
        select: ['documentId', field],
        where: { [field]: { $eqi: value } },
      })) as Record<string, string>[];
      return like.some(
        (other) =>
          other.documentId !== except && other[field]?.toLowerCase() === value.toLowerCase(),
      );
    },
  };
}
