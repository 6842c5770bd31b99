import type { Configuration } from '../../config/started';
import { judgeAccess, nextSubscriptionCheck } from '../../domain/billing';
import type { Decision } from '../../domain/followed';
import { DAY_MS } from '../../domain/revenue';
import { isLive, toSubscription, type SubscriptionRecord } from '../../domain/subscription';
import { isUnmade, transition } from '../../domain/subscription-phase';
import { subscriptionEntries, subscriptionEvents } from '../../domain/subscription-story';
import type { Store } from '../../store';
import type { Outbox } from '../events/outbox';
import type { Check } from '../lifecycle/check';
import type { Lifecycle } from '../lifecycle/lifecycle';

/** `what` is for the timeline, besides what the change itself shows. */
type SubscriptionDecision = Decision<SubscriptionRecord> & { what?: string };
export type SubscriptionCheck = Check<SubscriptionRecord, SubscriptionDecision>;

interface Needs {
  store: Store;
  config: Configuration;
  outbox: Outbox;
  lifecycle: Lifecycle;
}

/** Subscriptions in the lifecycle. */
export function createSubscriptionLedger({ store, config, outbox, lifecycle }: Needs) {
  const timeline = store.timeline<{ what: string }>();
  const rules = () => ({ now: Date.now(), graceMs: config.graceDays * DAY_MS });
  const paymentsOf = ({ documentId }: SubscriptionRecord) =>
    store.payments.where({ subscriptionId: documentId });
  const accessOf = async (row: SubscriptionRecord) =>
    judgeAccess(row, await paymentsOf(row), rules());

  const followed = lifecycle.of<SubscriptionRecord, SubscriptionDecision>({
    name: 'Subscription',
    rows: store.subscriptions,
    isUnmade,
    nextCheck: (row, now, isOwed) =>
      nextSubscriptionCheck(row, now, config.timing.intervalMs, isOwed),

    unanswered: async (row, { isRefused }) => ({
      changes: isRefused ? transition(row, 'refused') : await accessOf(row),
      isOwed: !isRefused,
    }),

    complete(before, { changes, ...decision }) {
      const after = { ...before, ...changes };
      const ended = !isLive(after.state) && { slot: null, change: null };
      const isNews =
        decision.isNews || subscriptionEntries(before, after, decision.what).length > 0;
      return { ...decision, changes: { ...changes, ...ended }, isNews };
    },

    async tell({ before, after, decision, cause }, writes) {
      if (!before) return;
      for (const what of subscriptionEntries(before, after, decision.what))
        await timeline.add(after.documentId, { what }, cause.actor, writes);
      for (const name of subscriptionEvents(before, after))
        await outbox.publish(name, { subscription: toSubscription(after) }, writes);
    },
  });

  return { ...followed, rules, paymentsOf, accessOf, timelineOf: timeline.of };
}

export type SubscriptionLedger = ReturnType<typeof createSubscriptionLedger>;
