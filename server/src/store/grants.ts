import type { Core } from '@strapi/strapi';

import type { Environment } from '../../../contracts/plugin';
import type { ListRequest } from '../../../contracts/requests';
import { product } from '../content-types/catalog';
import { grant } from '../content-types/grant';
import { payment } from '../content-types/payment';
import type { AccessRule, Ledger, Ranked } from '../domain/access';
import type { Bought, Grant } from '../domain/paid-time';
import { KEPT_STATES } from '../domain/payment';
import { deletedProducts } from './deleted-products';
import { pageOf } from './listing';
import { runOn, type Narrow } from './query';
import { table, type Stored } from './table';
import type { Writes } from './writes';

export type GrantRow = Grant & Stored;
type Holder = Pick<Grant, 'userId' | 'environment'>;
type ProductRow = Omit<Ranked, 'slug' | 'rank'> & { slug: string | null; rank: number | null };

export function grantStore(strapi: Core.Strapi) {
  const grants = table<GrantRow>(strapi, grant);
  const payments = table(strapi, payment);
  const ofUser =
    ({ userId, environment }: Holder): Narrow =>
    (query) =>
      query.where({ user_id: userId, environment }).orderBy('id');

  /** A refund ends its entry in the moment that it is stored, since the payment is asked here. */
  const counting: Narrow = (query) =>
    query.where(
      (any) =>
        void any.whereNull('payment_id').orWhereExists(
          payments
            .builder()
            .select('id')
            .whereRaw('?? = ??', [`${payments.name}.document_id`, `${grants.name}.payment_id`])
            .whereIn('state', [...KEPT_STATES])
            .whereNotNull(`${payments.name}.paid_at`),
        ),
    );

  async function productsNamed(ids: string[], slugs: string[], tiers: string[]): Promise<Ranked[]> {
    const found = await runOn<ProductRow[]>(strapi, product.schema.collectionName, (query) =>
      query
        .select('document_id as id', 'slug', 'tier', 'rank')
        .whereIn('document_id', [...new Set(ids)])
        .orWhereIn('slug', [...new Set(slugs)])
        .orWhereIn('tier', [...new Set(tiers)]),
    );
    return found.map((row) => ({ ...row, slug: row.slug ?? row.id, rank: row.rank ?? 0 }));
  }

  /** Today's products that these copies or this rule can mean. */
  async function productsFor(
    copies: Bought[],
    { product: slug = [], tier = [] }: AccessRule = {},
  ): Promise<Ranked[]> {
    if (copies.length === 0) return [];
    const ids = copies.map((each) => each.productId);
    const slugs = copies.map((each) => each.product).concat(slug);
    const tiers = copies.flatMap((each) => each.tier ?? []).concat(tier);
    const found = await productsNamed(ids, slugs, tiers);
    if (ids.every((id) => found.some((each) => each.id === id))) return found;

    const deleted = [...(await deletedProducts(strapi).slugs())]
      .filter(([id]) => ids.includes(id) && !found.some((each) => each.id === id))
      .map(([id, last]) => ({ id, slug: last, tier: null, rank: 0, isDeleted: true }));
    return [
      ...(await productsNamed(ids, slugs.concat(deleted.map((each) => each.slug)), tiers)),
      ...deleted,
    ];
  }

  return {
    add: grants.insertAll,
    first: grants.first,
    productsFor,
    counting,

    tiers: () =>
      runOn<string[]>(strapi, product.schema.collectionName, (query) =>
        query.distinct().whereNotNull('tier').orderBy('tier').pluck('tier'),
      ),

    /** `others` are further products that the catalog is needed for. */
    async ledgerOf(holder: Holder, others: Bought[] = []): Promise<Ledger> {
      const entries = await grants.select((query) => counting(ofUser(holder)(query)));
      return { entries, products: await productsFor([...entries, ...others]) };
    },

    /** Makes a subscription's entries these. Call it under that subscription's lease. */
    async restate(
      holder: Holder & { documentId: string },
      entries: Grant[],
      writes: Writes,
    ): Promise<void> {
      if (entries.length === 0) return;
      const stored = await grants.select((query) =>
        ofUser(holder)(query).where('subscription_id', holder.documentId),
      );
      for (const entry of entries) {
        const { kind, paymentId, productId, startsAt, endsAt } = entry;
        const known = stored.find(
          (each) =>
            each.kind === kind &&
            each.paymentId === paymentId &&
            (paymentId ||
              kind === 'trial' ||
              (each.startsAt === startsAt && each.productId === productId)),
        );
        if (!known) await grants.insert(entry, writes);
        else if (known.startsAt !== startsAt || known.endsAt !== endsAt)
          writes.updates.push([
            grants.name,
            (query) =>
              query
                .where('document_id', known.documentId)
                .update(grants.encode({ startsAt, endsAt })),
          ]);
      }
    },

    /** Newest first, with the ids of those that count. */
    async list(environment: Environment, userId: string | undefined, paging: ListRequest) {
      const page = await pageOf(
        grants,
        (query) => query.where({ environment, ...(userId && { user_id: userId }) }),
        paging,
      );
      const ids = page.data.map(({ documentId }) => documentId);
      const counted = await grants.run<string[]>((query) =>
        counting(query.whereIn('document_id', ids)).pluck('document_id'),
      );
      return { ...page, counted };
    },
  };
}
