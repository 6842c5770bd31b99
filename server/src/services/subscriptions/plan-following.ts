import { ORDER_LIFE_MS } from '../../domain/schedule';
import type { SubscriptionRecord } from '../../domain/subscription';
import type { SubscriptionFacts } from '../../domain/subscription-facts';
import { isGivenUp } from '../../domain/subscription-phase';
import type { Billing } from '../../providers/provider';
import type { Store } from '../../store';
import type { Plans } from './plans';
import type { Steering } from './steering';
import type { SubscriptionCheck } from './subscription-ledger';

type Changes = Partial<
  Pick<
    SubscriptionRecord,
    'change' | 'shelvedChange' | 'approvalUrl' | 'providerPlanId' | 'terms' | 'previousTerms'
  >
>;

interface Needs {
  store: Store;
  plans: Plans;
  steering: Steering;
}

/** A subscription's terms follow its plan, whether the change was asked for here or made at the provider. */
export function createPlanFollowing({ store, plans, steering }: Needs) {
  /** The change that still waits. Where the provider does not say, a link for one lapses. */
  async function waitingIn(
    row: SubscriptionRecord,
    { nextPlan }: SubscriptionFacts,
  ): Promise<Changes> {
    const { change } = row;
    if (nextPlan === undefined)
      return change && Date.now() - change.askedAt > ORDER_LIFE_MS ? { change: null } : {};
    if (!nextPlan) return { change: null };
    const { planId: providerPlanId, startsAt, approvalUrl = null } = nextPlan;
    const known = change?.providerPlanId === providerPlanId ? change : undefined;
    const terms = known?.terms ?? (await plans.termsFor(row, providerPlanId));
    const askedAt = known?.askedAt ?? Date.now();
    return {
      change: terms ? { terms, providerPlanId, askedAt, startsAt } : null,
      approvalUrl,
      ...(startsAt && { shelvedChange: null }),
    };
  }

  /** It runs, and nothing waits there: puts back the change that was displaced, or clears up after one that broke off. */
  async function restore(row: SubscriptionRecord, billing: Billing): Promise<Changes> {
    const [{ change, shelvedChange: shelved }, id] = [row, row.providerSubscriptionId ?? ''];
    const isAhead = shelved && (shelved.startsAt ?? 0) > Date.now();
    const slot = isAhead && (await steering.slotFor(row, shelved.terms));
    const isFree = slot && (slot === row.slot || !(await store.subscriptions.first({ slot })));
    if (isFree) await billing.schedule?.(id, shelved.providerPlanId, shelved.terms);
    else if (change && !change.startsAt) await billing.dropChange?.(id);
    return { change: isFree ? shelved : null, shelvedChange: null };
  }

  return async function followPlan(
    check: SubscriptionCheck,
    facts: SubscriptionFacts,
    billing: Billing,
  ): Promise<Changes> {
    const [{ row }, { planId, status, nextPlan }] = [check, facts];
    const { change } = row;
    if (!planId || planId === row.providerPlanId)
      return status === 'active' && nextPlan === null && !isGivenUp(row)
        ? restore(row, billing)
        : waitingIn(row, facts);

    const isAsked = change?.providerPlanId === planId;
    // While it is in place, the subscriber cannot cancel at the provider.
    if (isAsked && change.startsAt && !nextPlan && status !== 'cancelled')
      await billing.dropChange?.(row.providerSubscriptionId ?? '');
    const terms = isAsked ? change.terms : await plans.termsFor(row, planId);
    const isBilling =
      row.slot && !isGivenUp(row) && (status === 'active' || status === 'suspended');
    if (!terms)
      await steering.alert(row, 'has moved to a plan that has no price here. Its tier stays.');
    else if (isBilling && !(await steering.moveSlot(check, terms))) {
      await steering.giveUp(check);
      await steering.alert(
        row,
        'has moved to a product that its user already subscribes to, and is cancelled.',
      );
    }
    return {
      ...{ providerPlanId: planId, change: null, shelvedChange: null },
      ...(await waitingIn({ ...row, change: null }, facts)),
      ...(terms && { terms, previousTerms: row.terms }),
    };
  };
}

export type PlanFollowing = ReturnType<typeof createPlanFollowing>;
