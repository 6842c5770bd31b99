import type { Configuration } from '../../config/started';
import { paidUntil } from '../../domain/access';
import { judgeAccess, judgeSubscription, nextSubscriptionCheck } from '../../domain/billing';
import { buyerKeyOf } from '../../domain/buyer';
import type { Decision } from '../../domain/followed';
import type { Grant } from '../../domain/paid-time';
import { KEPT_STATES } from '../../domain/payment';

import { canBill, isLive, type SubscriptionRecord } from '../../domain/subscription';
import type { SubscriptionFacts } from '../../domain/subscription-facts';
import { toSubscription } from '../../domain/subscription-summary';
import { hasStarted, isUnmade, transition } from '../../domain/subscription-phase';
import { subscriptionEntries, subscriptionEvents } from '../../domain/subscription-story';
import { paidTimeOf } from '../../domain/subscription-time';
import { DAY_MS } from '../../domain/time';
import type { Store } from '../../store';
import type { Writes } from '../../store/writes';
import type { Outbox } from '../events/outbox';
import type { Check } from '../lifecycle/check';
import type { Lifecycle } from '../lifecycle/lifecycle';
import type { CodeUses } from '../payments/code-uses';

export interface SubscriptionDecision extends Decision<SubscriptionRecord> {
  /** For the timeline, besides what the change itself shows. */
  what?: string;
  reason?: string;
  /** Its entries in the ledger of paid time, which commit with it. */
  paidTime?: Grant[];
  /** Whether money is on its way, if the provider has just been asked. */
  isCollecting?: boolean;
}
export type SubscriptionCheck = Check<SubscriptionRecord, SubscriptionDecision>;

interface Needs {
  store: Store;
  config: Configuration;
  outbox: Outbox;
  lifecycle: Lifecycle;
  codeUses: CodeUses;
}

/** Subscriptions in the lifecycle. */
export function createSubscriptionLedger({ store, config, outbox, lifecycle, codeUses }: Needs) {
  const timeline = store.timeline<{ what: string; reason?: string }>();
  const paymentsOf = ({ documentId }: SubscriptionRecord) =>
    store.payments.where({ subscriptionId: documentId });

  /** Reads what the pure rules need, and gives what they make of a subscription after these changes. */
  async function judge(
    before: SubscriptionRecord,
    given: SubscriptionDecision['changes'] = {},
    facts?: SubscriptionFacts,
  ): Promise<SubscriptionDecision> {
    const row = { ...before, ...given };
    const { opening, startsAt } = row;
    const payments = await paymentsOf(row);
    const isWaiting =
      opening && startsAt !== null && !payments.some(({ state }) => KEPT_STATES.includes(state));
    const heldUntil = isWaiting
      ? paidUntil(await store.grants.ledgerOf(row, [opening]), opening)
      : 0;
    const evidence = { payments, heldUntil, now: Date.now(), graceMs: config.graceDays * DAY_MS };
    const changes = facts ? judgeSubscription(row, facts, evidence) : judgeAccess(row, evidence);
    return {
      changes: { ...given, ...changes },
      paidTime: paidTimeOf({ ...row, ...changes }, payments),
    };
  }

  /** A code's use is held while the subscription can begin or a debit can come, and for good once it has begun. */
  function moveCode(
    before: SubscriptionRecord | null,
    after: SubscriptionRecord,
    { isCollecting }: SubscriptionDecision,
    { steps }: Writes,
  ): void {
    const [{ documentId, userId, environment }, code] = [
      after,
      (before ?? after).terms.billed?.redeems,
    ];
    if (!code || (before && hasStarted(before))) return;
    const [wasHeld, isHeld] = [!!before && canBill(before), hasStarted(after) || canBill(after)];
    const holder = { documentId, userId, environment, buyerKey: buyerKeyOf({ userId, ip: '' }) };
    // Only what the site has yet to start can still be refused.
    const isLimited =
      code.isLimited && (!before || (before.openUntil === null && !hasStarted(after)));
    const isFreed = !isHeld && !(isCollecting ?? !wasHeld);
    // One that is held again may still have the use that it kept for a debit.
    if (isFreed || (before && isHeld && !wasHeld)) steps.push(() => codeUses.release(documentId));
    if (isHeld && !wasHeld) steps.push(() => codeUses.reserve({ ...code, isLimited }, holder));
    if (hasStarted(after)) steps.push(() => codeUses.take(documentId));
  }

  const followed = lifecycle.of<SubscriptionRecord, SubscriptionDecision>({
    name: 'Subscription',
    rows: store.subscriptions,
    isUnmade,
    isOpen: canBill,
    nextCheck: (row, now, isOwed) =>
      nextSubscriptionCheck(row, now, config.timing.intervalMs, isOwed),

    unanswered: async (row, { isRefused }) =>
      isRefused ? { changes: transition(row, 'refused') } : { ...(await judge(row)), isOwed: true },

    complete(before, { changes, ...decision }) {
      const after = { ...before, ...changes };
      const isOver = !isLive(after.state);
      const ended = {
        ...(isOver && { change: null }),
        ...(isOver && before.change?.startsAt && { shelvedChange: before.change }),
        ...(!canBill(after) && { slot: null }),
        ...(isOver === isLive(before.state) && { endedAt: isOver ? Date.now() : null }),
      };
      const isNews =
        decision.isNews || subscriptionEntries(before, after, decision.what).length > 0;
      return { ...decision, changes: { ...changes, ...ended }, isNews };
    },

    async tell({ before, after, decision, cause }, writes) {
      moveCode(before, after, decision, writes);
      if (!before) {
        const { what } = decision;
        if (what) await timeline.add(after.documentId, { what }, cause.actor, writes);
        return;
      }
      await store.grants.restate(after, decision.paidTime ?? [], writes);
      for (const what of subscriptionEntries(before, after, decision.what))
        await timeline.add(
          after.documentId,
          { what, reason: what === decision.what ? decision.reason : undefined },
          cause.actor,
          writes,
        );
      for (const name of subscriptionEvents(before, after))
        await outbox.publish(name, { subscription: toSubscription(after) }, writes);
    },
  });

  const close = followed.closer(async (row, reason) => ({
    ...(await judge(row, {
      ...transition(row, 'given_up', hasStarted(row) ? 'cancelled' : 'withdrawn'),
      openUntil: null,
    })),
    what: 'closed',
    reason,
  }));

  return { ...followed, judge, close, paymentsOf, timeline };
}

export type SubscriptionLedger = ReturnType<typeof createSubscriptionLedger>;
