import { FREE_TIER, type Me } from '../../../../contracts/storefront';
import { inForce, joinTerms, tierOf, type Entitlement } from '../../domain/access';
import { toSubscriptionSummary } from '../../domain/subscription';
import type { Store } from '../../store';
import type { BuiltIn } from '../events/handlers';
import type { Settings } from '../settings/settings';

/** Any of the names will do. With both fields, both must hold; with neither, any paid access. */
export interface AccessRule {
  tier?: string | string[];
  /** A product's slug. */
  product?: string | string[];
}

/** Users are named by their `documentId`. Nothing here calls a provider. */
export interface AccessService {
  of(userId: string): Promise<Me>;
  allows(userId: string, rule: AccessRule): Promise<boolean>;
}

interface Needs {
  store: Store;
  settings: Settings;
}

export function createAccess({ store, settings }: Needs): AccessService {
  const { grants, catalog } = store;

  async function standing(userId: string) {
    const environment = await settings.environment();
    const now = Date.now();
    const subscriptions = await store.subscriptions.ofUser(userId, environment);
    // The grace period shows in the date only once it has begun.
    const recurring = subscriptions.flatMap(({ access: bought, paidThrough, accessUntil }) =>
      bought && paidThrough && accessUntil
        ? { ...bought, until: new Date(now < paidThrough ? paidThrough : accessUntil) }
        : [],
    );
    return {
      subscriptions,
      held: inForce([...joinTerms(await grants.paidFor(userId, environment)), ...recurring], now),
    };
  }

  async function hasTier(held: Entitlement[], tiers: string[]): Promise<boolean> {
    const tiered = held.filter(({ tier }) => tier);
    if (tiers.includes(FREE_TIER) || tiered.some(({ tier }) => tiers.includes(tier ?? '')))
      return true;
    const [highest] = tiered;
    if (!highest) return false;
    const products = await catalog.productsBy('tier', tiers);
    return tiers.some((tier) => {
      const ranks = products.filter((each) => each.tier === tier).map(({ rank }) => rank);
      return ranks.length > 0 && highest.rank > Math.max(...ranks);
    });
  }

  async function hasProduct(held: Entitlement[], slugs: string[]): Promise<boolean> {
    if (held.some(({ product }) => slugs.includes(product))) return true;
    // The slug may have changed since it was bought.
    const named = held.length ? await catalog.productsBy('slug', slugs) : [];
    return named.some(({ id }) => held.some(({ productId }) => productId === id));
  }

  return {
    async of(userId) {
      const { held, subscriptions } = await standing(userId);
      return {
        tier: tierOf(held),
        access: held.map(({ product, tier, seats, until }) => ({
          product,
          tier,
          seats,
          until: until.toISOString(),
        })),
        subscriptions: subscriptions.map(toSubscriptionSummary),
      };
    },

    async allows(userId, { tier, product }) {
      const { held } = await standing(userId);
      if (tier === undefined && product === undefined) return held.length > 0;
      if (tier !== undefined && !(await hasTier(held, [tier].flat()))) return false;
      return product === undefined || hasProduct(held, [product].flat());
    },
  };
}

/** Turns the months that a payment bought into grants. */
export const grantTerms = (store: Store): BuiltIn<'payment.completed'> => ({
  transactional: true,
  when: ({ payment }) => payment.userId !== null && payment.items.some(({ months }) => months),
  async run({ payment: { id: paymentId } }) {
    const payment = await store.payments.find(paymentId);
    if (!payment?.userId || !payment.paidAt) return;
    const { userId, environment, paidAt } = payment;
    const terms = (payment.cart?.lines ?? []).flatMap(({ product, quantity }) => {
      if (!product?.months) return [];
      const { id: productId, slug, tier, rank, seats, months } = product;
      return { productId, product: slug, tier, rank, seats, months: months * quantity };
    });
    await store.grants.add(
      terms.map((term) => ({ ...term, userId, environment, paymentId, paidAt })),
    );
  },
});
