import type { Source } from '../../../../contracts/payments';

import type { Origin } from '../../domain/followed';
import { wasCredited } from '../../domain/plan-change';
import type { Reaction, RecordSignal } from '../../domain/signal';
import type { SubscriptionRecord } from '../../domain/subscription';
import { isUndecided, isUnmade, transition } from '../../domain/subscription-phase';
import type { Store } from '../../store';
import { ofUsers } from '../../store/subscriptions';
import type { BuiltIn } from '../events/handlers';
import type { Outbox } from '../events/outbox';
import type { Needed } from '../lifecycle/leases';
import type { Cause } from '../lifecycle/subject';
import type { Providers } from '../settings/providers';
import type { Settings } from '../settings/settings';
import type { ApprovalLinks } from './approval-links';
import type { Bills } from './bills';
import type { Hints } from './charges';
import type { PlanFollowing } from './plan-following';
import type { Renewals } from './renewals';
import type { Steering } from './steering';
import type { SubscriptionCheck, SubscriptionLedger } from './subscription-ledger';

interface Needs {
  store: Store;
  providers: Providers;
  settings: Settings;
  openLink: ApprovalLinks;
  outbox: Outbox;
  steering: Steering;
  followPlan: PlanFollowing;
  renewals: Renewals;
  bills: Bills;
  subscriptionLedger: SubscriptionLedger;
}

/** The one way in which a subscription follows the provider. */
export function createSubscriptionSync({
  store,
  providers,
  settings,
  openLink,
  outbox,
  steering,
  followPlan,
  renewals,
  bills,
  subscriptionLedger: ledger,
}: Needs) {
  /** Asks the provider, activates or cancels as is due, and stores the answer and the charges. */
  async function ask(check: SubscriptionCheck, hints: Hints = {}): Promise<SubscriptionRecord> {
    const { provider, environment, providerSubscriptionId: id } = check.row;
    const gateway = await check.connect();
    const billing = providers.need(provider, gateway, 'billing');
    if (!id) {
      const account = { provider, environment, account: gateway.account };
      const changes = isUnmade(check.row) ? await openLink(check, account, billing) : {};
      return check.finish({ changes });
    }

    const found = await billing.read(id);
    if (!found) {
      // A link that waits for the site can only lapse. Any other may bill, so it stays open for an admin to see.
      const lapsed = isUndecided(check.row) ? transition(check.row, 'too_old') : {};
      return check.finish({ ...(await ledger.judge(check.row, lapsed)), reach: 'lost' });
    }

    const planned = await followPlan(check, found, billing);
    const facts = await steering.steer(check, id, found, billing);
    await check.renew();
    const changes = {
      ...planned,
      providerSubscriptionId: facts.id ?? id,
      providerCustomerId: facts.customerId ?? check.row.providerCustomerId,
      opening: await steering.openingFor(check.row, facts),
    };
    const taking = { check, held: { ...check.row, ...changes }, facts, gateway, billing, ...hints };
    const { isOwed, ...taken } = await (billing.bills ? bills : renewals).take(taking);
    return check.finish({
      ...(await ledger.judge(check.row, { ...changes, ...taken }, facts)),
      isOwed,
      isCollecting: facts.isCollecting ?? false,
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
    async run({ name, payment: { id, userId, environment, subscriptionId } }) {
      // Another subscription may wait for the end of the time that has just been refunded.
      const concerned = (await store.subscriptions.ofUser(userId ?? '', environment)).filter(
        (each) => each.documentId === subscriptionId || (each.startsAt ?? 0) > Date.now(),
      );
      for (const subscription of concerned) {
        if (
          name === 'payment.refunded' &&
          wasCredited(subscription, await ledger.paymentsOf(subscription), id)
        ) {
          const message = `Payment ${id} is refunded, and its unused time had already been credited to a later plan. The subscriber keeps what that credit has bought; see their balance at the provider.`;
          await outbox.alert({ kind: 'mismatch', message, paymentId: id });
        }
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

  /** `captureId` is the charge that an event tells of. With `insist`, the provider is asked even if that is known. */
  async function follow(
    origin: Origin,
    { id, recordId: ours, captureId }: Omit<RecordSignal, 'record'>,
    source: Source,
    insist = false,
  ): Promise<Reaction | undefined> {
    const subscription =
      (id && (await store.subscriptions.first({ ...origin, providerSubscriptionId: id }))) ||
      (ours && (await store.subscriptions.first({ ...origin, documentId: ours })));
    if (!subscription) return undefined;
    const recordId = subscription.documentId;
    const charge = () =>
      captureId ? store.payments.first({ ...origin, providerCaptureId: captureId }) : undefined;
    const known = await charge();
    if (!insist && known?.paidAt && +known.paidAt <= (subscription.lastPaidAt ?? 0))
      return { outcome: 'known', recordId, paymentId: known.documentId };

    await settle(subscription, { source, isThorough: captureId !== undefined });
    const paymentId = (await charge())?.documentId;
    return captureId && !paymentId
      ? { outcome: 'unconfirmed', recordId, askAgain: true }
      : { outcome: 'settled', recordId, paymentId };
  }

  return {
    ask,
    settle,
    follow,
    afterRefund,

    whenUsersGo: ledger.whenUsersGo(ofUsers, { isUserInDoubt: true }),

    /** Stores a charge that names no subscription, if it is one of a subscription's here. */
    async findCharge(origin: Origin, captureId: string, source: Source): Promise<void> {
      if (!(await store.subscriptions.first(origin))) return;
      const owner = await (await settings.gatewayOf(origin)).billing?.ownerOf?.(captureId);
      if (owner) await follow(origin, { ...owner, captureId }, source);
    },
  };
}

export type SubscriptionSync = ReturnType<typeof createSubscriptionSync>;
