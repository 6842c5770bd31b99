import { LRUCache } from 'lru-cache';

import type { ProviderId } from '../../../../contracts/plugin';
import {
  atProvider,
  importPlanRequest,
  planRequest,
} from '../../../../contracts/subscription-requests';
import type { PricePlan, ProviderPlan, ProviderPlans } from '../../../../contracts/subscriptions';
import { PRICE, PRODUCT } from '../../content-types/catalog';
import { nameOf, toPrice, type CatalogPrice } from '../../domain/catalog';
import { termsOf } from '../../domain/subscription';
import { conflict, invalidField, parseInput } from '../../errors';
import type { Store } from '../../store';
import type { Shared } from '../runtime/shared';
import type { Providers } from '../settings/providers';
import type { Settings } from '../settings/settings';
import type { Plans } from './plans';

const LIST_LIFE_MS = 30 * 60_000;

interface Listing {
  fetchedAt: string;
  plans: ProviderPlan[];
}

interface Needs {
  store: Store;
  shared: Shared;
  providers: Providers;
  settings: Settings;
  plans: Plans;
}

/** The Plans page: recurring prices here, and plans at the provider. */
export function createPlanCatalog({ store, shared, providers, settings, plans }: Needs) {
  const { catalog } = store;

  const { cache } = shared;
  const listings = new LRUCache<string, Listing>({ max: 4, ttl: LIST_LIFE_MS });

  async function connect(wanted?: ProviderId) {
    const current = await settings.current();
    const [provider, { environment }] = [current.choose(wanted), current];
    const gateway = current.gateway(provider);
    return {
      billing: providers.need(provider, gateway, 'billing'),
      account: { provider, environment, account: gateway.account } as const,
    };
  }

  const present = (
    price: CatalogPrice,
    provider: ProviderId,
    providerPlanId: string | null,
  ): PricePlan => ({
    ...toPrice(price),
    name: nameOf(price),
    provider,
    providerPlanId,
  });

  async function recurring(key: string) {
    const price = await catalog.price(key);
    if (!price?.interval) throw invalidField('price', `There is no recurring price "${key}".`);
    return { price, terms: termsOf(price, price.interval) };
  }

  async function listing(wanted: ProviderId | undefined, refresh: boolean) {
    const { billing, account } = await connect(wanted);
    const key = `plans:${account.environment}:${account.account}`;
    // Redis comes first, so that a Refresh on one instance shows on all.
    const shared = refresh ? undefined : await cache?.get(key);
    const kept = shared ? (JSON.parse(shared) as Listing) : listings.get(key);
    if (kept && !refresh) return { account, ...kept };
    const fresh = {
      fetchedAt: new Date().toISOString(),
      plans: await billing.listPlans(),
    };
    listings.set(key, fresh);
    await cache?.set(key, JSON.stringify(fresh), LIST_LIFE_MS);
    return { account, ...fresh };
  }

  return {
    connect,
    listing,
    forget: () => listings.clear(),

    /** Reads local data only. */
    async prices(input: unknown): Promise<PricePlan[]> {
      const current = await settings.current();
      const provider = current.choose(parseInput(atProvider, input).provider);
      const account = current.ready().includes(provider) && (await connect(provider)).account;
      const shown = [];
      for (const price of await catalog.recurringPrices()) {
        shown.push(
          present(
            price,
            provider,
            account && price.interval
              ? await plans.find(account, termsOf(price, price.interval))
              : null,
          ),
        );
      }
      return shown;
    },

    async publish(input: { price: string }): Promise<PricePlan> {
      const request = parseInput(planRequest, input);
      const { price, terms } = await recurring(request.price);
      const { account } = await connect(request.provider);
      return present(price, account.provider, await plans.ensure(account, terms));
    },

    /** Cached for 30 minutes, through Redis when there is one. */
    async atProvider(input: unknown, refresh: boolean): Promise<ProviderPlans> {
      const { provider } = parseInput(atProvider, input);
      const { account, fetchedAt, plans: listed } = await listing(provider, refresh);
      const shown = [];
      for (const plan of listed)
        shown.push({ ...plan, priceKey: (await plans.termsOf(account, plan.id))?.key ?? null });
      return { provider: account.provider, fetchedAt, plans: shown };
    },

    async import(input: { planId: string; key: string; product?: string }): Promise<PricePlan> {
      const { planId, key, product: slug, provider } = parseInput(importPlanRequest, input);
      const { account, plans: listed } = await listing(provider, false);
      const plan = listed.find(({ id }) => id === planId);
      if (!plan) throw invalidField('planId', 'The list has no such plan. Refresh it.');
      if (plan.obstacle)
        throw invalidField('planId', `A price here cannot describe this plan (${plan.obstacle}).`);
      if (await plans.termsOf(account, planId)) throw conflict('This plan already has a price.');
      const [existing] = slug ? await catalog.productsBySlug([slug]) : [];
      if (slug && !existing) throw invalidField('product', `No product has the slug "${slug}".`);

      return store.inTransaction(async () => {
        const { name, amount, currency, interval, intervalCount, trialDays } = plan;
        const product = existing?.id ?? (await catalog.create(PRODUCT, { name }));
        await catalog.create(PRICE, {
          product,
          key,
          amount,
          currency,
          interval,
          intervalCount,
          trialDays,
        });
        const { price, terms } = await recurring(key);
        await plans.adopt(account, terms, planId);
        return present(price, account.provider, planId);
      });
    },
  };
}

export type PlanCatalog = ReturnType<typeof createPlanCatalog>;
