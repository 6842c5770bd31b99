import type { Addresses } from '../../config/addresses';
import { judgeSubscription, openingOf } from '../../domain/billing';
import type { Origin } from '../../domain/followed';
import { ORDER_LIFE_MS } from '../../domain/schedule';
import type { Reaction } from '../../domain/signal';
import { slotOf, type SubscriptionFacts, type SubscriptionRecord } from '../../domain/subscription';
import {
  hasStarted,
  isGivenUp,
  isTooOld,
  isUndecided,
  isUnmade,
  transition,
} from '../../domain/subscription-phase';
import type { Billing } from '../../providers/provider';
import type { Store } from '../../store';
import { isUniqueViolation } from '../../store/query';
import { ofUsers } from '../../store/subscriptions';
import type { BuiltIn } from '../events/handlers';
import type { Outbox } from '../events/outbox';
import type { Needed } from '../lifecycle/leases';
import type { Cause } from '../lifecycle/subject';
import type { Providers } from '../settings/providers';
import type { Settings } from '../settings/settings';
import type { Plans } from './plans';
import type { Hints, Renewals } from './renewals';
import type { SubscriptionCheck, SubscriptionLedger } from './subscription-ledger';

interface Needs {
  store: Store;
  addresses: Addresses;
  providers: Providers;
  settings: Settings;
  outbox: Outbox;
  plans: Plans;
  renewals: Renewals;
  subscriptionLedger: SubscriptionLedger;
}

