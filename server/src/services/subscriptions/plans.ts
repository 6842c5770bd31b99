import type { Environment, ProviderId } from '../../../../contracts/plugin';
import { digest } from '../../domain/digest';
import { RELEASED, type Origin } from '../../domain/followed';
import type { Terms } from '../../domain/subscription';
import { conflict } from '../../errors';
import { ProviderError } from '../../providers/provider';
import { planStore, type PlanRecord } from '../../store/subscriptions';
import { isUniqueViolation } from '../../store/query';
import { createLeases } from '../runtime/leases';
import { service, type Context } from '../lookup';

export interface PlanAccount {
  provider: ProviderId;
  environment: Environment;
  account: string;
}

export interface PlansService {
  /** The provider's plan for these terms. It is made once, however many callers race. */
  ensure(origin: Origin, terms: Terms): Promise<string>;
  find(account: PlanAccount, terms: Terms): Promise<string | null>;
  /** Notes that a plan which exists at the provider has these terms. */
  adopt(account: PlanAccount, terms: Terms, providerId: string): Promise<void>;
  termsOf(origin: Origin, providerId: string): Promise<Terms | undefined>;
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

export function plans({ strapi }: Context): PlansService {
  const store = planStore(strapi);
  const leases = createLeases(strapi, store);
  const { failureThreshold } = service(strapi, 'configuration');

  const insert = (account: PlanAccount, terms: Terms | null, providerId: string | null) =>
    store.insert({
      ...account,
      ...RELEASED,
      requestKey: identityOf(account, terms),
      requestHash: null,
      // A plan bills nobody, so every address may use it.
      site: null,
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
    const find = () => store.first({ requestKey: identityOf(account, terms) });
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
        await store.updateHeld(held, changes);
        return { ...held, ...changes };
      } catch (error) {
        if (error instanceof ProviderError && error.facts.definite)
          await store.updateHeld(held, { checks: held.checks + 1 });
        throw error;
      }
    }
    const { providerId } = await leases.anywhere(
      row,
      create,
      (latest) => latest.providerId === null,
    );
    if (!providerId) throw conflict('This plan is being made just now. Try again shortly.');
    return providerId;
  }

  const find: PlansService['find'] = async (account, terms) =>
    (await store.first({ requestKey: identityOf(account, terms) }))?.providerId ?? null;

  return {
    find,

    async ensure({ provider, environment }, terms) {
      const providers = service(strapi, 'providers');
      const settings = await service(strapi, 'settings').current();
      const gateway = providers.gateway(provider, environment, settings);
      const billing = providers.need(provider, gateway, 'billing');
      const account = { provider, environment, account: gateway.account };
      const known = await find(account, terms);
      if (known) return known;
      // All plans share one product, because PayPal changes plan only within a product.
      const productId = await once(account, null, (key) =>
        billing.createProduct(settings.brandName ?? 'Subscriptions', key),
      );
      return once(account, terms, (key) =>
        billing.createPlan({ productId, terms, failureThreshold, key }),
      );
    },

    async adopt(account, terms, providerId) {
      await insert(account, terms, providerId);
    },

    termsOf: async ({ provider, environment }, providerId) =>
      (await store.first({ provider, environment, providerId }))?.terms ?? undefined,
  };
}
