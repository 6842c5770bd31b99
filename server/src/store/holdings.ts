import type { Core } from '@strapi/strapi';

import type { Environment } from '../../../contracts/plugin';
import { product } from '../content-types/catalog';
import { grant } from '../content-types/grant';
import { setting } from '../content-types/setting';
import type { Ledger } from '../domain/access';
import { keyOf } from '../domain/entry';
import { compiled } from './compiled';
import { entrySaleStore } from './entry-sales';
import { grantStore, type GrantRow } from './grants';
import { queryOn, type Columns, type Query } from './query';
import { table } from './table';

export type Question = Record<'tier' | 'product' | 'entryIds', string[]>;

export interface Holdings {
  environment: Environment;
  ledger: Ledger;
  /** The keys of the entries that the user owns, of those that were asked about. */
  owned: Set<string>;
  /** False when nothing was asked, and there is more than is read unasked. */
  isWhole: boolean;
}

/** Every part answers in the columns of a grant. */
const COLUMNS =
  'id environment kind product_id product tier rank seats months paid_at starts_at ends_at'.split(
    ' ',
  );

const UNASKED_AT_MOST = 100;

type Part = 'time' | 'product' | 'sale' | 'setting';

type Found = Columns & {
  part: Part;
  product_id: string;
  product: string | null;
  tier: string | null;
};

/** What a user holds, in one statement, since a site asks that on every request of a member. */
export function holdingStore(strapi: Core.Strapi) {
  const rows = table<GrantRow>(strapi, grant);
  const [grants, sales] = [grantStore(strapi), entrySaleStore(strapi)];
  const products = () => queryOn(strapi, product.schema.collectionName);

  const part = (name: Part, query: Query, sources: Record<string, string>): Query =>
    query.select(
      strapi.db.connection.raw(`'${name}' as part`),
      ...COLUMNS.map((each) =>
        sources[each] ? { [each]: sources[each] } : strapi.db.connection.raw('null'),
      ),
    ) as Query;

  /** `catalog` and `bought` give rows of products and of sales. The user's own products are added. */
  function statement(user: string[], catalog: Query, bought?: Query): Query {
    const own = () => rows.builder().whereIn('user_id', user);
    const saved = queryOn(strapi, setting.schema.collectionName).where('name', 'environment');
    const ofProduct = { product_id: 'document_id', product: 'slug', tier: 'tier', rank: 'rank' };
    const ofSale = { environment: 'environment', product_id: 'entry_id', product: 'entry_type' };
    const asTheyAre = Object.fromEntries(COLUMNS.map((each) => [each, each]));
    return part('time', grants.counting(own()), asTheyAre).unionAll([
      part('product', catalog.orWhereIn('document_id', own().select('product_id')), ofProduct),
      part('setting', saved, { product: 'value' }),
      ...(bought ? [part('sale', bought, ofSale)] : []),
    ]);
  }
  const boughtBy = (user: string[]) => sales.keptSales().whereIn('p.user_id', user);

  const asked = compiled(
    strapi,
    (user: string[], tiers: string[], slugs: string[], ids: string[]) =>
      statement(
        user,
        products().whereIn('tier', tiers).orWhereIn('slug', slugs),
        ids.length ? boughtBy(user).whereIn('s.entry_id', ids) : undefined,
      ),
  );
  const unasked = compiled(strapi, (user: string[]) => {
    const some = boughtBy(user)
      .select('environment', 'entry_id', 'entry_type')
      .limit(UNASKED_AT_MOST);
    return statement(
      user,
      products().where('tier', '<>', ''),
      strapi.db.connection.queryBuilder().from(some.as('bought')),
    );
  });

  /**
   * Without a question, it reads what any question about tiers and entries would need.
   * `inForce` says which environment counts, given the one that is saved in the admin.
   */
  return async function holdings(
    userId: string,
    inForce: (saved?: string) => Environment,
    question?: Question,
  ): Promise<Holdings> {
    const found = (await (question
      ? asked([userId], question.tier, question.product, [...new Set(question.entryIds)])
      : unasked([userId]))) as Found[];
    const of = (name: Part) => found.filter((each) => each.part === name);
    const environment = inForce(of('setting')[0]?.product ?? undefined);
    const counts = (each: Found): boolean => each.environment === environment;

    const bought = of('sale');
    const entries = of('time')
      .filter(counts)
      .sort((a, b) => Number(a.id) - Number(b.id))
      .map((columns) => rows.decode(columns));
    const known = of('product').map(({ product_id: id, product: slug, tier, rank }) => ({
      id,
      slug: slug ?? id,
      tier,
      rank: Number(rank),
    }));
    // What has taken the place of a deleted product takes more queries.
    const hasAll = entries.every(({ productId }) => known.some(({ id }) => id === productId));
    return {
      environment,
      ledger: {
        entries,
        products: hasAll || !question ? known : await grants.productsFor(entries, question),
      },
      owned: new Set(
        bought
          .filter(counts)
          .map((each) => keyOf({ type: each.product ?? '', id: each.product_id })),
      ),
      isWhole: question !== undefined || (hasAll && bought.length < UNASKED_AT_MOST),
    };
  };
}
