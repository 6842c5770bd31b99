import type { Core } from '@strapi/strapi';

import { fromDecimal } from '../../../contracts/money';
import { DISCOUNT, discount, shippingRate, taxRate } from '../content-types/price-rules';
import type { Discount, ShippingRate, TaxRate } from '../domain/price-rules';
import { batched } from './batched';
import { runOn, type Narrow } from './query';

type Texts<Name extends string> = Record<Name, string | null>;

interface DiscountEntry extends Texts<
  'percentOff' | 'amountOff' | 'currency' | 'startsAt' | 'endsAt' | 'duration'
> {
  documentId: string;
  code: string;
  active: boolean | null;
  isForSome: boolean | null;
  maxUses: number | null;
  oncePerCustomer: boolean | null;
  products: { documentId: string }[];
}

type Identified = { id: string };

const isPercent = (text: string | null): text is string =>
  /^\d{1,3}(\.\d{1,4})?$/.test(text ?? '') && Number(text) <= 100;
const timeOf = (text: string | null): number | null => (text ? +new Date(text) : null);

/** One that was written past the checks on saving, and makes no sense, is none. */
function toDiscount(entry: DiscountEntry): Discount | undefined {
  const { documentId: id, code, percentOff: percent, maxUses } = entry;
  const money = fromDecimal(entry.amountOff ?? '', entry.currency ?? '');
  const off = isPercent(percent) ? { percent } : money && money.minor > 0 && money;
  if (!off) return undefined;
  return {
    ...{ id, code, off, maxUses, startsAt: timeOf(entry.startsAt), endsAt: timeOf(entry.endsAt) },
    productIds: entry.products.map(({ documentId }) => documentId),
    active: entry.active !== false && !(entry.isForSome && entry.products.length === 0),
    oncePerCustomer: entry.oncePerCustomer === true,
    isLasting: entry.duration === 'forever',
  };
}

/** The codes and rates that editors keep. */
export function priceRuleStore(strapi: Core.Strapi) {
  const select = <Row>({ schema }: typeof discount, narrow: Narrow) =>
    runOn<Row[]>(strapi, schema.collectionName, narrow);

  async function discountsWhere(where: object): Promise<Discount[]> {
    const populate = { products: { select: ['documentId'] } };
    const entries = (await strapi.db
      .query(DISCOUNT)
      .findMany({ where, populate })) as DiscountEntry[];
    return entries.flatMap((entry) => toDiscount(entry) ?? []);
  }

  return {
    /** MySQL would also find a code that differs in an accent. */
    discountNamed: async (code: string) =>
      (await discountsWhere({ code })).find((each) => each.code === code),
    discount: async (documentId: string) => (await discountsWhere({ documentId }))[0],

    hasCodes: async (now: number): Promise<boolean> =>
      (await strapi.db.query(DISCOUNT).count({
        where: {
          $and: [
            { $or: [{ active: true }, { active: null }] },
            { $or: [{ endsAt: null }, { endsAt: { $gt: new Date(now) } }] },
          ],
        },
      })) > 0,

    /** Call it after a code is saved. */
    async noteScope(documentId: string): Promise<void> {
      const [{ productIds = [] } = {}] = await discountsWhere({ documentId });
      await strapi.db
        .query(DISCOUNT)
        .updateMany({ where: { documentId }, data: { isForSome: productIds.length > 0 } });
    },

    /** So that an editor sees what holds for a code whose products have all been deleted. */
    async switchOffOrphans(): Promise<void> {
      const all = await discountsWhere({ isForSome: true, active: true });
      const documentId = all.flatMap(({ id, active }) => (active ? [] : id));
      if (documentId.length)
        await strapi.db
          .query(DISCOUNT)
          .updateMany({ where: { documentId }, data: { active: false } });
    },

    /** Keeps other uses of a code waiting until the running transaction ends. */
    lock: (id: string) =>
      select(discount, (query) => query.where('document_id', id).update('document_id', id)),

    hasTaxRates: batched<void, boolean>(strapi, async () => {
      const found = await select(taxRate, (query) => query.select('id').limit(1));
      return () => found.length > 0;
    }),

    async taxRatesIn(country: string): Promise<(TaxRate & Identified)[]> {
      const rates = await select<TaxRate & Identified>(taxRate, (query) =>
        query
          .select('document_id as id', 'country', 'region', 'category', 'name', 'percent')
          .where({ country })
          .orderBy('created_at'),
      );
      return rates.filter(({ percent }) => isPercent(percent));
    },

    async shippingRates(): Promise<(ShippingRate & Identified)[]> {
      const rows = await select<Identified & Texts<'countries' | 'amount' | 'currency' | 'free'>>(
        shippingRate,
        (query) =>
          query
            .select('document_id as id', 'countries', 'amount', 'currency', 'free_above as free')
            .orderBy('created_at'),
      );
      return rows.flatMap(({ id, countries, amount, currency, free }) => {
        const [money, from] = [amount, free].map((each) => fromDecimal(each ?? '', currency ?? ''));
        if (!money || money.minor < 0) return [];
        return {
          id,
          money,
          countries: (countries ?? '').split(', '),
          freeAboveMinor: from?.minor ?? null,
        };
      });
    },
  };
}
