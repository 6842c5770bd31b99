import type { Configuration } from '../../config/started';
import { digest } from '../../domain/digest';
import { RELEASED, type Origin } from '../../domain/followed';
import type { Terms } from '../../domain/subscription';
import { conflict } from '../../errors';
import { ProviderError } from '../../providers/provider';
import type { Store } from '../../store';
import { isUniqueViolation } from '../../store/query';
import type { PlanRecord } from '../../store/subscriptions';
import { createLeases } from '../lifecycle/leases';

export interface ProviderAccount extends Origin {
  account: string;
}

/** One of a kind in an account. `identity` tells it from the others, and only a plan has `terms`. */
export interface Thing {
  identity: unknown;
  terms?: Terms;
}

const keyOf = ({ provider, environment, account }: ProviderAccount, { identity }: Thing): string =>
  digest(provider, environment, account, identity);

/** Products, plans, coupons, customers and portals: each is made at the provider once, however many callers race. */
export function createMadeOnce({ store, config }: { store: Store; config: Configuration }) {
  // Such a thing is not followed, so it needs the lease alone.
  const leases = createLeases({ store, config }, store.plans);
  const rowOf = (account: ProviderAccount, thing: Thing) =>
    store.plans.first({ requestKey: keyOf(account, thing) });

  const insert = (account: ProviderAccount, thing: Thing, providerId: string | null) =>
    store.plans.insert({
      ...account,
      ...RELEASED,
      requestKey: keyOf(account, thing),
      requestHash: null,
      // It bills nobody, so every address may use it.
      site: null,
      reach: null,
      checks: 0,
      dueAt: null,
      terms: thing.terms ?? null,
      providerId,
    });

  return {
    /** Notes one that exists at the provider. */
    adopt: insert,

    find: async (account: ProviderAccount, thing: Thing): Promise<string | null> =>
      (await rowOf(account, thing))?.providerId ?? null,

    /** Row first. Its id is the key of the call, and changes only after a refusal. */
    async once(
      account: ProviderAccount,
      thing: Thing,
      make: (key: string) => Promise<string>,
    ): Promise<string> {
      const row =
        (await rowOf(account, thing)) ??
        (await insert(account, thing, null).catch(async (error: unknown) => {
          const raced = isUniqueViolation(error) && (await rowOf(account, thing));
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
      if (!providerId) throw conflict('This is being set up just now. Try again shortly.');
      return providerId;
    },

    /** Runs work that names such things. If one is gone, as when test data is deleted, all are made afresh. */
    async using<Result>(account: ProviderAccount, work: () => Promise<Result>): Promise<Result> {
      try {
        return await work();
      } catch (error) {
        if (!(error instanceof ProviderError) || !error.facts.isMissing) throw error;
        await store.plans.retire(account);
        return work();
      }
    },
  };
}

export type MadeOnce = ReturnType<typeof createMadeOnce>;
