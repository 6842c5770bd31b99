import pLimit from 'p-limit';

import { fromDecimal } from '../../../../contracts/money';
import type {
  ImportedSubscriber,
  ImportProblem,
  RunningSubscribers,
  SubscriberImportInput,
} from '../../../../contracts/subscriber-import';
import {
  importSubscribersRequest,
  runningRequest,
} from '../../../../contracts/subscription-requests';
import type { Origin } from '../../domain/followed';
import {
  blankSubscription,
  slotOf,
  termsOf,
  type SubscriptionRecord,
  type Terms,
} from '../../domain/subscription';
import type { SubscriptionFacts } from '../../domain/subscription-facts';
import { parseInput } from '../../errors';
import type { Billing } from '../../providers/provider';
import type { Store } from '../../store';
import { isId } from '../../store/ids';
import { isUniqueViolation } from '../../store/query';
import type { Actor } from '../../store/timeline';
import { causeOf } from '../lifecycle/subject';
import type { Site } from '../settings/site';
import type { Offers } from './offers';
import type { PlanCatalog } from './plan-catalog';
import type { Plans } from './plans';
import type { SubscriptionLedger } from './subscription-ledger';

const READ_AT_ONCE = 4;

type Verdict = ImportProblem | Partial<ImportedSubscriber>;

/** One that is cancelled, and whose paid time runs, counts where the provider can tell that. */
const isRunning = ({ status, hasStarted, openUntil }: SubscriptionFacts): boolean =>
  hasStarted && (status === 'active' || status === 'suspended' || !!openUntil);

const verdictOn = ({ userId, terms, documentId }: SubscriptionRecord, named: string): Verdict =>
  userId === named
    ? { outcome: 'known', price: terms.key, subscriptionId: documentId }
    : 'other_user';

interface Needs {
  store: Store;
  site: Site;
  offers: Offers;
  plans: Plans;
  planCatalog: PlanCatalog;
  subscriptionLedger: SubscriptionLedger;
}

/** Takes over subscriptions that run at a provider. It only reads there. */
export function createSubscriberImport(needs: Needs) {
  const { store, site, offers, plans, planCatalog, subscriptionLedger: ledger } = needs;

  /** Each with what the provider says of it, and the record that it has here. */
  function lookUp({ provider, environment }: Origin, billing: Billing, ids: string[]) {
    const inTurn = pLimit(READ_AT_ONCE);
    async function one(id: string) {
      const facts = isId(id) ? await billing.read(id) : undefined;
      const providerSubscriptionId = facts?.id ?? id;
      const here = (where: object) =>
        store.subscriptions.first({ provider, environment, ...where });
      const known =
        facts &&
        ((await here({ providerSubscriptionId })) ??
          (await here({ documentId: facts.reference ?? '' })));
      return { providerSubscriptionId, facts, known };
    }
    return Promise.all(ids.map((id) => inTurn(one, id)));
  }

  /** A price that the admin names gives the product. What is billed stays the plan's. */
  async function termsFor(origin: Origin, planId: string, key: string | null) {
    if (!key) return plans.termsOf(origin, planId);
    const price = await store.catalog.price(key);
    if (!price?.interval) return undefined;
    const terms = termsOf(price, price.interval);
    const { plans: listed } = await planCatalog.listing(origin.provider, false);
    const plan = listed.find(({ id }) => id === planId);
    if (!plan?.interval) return terms;
    const { interval, intervalCount, trialDays } = plan;
    // A plan that is priced in tiers has no amount of its own. The price's must be for the same period.
    const isAlike = interval === terms.interval && intervalCount === terms.intervalCount;
    const money =
      (plan.amount && plan.currency && fromDecimal(plan.amount, plan.currency)) ||
      (isAlike && terms.money);
    if (!money) return undefined;
    return { ...terms, money, interval, intervalCount, trialDays } satisfies Terms;
  }

  return {
    async running(input: unknown): Promise<RunningSubscribers> {
      const { provider, from } = parseInput(runningRequest, input);
      const { account, billing } = await planCatalog.connect(provider);
      const { ids, next = null } = await billing.listRunning(from);
      const subscribers = (await lookUp(account, billing, ids)).flatMap(
        ({ providerSubscriptionId: id, facts, known }) =>
          facts && isRunning(facts) && !known ? { id, email: facts.email ?? null } : [],
      );
      return { subscribers, next };
    },

    /** Each is taken or refused by itself, and a repeat changes nothing. Their charges are read in the background. */
    async import(input: SubscriberImportInput, actor?: Actor): Promise<ImportedSubscriber[]> {
      const { provider, subscribers, dryRun } = parseInput(importSubscribersRequest, input);
      const { account, billing } = await planCatalog.connect(provider);
      const { environment } = account;
      await site.refuseElsewhere({ environment, site: await site.markFor(environment, true) });
      const ids = subscribers.map(({ id }) => id);
      const found = await lookUp(account, billing, ids);
      const taken = new Set<string>();

      /** What is in the way may be this very subscription, from a second press of the button. */
      async function clash(providerSubscriptionId: string, userId: string): Promise<Verdict> {
        const known = await store.subscriptions.first({
          provider: account.provider,
          environment,
          providerSubscriptionId,
        });
        return known ? verdictOn(known, userId) : 'has_product';
      }

      async function take(
        { user, price }: (typeof subscribers)[number],
        { providerSubscriptionId, facts, known }: (typeof found)[number],
      ): Promise<Verdict> {
        if (!facts) return 'not_found';
        const userId = await store.users.named(user);
        if (!userId) return 'no_user';
        if (known) return verdictOn(known, userId);
        if (!isRunning(facts)) return 'not_running';
        const terms = facts.planId && (await termsFor(account, facts.planId, price));
        if (!terms) return 'no_price';
        const slot = slotOf(environment, userId, terms);
        if (taken.has(providerSubscriptionId)) return 'listed_twice';
        const { rivals } = await offers.standingOf({ userId, environment }, terms);
        if (rivals.length || taken.has(slot)) return clash(providerSubscriptionId, userId);
        taken.add(providerSubscriptionId).add(slot);
        if (dryRun) return { outcome: 'ready', price: terms.key };

        const row = await ledger
          .adopt(
            {
              ...{ ...blankSubscription(terms), ...account, userId, slot, providerSubscriptionId },
              ...{ requestKey: null, requestHash: null, returnUrl: null, cancelUrl: null },
              ...{ state: 'active', providerPlanId: facts.planId, importedAt: Date.now() },
              providerCustomerId: facts.customerId ?? null,
            },
            { cause: causeOf(actor), decision: { changes: {}, what: 'imported' } },
          )
          .catch((error: unknown) => {
            if (!isUniqueViolation(error)) throw error;
          });
        if (!row) return clash(providerSubscriptionId, userId);
        return { outcome: 'imported', price: terms.key, subscriptionId: row.documentId };
      }

      const results: ImportedSubscriber[] = [];
      for (const [index, match] of subscribers.entries()) {
        const there = found[index] as (typeof found)[number];
        const { email = null, nextBillingAt } = there.facts ?? {};
        const result = await take(match, there);
        results.push({
          ...{ id: match.id, user: match.user, outcome: 'refused', problem: null, email },
          ...{ price: null, subscriptionId: null },
          nextBillingAt: nextBillingAt ? new Date(nextBillingAt).toISOString() : null,
          ...(typeof result === 'string' ? { problem: result } : result),
        });
      }
      ledger.wakeWorker();
      return results;
    },
  };
}
