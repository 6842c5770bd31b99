import { providerUrl } from '../../config/addresses';
import { judgeSubscription } from '../../domain/billing';
import type { Origin } from '../../domain/followed';
import { DAY_MS } from '../../domain/revenue';
import { ORDER_LIFE_MS } from '../../domain/schedule';
import { slotOf, type SubscriptionFacts, type SubscriptionRecord } from '../../domain/subscription';
import { ProviderError, type Billing } from '../../providers/provider';
import { paymentStore } from '../../store/payments';
import { siteUsers } from '../../store/site-users';
import { subscriptionStore } from '../../store/subscriptions';
import { isUniqueViolation } from '../../store/query';
import { inTransaction } from '../../store/transactions';
import { createLeases, LeaseLost, type Needed } from '../runtime/leases';
import { service, type Context } from '../lookup';
import type { RenewalCause } from './renewals';
import type { Reaction } from '../events/signals';

export interface SubscriptionSyncService {
  /** Asks the provider, activates or cancels as is due, and stores the answer and the charges. */
  settle(
    subscription: SubscriptionRecord,
    cause: RenewalCause,
    needed?: Needed<SubscriptionRecord>,
  ): Promise<SubscriptionRecord>;
  settleHeld(held: SubscriptionRecord, cause: RenewalCause): Promise<SubscriptionRecord>;
  /** `captureId` is the charge that an event tells of. */
  follow(origin: Origin, id: string, captureId?: string): Promise<Reaction | undefined>;
  wake(): void;
}

