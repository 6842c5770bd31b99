import type { Environment, ProviderId } from '../../../../contracts/plugin';
import type { Configuration } from '../../config/started';
import { digest } from '../../domain/digest';
import { RELEASED, type Origin } from '../../domain/followed';
import type { Terms } from '../../domain/subscription';
import { conflict } from '../../errors';
import { ProviderError } from '../../providers/provider';
import type { Store } from '../../store';
import type { PlanRecord } from '../../store/subscriptions';
import { isUniqueViolation } from '../../store/query';
import { createLeases } from '../lifecycle/leases';
import type { Providers } from '../settings/providers';
import type { Settings } from '../settings/settings';

export interface PlanAccount {
  provider: ProviderId;
  environment: Environment;
  account: string;
}

/** All that is billed. A change to any of it makes another plan, and leaves the old one alone. */
const identityOf = ({ provider, environment, account }: PlanAccount, terms: Terms | null): string =>
  digest(
    provider,
    environment,
    account,
    terms && [
      terms.key,
      terms.productId,
      terms.money.minor,
      terms.money.currency,
      terms.interval,
      terms.intervalCount,
      terms.trialDays,
    ],
  );

interface Needs {
  store: Store;
  config: Configuration;
  providers: Providers;
  settings: Settings;
}

export function createPlans({ store, config, providers, settings }: Needs) {
  // A plan is made once and not followed, so it needs the lease alone.
  const leases = createLeases({ store, config }, store.plans);
  const { failureThreshold } = config;

  const insert = (account: PlanAccount, terms: Terms | null, providerId: string | null) =>
    store.plans.insert({
      ...account,
      ...RELEASED,
      requestKey: identityOf(account, terms),
      requestHash: null,
      // A plan bills nobody, so every address may use it.
      site: null,
      reach: null,
      checks: 0,
      dueAt: null,
      terms,
      providerId,
    });

  /** Row first. Its id is the key of the call, and changes only after a refusal. */
  async function once(
    account: PlanAccount,
    terms: Terms | null,
    make: (key: string) => Promise<string>,
  ): Promise<string> {
    const find = () => store.plans.first({ requestKey: identityOf(account, terms) });
    const row =
      (await find()) ??
      (await insert(account, terms, null).catch(async (error: unknown) => {
        const raced = isUniqueViolation(error) && (await find());
        if (!raced) throw error;
        return raced;
      }));

    async function create(held: PlanRecord): Promise<PlanRecord> {
      try {
        const changes = {
          providerId: await make(`${held.documentId}-${held.checks}`),
          ...RELEASED,
        };
        await store.plans.updateHeld(held, changes);
        return { ...held, ...changes };
      } catch (error) {
        if (error instanceof ProviderError && error.facts.definite)
          await store.plans.updateHeld(held, { checks: held.checks + 1 });
        throw error;
      }
    }
    const { providerId } = await leases.exclusively(
      row,
      create,
      (latest) => latest.providerId === null,
    );
    if (!providerId) throw conflict('This plan is being made just now. Try again shortly.');
    return providerId;
  }

  const find = async (account: PlanAccount, terms: Terms): Promise<string | null> =>
    (await store.plans.first({ requestKey: identityOf(account, terms) }))?.providerId ?? null;

  return {
    find,

    /** The provider's plan for these terms. It is made once, however many callers race. */
    async ensure({ provider, environment }: Origin, terms: Terms): Promise<string> {
      const current = await settings.current();
      const gateway = current.gateway(provider, environment);
      const billing = providers.need(provider, gateway, 'billing');
      const account = { provider, environment, account: gateway.account };
      const known = await find(account, terms);
      if (known) return known;
      // All plans share one product, because PayPal changes plan only within a product.
      const productId = await once(account, null, (key) =>
        billing.createProduct(current.brandName ?? 'Subscriptions', key),
      );
      return once(account, terms, (key) =>
        billing.createPlan({ productId, terms, failureThreshold, key }),
      );
    },

    /** Notes that a plan which exists at the provider has these terms. */
    async adopt(account: PlanAccount, terms: Terms, providerId: string): Promise<void> {
      await insert(account, terms, providerId);
    },

    termsOf: async ({ provider, environment }: Origin, providerId: string) =>
      (await store.plans.first({ provider, environment, providerId }))?.terms ?? undefined,
  };
}

export type Plans = ReturnType<typeof createPlans>;
