import type { Cart } from './cart';
import { stockedIn } from './stock';

export interface Counts {
  reserved: number;
  sold: number;
}

export interface Named {
  documentId: string;
  slug: string | null;
}

/** What a site's payments hold of each product, and the id that each slug was last sold under. */
export function stockTally() {
  const counts = new Map<string, Counts>();
  const idsBySlug = new Map<string, string>();
  const of = (id: string): Counts => counts.get(id) ?? { reserved: 0, sold: 0 };

  function add(id: string, { reserved = 0, sold = 0 }: Partial<Counts>): void {
    counts.set(id, { reserved: of(id).reserved + reserved, sold: of(id).sold + sold });
  }

  return {
    of,
    add,
    sold: (): Named[] => [...idsBySlug].map(([slug, documentId]) => ({ documentId, slug })),
    has: (id: string): boolean => counts.has(id),

    addPayment(stock: 'reserved' | 'taken', cart: Cart | null): void {
      for (const [id, quantity] of stockedIn(cart))
        add(id, stock === 'taken' ? { sold: quantity } : { reserved: quantity });
      for (const { product } of cart?.lines ?? [])
        if (product?.isStocked) idsBySlug.set(product.slug, product.id);
    },
  };
}

/**
 * The id for each product that arrives. Payments, grants and subscriptions name a product by its
 * id, so one that is known here only by its slug takes the id that it had here. Earlier entries of
 * `known` win, and an id that an earlier import gave wins over all.
 */
export function idsFor(
  given: Named[],
  known: Named[],
  isKnown: (id: string) => boolean,
  aliases: ReadonlyMap<string, string>,
) {
  const used = new Set(given.map(({ documentId }) => documentId));
  const arrivals = given.map(({ documentId, slug }) => {
    const alias = aliases.get(documentId);
    if (!alias || used.has(alias)) return { documentId, slug };
    used.add(alias);
    return { documentId: alias, slug: null };
  });
  const bySlug = new Map(
    known
      .filter(({ documentId }) => !used.has(documentId))
      .map(({ slug, documentId }) => [slug, documentId] as const)
      .reverse(),
  );
  return arrivals.map(({ documentId, slug }) => {
    const former = slug === null || isKnown(documentId) ? undefined : bySlug.get(slug);
    if (!former || used.has(former)) return documentId;
    used.add(former);
    return former;
  });
}

/** The source's editor meant `stock + sold` items in all. What was sold here is gone from those. */
export const stockLeft = (source: { stock: number | null; sold: number }, sold: number) =>
  source.stock === null ? null : Math.max(source.stock + source.sold - sold, 0);