/** The one way in which a subscription follows the provider. */
export function createSubscriptionSync({
  store,
  addresses,
  providers,
  settings,
  outbox,
  plans,
  renewals,
  subscriptionLedger: ledger,
}: Needs) {
  const alert = ({ documentId: recordId }: SubscriptionRecord, what: string) =>
    outbox.alert({ kind: 'mismatch', message: `Subscription ${recordId} ${what}`, recordId });

  async function open(row: SubscriptionRecord, billing: Billing) {
    if (isGivenUp(row)) return transition(row, 'withdrawn');
    if (isTooOld(row, Date.now())) return transition(row, 'too_old');
    const { provider, documentId: recordId, startsAt } = row;
    const [planId, { brandName }] = [await plans.ensure(row, row.terms), await settings.current()];
    const { id, ...approval } = await billing.subscribe({
      recordId,
      planId,
      startsAt,
      brandName,
      ...addresses.waysBack(provider),
    });
    return {
      ...transition(row, 'opened'),
      providerSubscriptionId: id,
      providerPlanId: planId,
      ...approval,
    };
  }

  /** False when another subscription of this user's has the product. */
  async function takeSlot({ row }: SubscriptionCheck, terms = row.terms): Promise<boolean> {
    const slot = slotOf(row, row.userId, terms);
    try {
      if (row.slot !== slot) await ledger.claimUnique(row, { slot });
      return true;
    } catch (error) {
      if (isUniqueViolation(error)) return false;
      throw error;
    }
  }

  // An import takes the doubt away before it replaces the users, so that is read last.
  const isUserGone = async ({ isUserInDoubt, userId, documentId }: SubscriptionRecord) =>
    isUserInDoubt &&
    !(await store.users.exists(userId)) &&
    (await store.subscriptions.find(documentId))?.isUserInDoubt;

  /** Starts or ends billing as is due. Gives the provider's facts after that. */
  async function steer(
    check: SubscriptionCheck,
    id: string,
    facts: SubscriptionFacts,
    billing: Billing,
  ) {
    const { row } = check;
    const isBilling = facts.status === 'active' || facts.status === 'suspended';
    if (!isBilling && facts.status !== 'approved') return facts;
    if (
      isGivenUp(row) ||
      (await isUserGone(row)) ||
      (row.slot === null && !(await takeSlot(check)))
    ) {
      if (!isBilling) return { ...facts, status: 'cancelled' as const };
      await billing.cancel(id);
      if (!hasStarted(row))
        await alert(row, 'began after it was given up, and is cancelled. Refund any charge.');
    } else if (isBilling) return facts;
    else await billing.resume(id);
    return (await billing.read(id)) ?? facts;
  }

  /** The terms follow the plan, whether the change was asked for here or made at the provider. */
  async function followPlan(check: SubscriptionCheck, { planId }: SubscriptionFacts) {
    const { row } = check;
    const { change } = row;
    if (!planId || planId === row.providerPlanId)
      return change && Date.now() - change.askedAt > ORDER_LIFE_MS ? { change: null } : {};
    const terms =
      change?.providerPlanId === planId ? change.terms : await plans.termsOf(row, planId);
    if (!terms) await alert(row, 'has moved to a plan that has no price here. Its tier stays.');
    else if (row.slot && !(await takeSlot(check, terms)))
      await alert(row, 'has moved to a product that its user already subscribes to.');
    return {
      providerPlanId: planId,
      change: null,
      ...(terms && { terms, previousTerms: row.terms }),
    };
  }

  /** Asks the provider, activates or cancels as is due, and stores the answer and the charges. */
  async function ask(check: SubscriptionCheck, hints: Hints = {}): Promise<SubscriptionRecord> {
    const { row, cause } = check;
    const billing = providers.need(row.provider, await check.connect(), 'billing');
    const id = row.providerSubscriptionId;
    if (!id) return check.finish({ changes: isUnmade(row) ? await open(row, billing) : {} });

    const found = await billing.read(id);
    // Other credentials cannot see it, so one that was billing is kept, and its access runs out.
    if (!found)
      return check.finish({
        changes: {
          ...(await ledger.accessOf(row)),
          ...(isUndecided(row) && transition(row, 'too_old')),
        },
      });

    const facts = await steer(check, id, found, billing);
    const planned = await followPlan(check, facts);
    const current = { ...row, ...planned };
    await check.renew();
    const opening = openingOf(row, facts, Date.now());
    const isOwed = await renewals.take({ ...current, opening }, facts, billing, cause, hints);
    const judged = judgeSubscription(current, facts, await ledger.paymentsOf(row), ledger.rules());
    return check.finish({ changes: { ...planned, ...judged }, isOwed });
  }

  const settle = (
    subscription: SubscriptionRecord,
    { source, actor, ...hints }: Cause & Hints,
    needed?: Needed<SubscriptionRecord>,
  ) => ledger.hold(subscription, { source, actor }, (check) => ask(check, hints), needed);

  const afterRefund: BuiltIn<'payment.refunded'> = {
    transactional: false,
    when: ({ payment }) => payment.subscriptionId !== null,
    async run({ payment }) {
      const subscription = await store.subscriptions.find(payment.subscriptionId ?? '');
      if (subscription)
        await ledger.hold(subscription, { source: 'system' }, async (check) =>
          check.finish({ changes: await ledger.accessOf(check.row) }),
        );
    },
  };

  return {
    ask,
    settle,
    afterRefund,

    /** The doubt is written before the deletion, so that a crash between the two leaves nobody billed. */
    whenUsersGo: {
      before: (ids: string[]) => ledger.wakeUpAll(ofUsers(ids), { isUserInDoubt: true }, false),
      after: (ids: string[]) => ledger.wakeUpAll(ofUsers(ids), { isUserInDoubt: true }, true),
      committed: ledger.wakeWorker,
    },

    /** `captureId` is the charge that an event tells of. */
    async follow(
      origin: Origin,
      providerSubscriptionId: string,
      captureId?: string,
    ): Promise<Reaction | undefined> {
      const subscription = await store.subscriptions.first({ ...origin, providerSubscriptionId });
      if (!subscription) return undefined;
      const recordId = subscription.documentId;
      const charge = () =>
        captureId ? store.payments.first({ ...origin, providerCaptureId: captureId }) : undefined;
      const known = await charge();
      if (known?.paidAt && +known.paidAt <= (subscription.lastPaidAt ?? 0))
        return { outcome: 'known', recordId, paymentId: known.documentId };

      await settle(subscription, { source: 'webhook', isThorough: captureId !== undefined });
      const paymentId = (await charge())?.documentId;
      return captureId && !paymentId
        ? { outcome: 'unconfirmed', recordId, askAgain: true }
        : { outcome: 'settled', recordId, paymentId };
    },
  };
}

export type SubscriptionSync = ReturnType<typeof createSubscriptionSync>;