/** The one way in which a subscription follows the provider. */
export function subscriptionSync({ strapi }: Context): SubscriptionSyncService {
  const store = subscriptionStore(strapi);
  const payments = paymentStore(strapi);
  const leases = createLeases(strapi, store);
  const ledger = service(strapi, 'subscription-ledger');
  const graceMs = service(strapi, 'configuration').graceDays * DAY_MS;

  const judge = async (held: SubscriptionRecord, facts?: SubscriptionFacts) =>
    judgeSubscription(held, facts, await payments.where({ subscriptionId: held.documentId }), {
      now: Date.now(),
      graceMs,
    });

  const alert = (message: string) =>
    inTransaction(strapi, () =>
      service(strapi, 'outbox').alert({ kind: 'mismatch', message, paymentId: null }),
    );

  async function open(
    held: SubscriptionRecord,
    billing: Billing,
  ): Promise<Partial<SubscriptionRecord>> {
    if (held.isEnding) return { state: 'cancelled' };
    if (Date.now() - held.createdAt.getTime() > ORDER_LIFE_MS) return { state: 'expired' };
    const { provider, documentId, startsAt } = held;
    const planId = await service(strapi, 'plans').ensure(held, held.terms);
    const { brandName } = await service(strapi, 'settings').current();
    const addresses = {
      returnUrl: providerUrl(strapi, provider, 'return'),
      cancelUrl: providerUrl(strapi, provider, 'cancel'),
    };
    const { id, ...approval } = await billing.subscribe({
      recordId: documentId,
      planId,
      startsAt,
      brandName,
      ...addresses,
    });
    return {
      state: 'awaiting_approval',
      providerSubscriptionId: id,
      providerPlanId: planId,
      ...approval,
    };
  }

  /** False when another subscription of this user's has the product. */
  async function takeSlot(held: SubscriptionRecord, terms = held.terms): Promise<boolean> {
    const slot = slotOf(held, held.userId, terms);
    try {
      if (held.slot !== slot && !(await store.updateHeld(held, { slot }))) throw new LeaseLost();
      return true;
    } catch (error) {
      if (isUniqueViolation(error)) return false;
      throw error;
    }
  }

  /** Starts or ends billing as is due. Gives the provider's facts after that. */
  async function steer(
    held: SubscriptionRecord,
    id: string,
    facts: SubscriptionFacts,
    billing: Billing,
  ) {
    const isBilling = facts.status === 'active' || facts.status === 'suspended';
    if (!isBilling && facts.status !== 'approved') return facts;
    // An import takes the doubt away before it replaces the users, so that is read last.
    const isGone =
      held.isUserInDoubt &&
      !(await siteUsers(strapi).exists(held.userId)) &&
      (await store.find(held.documentId))?.isUserInDoubt;
    const isSecond = !held.isEnding && !isGone && held.slot === null && !(await takeSlot(held));
    if (held.isEnding || isGone || isSecond) {
      if (!isBilling) return { ...facts, status: 'cancelled' as const };
      await billing.cancel(id);
      if (held.activatedAt === null)
        await alert(
          `Subscription ${held.documentId} began after it was given up, and is cancelled. Refund any charge.`,
        );
    } else if (isBilling) return facts;
    else await billing.resume(id);
    return (await billing.read(id)) ?? facts;
  }

  /** The terms follow the plan, whether the change was asked for here or made at the provider. */
  async function followPlan(
    held: SubscriptionRecord,
    { planId }: SubscriptionFacts,
  ): Promise<Partial<SubscriptionRecord>> {
    const { change } = held;
    if (!planId || planId === held.providerPlanId)
      return change && Date.now() - change.askedAt > ORDER_LIFE_MS ? { change: null } : {};
    const terms =
      change?.providerPlanId === planId
        ? change.terms
        : await service(strapi, 'plans').termsOf(held, planId);
    if (!terms)
      await alert(
        `Subscription ${held.documentId} has moved to a plan that has no price here. Its tier stays.`,
      );
    else if (held.slot && !(await takeSlot(held, terms)))
      await alert(
        `Subscription ${held.documentId} has moved to a product that its user already subscribes to.`,
      );
    return {
      providerPlanId: planId,
      change: null,
      ...(terms && { terms, previousTerms: held.terms }),
    };
  }

  async function ask(held: SubscriptionRecord, cause: RenewalCause) {
    const providers = service(strapi, 'providers');
    const gateway = await providers.gatewayOf(held);
    const billing = providers.need(held.provider, gateway, 'billing');
    const id = held.providerSubscriptionId;
    if (!id) return { changes: held.state === 'created' ? await open(held, billing) : {} };

    const found = await billing.read(id);
    if (!found) {
      // Other credentials cannot see it, so one that was billing is kept, and its access runs out.
      const isLapsed = held.activatedAt === null && held.state === 'awaiting_approval';
      return {
        changes: { ...(await judge(held)), ...(isLapsed && { state: 'expired' as const }) },
      };
    }
    const facts = await steer(held, id, found, billing);
    const planned = await followPlan(held, facts);
    const { opening = null } = await judge(held, facts);
    const current = { ...held, ...planned };
    await store.updateHeld(held, leases.renewed());
    const isOwed = await service(strapi, 'renewals').take(
      { ...current, opening },
      facts,
      billing,
      cause,
    );
    return { changes: { ...planned, ...(await judge(current, facts)) }, isOwed };
  }

  async function settleHeld(
    held: SubscriptionRecord,
    cause: RenewalCause,
  ): Promise<SubscriptionRecord> {
    const { source, actor } = cause;
    try {
      const { changes, isOwed } = await ask(held, cause);
      return await ledger.change(held, changes, { source, actor, isOwed });
    } catch (error) {
      if (!(error instanceof ProviderError)) throw error;
      strapi.log.warn(`[pay-now] Subscription ${held.documentId}: ${error.message}`);
      const isRefused = error.facts.definite && held.state === 'created';
      if (isRefused || error.isDenial)
        await service(strapi, 'alerts').refused(held, error.toRefusal());
      await ledger.change(held, isRefused ? { state: 'failed' } : await judge(held), {
        source,
        actor,
        isOwed: !isRefused,
      });
      throw error;
    }
  }

  const settle: SubscriptionSyncService['settle'] = (subscription, cause, needed) =>
    leases.exclusively(subscription, (held) => settleHeld(held, cause), needed);

  const wake = leases.reconcile('Checking subscriptions', (subscription, needed) =>
    settle(subscription, { source: 'reconciler' }, needed),
  );

  service(strapi, 'handlers').builtIn('payment.refunded', 'subscription-access', {
    transactional: false,
    when: ({ payment }) => payment.subscriptionId !== null,
    async run({ payment }) {
      const subscription = await store.find(payment.subscriptionId ?? '');
      if (subscription)
        await leases.exclusively(subscription, async (held) =>
          ledger.change(held, await judge(held), { source: 'system' }),
        );
    },
  });

  // The mark is written before the deletion, so that a crash between the two leaves nobody billed.
  siteUsers(strapi).onDelete({
    before: (ids) => store.doubtUsers(ids, leases.renewed().leaseUntil),
    after: (ids) => store.doubtUsers(ids, Date.now()),
    committed: wake,
  });

  return {
    settle,
    settleHeld,
    wake,

    async follow(origin, providerSubscriptionId, captureId) {
      const subscription = await store.first({ ...origin, providerSubscriptionId });
      if (!subscription) return undefined;
      const recordId = subscription.documentId;
      const charge = () =>
        captureId ? payments.first({ ...origin, providerCaptureId: captureId }) : undefined;
      const known = await charge();
      const isKnown = known?.paidAt && +known.paidAt <= (subscription.lastPaidAt ?? 0);
      if (isKnown) return { outcome: 'known', recordId, paymentId: known.documentId };
      await settle(subscription, { source: 'webhook', isThorough: captureId !== undefined });
      const paymentId = (await charge())?.documentId;
      return captureId && !paymentId
        ? { outcome: 'unconfirmed', recordId, askAgain: true }
        : { outcome: 'settled', recordId, paymentId };
    },
  };
}
