import type { Addresses } from '../../config/addresses';

import type { Origin } from '../../domain/followed';
import type { Reaction } from '../../domain/signal';
import type { SubscriptionRecord } from '../../domain/subscription';
import {
  isGivenUp,
  isTooOld,
  isUndecided,
  isUnmade,
  transition,
} from '../../domain/subscription-phase';
import type { Billing } from '../../providers/provider';
import type { Store } from '../../store';
import { ofUsers } from '../../store/subscriptions';
import type { BuiltIn } from '../events/handlers';
import type { Needed } from '../lifecycle/leases';
import type { Cause } from '../lifecycle/subject';
import type { Providers } from '../settings/providers';
import type { Settings } from '../settings/settings';
import type { Plans } from './plans';
import type { Hints, Renewals } from './renewals';
import type { Steering } from './steering';
import type { SubscriptionCheck, SubscriptionLedger } from './subscription-ledger';

interface Needs {
  store: Store;
  addresses: Addresses;
  providers: Providers;
  settings: Settings;
  plans: Plans;
  steering: Steering;
  renewals: Renewals;
  subscriptionLedger: SubscriptionLedger;
}

/** The one way in which a subscription follows the provider. */
export function createSubscriptionSync({
  store,
  addresses,
  providers,
  settings,
  plans,
  steering,
  renewals,
  subscriptionLedger: ledger,
}: Needs) {
  async function open(row: SubscriptionRecord, billing: Billing) {
    if (isGivenUp(row)) return transition(row, 'withdrawn');
    if (isTooOld(row, Date.now())) return transition(row, 'too_old');
    const { provider, documentId: recordId, startsAt } = row;
    const [planId, { brandName }] = [await plans.ensure(row, row.terms), await settings.current()];
    const { id, ...approval } = await billing.subscribe({
      recordId,
      planId,
      startsAt,
      needsShipping: !!row.terms.needsShipping,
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

  /** Asks the provider, activates or cancels as is due, and stores the answer and the charges. */
  async function ask(check: SubscriptionCheck, hints: Hints = {}): Promise<SubscriptionRecord> {
    const { provider, providerSubscriptionId: id } = check.row;
    const billing = providers.need(provider, await check.connect(), 'billing');
    if (!id)
      return check.finish({ changes: isUnmade(check.row) ? await open(check.row, billing) : {} });

    const found = await billing.read(id);
    if (!found) {
      // A link can only lapse. One that has started may bill on, so it stays open for an admin to see.
      const lapsed = isUndecided(check.row) ? transition(check.row, 'too_old') : {};
      return check.finish({ ...(await ledger.judge(check.row, lapsed)), reach: 'lost' });
    }

    const planned = await steering.followPlan(check, found);
    const facts = await steering.steer(check, id, found, billing);
    await check.renew();
    const changes = { ...planned, opening: await steering.openingFor(check.row, facts) };
    const isOwed = await renewals.take(
      { ...check.row, ...changes },
      facts,
      billing,
      check.cause,
      hints,
    );
    return check.finish({
      ...(await ledger.judge(check.row, changes, facts)),
      isOwed,
      reach: 'found',
    });
  }

  const settle = (
    subscription: SubscriptionRecord,
    { source, actor, ...hints }: Cause & Hints,
    needed?: Needed<SubscriptionRecord>,
  ) => ledger.hold(subscription, { source, actor }, (check) => ask(check, hints), needed);

  const afterRefund: BuiltIn<'payment.refunded' | 'refund.failed'> = {
    transactional: false,
    when: ({ payment }) =>
      payment.subscriptionId !== null ||
      (payment.userId !== null && payment.items.some(({ months }) => months)),
    async run({ payment: { userId, environment, subscriptionId } }) {
      // Another subscription may wait for the end of the time that has just been refunded.
      const concerned = (await store.subscriptions.ofUser(userId ?? '', environment)).filter(
        (each) => each.documentId === subscriptionId || (each.startsAt ?? 0) > Date.now(),
      );
      for (const subscription of concerned) {
        // The provider is not asked here, so a check that is due must stay due.
        const { accessUntil } = await ledger.hold(
          subscription,
          { source: 'system' },
          async (check) => check.edit(await ledger.judge(check.row)),
        );
        if (accessUntil !== subscription.accessUntil && (await ledger.wakeUp(subscription)))
          ledger.wakeWorker();
      }
    },
  };

  return {
    ask,
    settle,
    afterRefund,

    whenUsersGo: ledger.whenUsersGo(ofUsers, { isUserInDoubt: true }),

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
