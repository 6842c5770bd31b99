import type { Money } from '../../../../contracts/money';
import type { Configuration } from '../../config/started';
import type { Origin } from '../../domain/followed';
import type { SubscriptionRecord, Terms } from '../../domain/subscription';
import { firstChargeOf, termsOnPlan } from '../../domain/subscription-charge';
import type { Store } from '../../store';
import type { Providers } from '../settings/providers';
import type { Settings } from '../settings/settings';
import type { MadeOnce, ProviderAccount, Thing } from './made-once';

interface Needs {
  store: Store;
  config: Configuration;
  providers: Providers;
  settings: Settings;
  madeOnce: MadeOnce;
}

/** The provider's plan for each recurring price. */
export function createPlans({ store, config, providers, settings, madeOnce }: Needs) {
  const { failureThreshold } = config;

  /** All that is billed. A change to any of it makes another plan, and leaves the old one alone. */
  function planFor({ provider }: Origin, given: Terms): Required<Thing> & { first?: Money } {
    const { plansHaveTrials } = providers.get(provider).billingWays;
    const { billed, ...plain } = given;
    const terms = plansHaveTrials ? plain : { ...plain, trialDays: 0 };
    const first = plansHaveTrials ? firstChargeOf(given) : undefined;
    const { key, productId, money, interval, intervalCount, trialDays } = terms;
    const identity = [
      key,
      productId,
      money.minor,
      money.currency,
      interval,
      intervalCount,
      trialDays,
      ...(first ? [first.minor] : []),
    ];
    return { terms, identity, first };
  }

  const find = (account: ProviderAccount, terms: Terms) =>
    madeOnce.find(account, planFor(account, terms));

  const termsOf = async ({ provider, environment }: Origin, providerId: string) =>
    (await store.plans.first({ provider, environment, providerId }))?.terms ?? undefined;

  return {
    find,

    async ensure({ provider, environment }: Origin, terms: Terms): Promise<string> {
      const current = await settings.current();
      const gateway = current.gateway(provider, environment);
      const billing = providers.need(provider, gateway, 'billing');
      const account = { provider, environment, account: gateway.account };
      const known = await find(account, terms);
      if (known) return known;
      const { sharesProduct } = providers.get(provider).billingWays;
      const [own] = sharesProduct ? [] : await store.catalog.productsBySlug([terms.product]);
      const name = sharesProduct
        ? (current.brandName ?? 'Subscriptions')
        : (own?.name ?? terms.name);
      const identity = sharesProduct ? null : ['product', terms.productId];
      const productId = await madeOnce.once(account, { identity }, (key) =>
        billing.createProduct(name, key),
      );
      const plan = planFor(account, terms);
      return madeOnce.once(account, plan, (key) =>
        billing.createPlan({
          productId,
          terms: plan.terms,
          first: plan.first,
          failureThreshold,
          key,
        }),
      );
    },

    /** Notes that a plan which exists at the provider has these terms. */
    async adopt(account: ProviderAccount, terms: Terms, providerId: string): Promise<void> {
      await madeOnce.adopt(account, planFor(account, terms), providerId);
    },

    termsOf,

    /** Those of a subscription that is on this plan. */
    async termsFor(row: SubscriptionRecord, providerId: string): Promise<Terms | undefined> {
      const plan = await termsOf(row, providerId);
      return plan && termsOnPlan(plan, row);
    },
  };
}

export type Plans = ReturnType<typeof createPlans>;
