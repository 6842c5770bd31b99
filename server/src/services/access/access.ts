import type { Me } from '../../../../contracts/storefront';
import {
  hasLapsed,
  holdingsOf,
  isSameProduct,
  satisfies,
  tierOf,
  type AccessRule,
  type Renewal,
} from '../../domain/access';
import { termsIn, type Bought } from '../../domain/paid-time';
import { toOwnSummary } from '../../domain/subscription-summary';
import type { Store } from '../../store';
import type { Holdings } from '../../store/holdings';
import type { BuiltIn } from '../events/handlers';
import type { Settings } from '../settings/settings';

// Changes by another instance are not counted here, so what was read ahead also ages.
const FRESH_FOR_MS = 100;

export interface Foreseen {
  userId: string;
  holdings: Promise<Holdings | null>;
  isFresh(): boolean;
}

interface Needs {
  store: Store;
  settings: Settings;
}

/** What a user holds. Users are named by their `documentId`, and nothing here calls a provider. */
export function createAccess({
  store: { grants, holdings, subscriptions, changeCount },
  settings,
}: Needs) {
  /** Whether the user meets each rule, and which of some entries they own. */
  async function check(
    userId: string,
    rules: AccessRule[],
    entryIds: string[] = [],
    foreseen?: Foreseen,
  ) {
    const question = {
      tier: rules.flatMap(({ tier }) => tier ?? []),
      product: rules.flatMap(({ product }) => product ?? []),
      entryIds,
    };
    const early = foreseen?.isFresh() && foreseen.userId === userId && (await foreseen.holdings);
    const { environment, ledger, owned } =
      early && early.isWhole ? early : await holdings(userId, settings.environmentGiven, question);
    const now = Date.now();
    function answers(renewals: Renewal[]): boolean[] {
      const held = holdingsOf(ledger, renewals, now);
      return rules.map((rule) => satisfies(held, ledger, rule));
    }
    const byPaidTime = answers([]);
    const allowed =
      byPaidTime.every(Boolean) || !hasLapsed(ledger, now)
        ? byPaidTime
        : answers(await subscriptions.ofUser(userId, environment));
    return { allowed, owned };
  }

  return {
    async of(userId: string): Promise<Me> {
      const environment = await settings.environment();
      const own = await subscriptions.ofUser(userId, environment);
      const ledger = await grants.ledgerOf(
        { userId, environment },
        own.map(({ terms }) => terms),
      );
      const held = holdingsOf(ledger, own, Date.now());
      return {
        tier: tierOf(held),
        access: held.map(({ product, tier, seats, until }) => ({
          product,
          tier,
          seats,
          until: until.toISOString(),
        })),
        subscriptions: own.map((each) => toOwnSummary(each, own, ledger.products)),
      };
    },

    /** Whether the user has time left of a product that was bought, whatever it is called today. */
    async holds(userId: string, product: Bought): Promise<boolean> {
      const environment = await settings.environment();
      const ledger = await grants.ledgerOf({ userId, environment }, [product]);
      const held = holdingsOf(ledger, await subscriptions.ofUser(userId, environment), Date.now());
      return held.some((each) => isSameProduct(each, product, ledger.products));
    },

    check,
    /** Begins to read what a check of tiers and entries will need. Should that fail, the check reads for itself. */
    foresee(userId: string): Foreseen {
      const [count, at] = [changeCount(), performance.now()];
      return {
        userId,
        holdings: holdings(userId, settings.environmentGiven).catch(() => null),
        isFresh: () => changeCount() === count && performance.now() - at < FRESH_FOR_MS,
      };
    },
    allows: async (userId: string, rule: AccessRule): Promise<boolean> =>
      (await check(userId, [rule])).allowed[0] === true,
  };
}

export type Access = ReturnType<typeof createAccess>;

/** Terms commit with their payment. This serves the deliveries that format 1 stored for them. */
export const grantStoredTerms = (store: Store): BuiltIn<'payment.completed'> => ({
  transactional: true,
  when: () => false,
  async run({ payment: { id } }) {
    const payment = await store.payments.find(id);
    if (payment) await store.grants.add(termsIn(payment));
  },
});
