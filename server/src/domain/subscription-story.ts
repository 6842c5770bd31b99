import type { SubscriptionEventName } from '../../../contracts/events';
import type { SubscriptionState } from '../../../contracts/subscriptions';
import { BATCH_MS } from './periods';
import { reminderOf } from './reminder';
import { isLive, type SubscriptionRecord } from './subscription';

/** The events that a change stands for. */
export function subscriptionEvents(
  before: SubscriptionRecord,
  after: SubscriptionRecord,
): SubscriptionEventName[] {
  // The first answer about an imported one is all history.
  if (before.importedAt !== null && before.activatedAt === null) return [];
  const hasNewPlan =
    before.providerPlanId !== null && before.providerPlanId !== after.providerPlanId;
  const isProration = hasNewPlan && (after.lastPaidAt ?? 0) < (before.paidThrough ?? 0) - BATCH_MS;
  const reminder = after.remindedOf !== before.remindedOf && reminderOf(after)?.name;
  const entered = (state: SubscriptionState) => after.state === state && before.state !== state;
  const happened: Record<SubscriptionEventName, boolean> = {
    'subscription.activated': before.activatedAt === null && after.activatedAt !== null,
    'subscription.changed': hasNewPlan,
    'subscription.renewed':
      (after.lastPaidAt ?? 0) > (before.lastPaidAt ?? 0) &&
      (before.lastPaidAt !== null || after.opening !== null) &&
      !isProration,
    'subscription.payment_failed':
      (after.lastFailedAt ?? 0) > (before.lastFailedAt ?? 0) ||
      after.failedCycles > before.failedCycles,
    'subscription.suspended': entered('suspended'),
    'subscription.resumed':
      before.state === 'suspended' && (after.state === 'active' || after.state === 'past_due'),
    'subscription.cancelled': entered('cancelled') && after.activatedAt !== null,
    'subscription.reactivated':
      before.state === 'cancelled' && before.activatedAt !== null && isLive(after.state),
    'subscription.expired': after.hasLapsed && !before.hasLapsed,
    'subscription.trial_ending': reminder === 'trial_ending',
    'subscription.renewal_coming': reminder === 'renewal_coming',
  };
  return (Object.keys(happened) as SubscriptionEventName[]).filter((name) => happened[name]);
}

/** What a change adds to the timeline. */
export function subscriptionEntries(
  before: SubscriptionRecord,
  after: SubscriptionRecord,
  what?: string,
): string[] {
  const events = subscriptionEvents(before, after);
  const entries = new Set([
    what,
    after.state !== before.state && after.state,
    ...events.map((name) => name.split('.')[1]),
  ]);
  // Both say the same.
  if (['activated', 'resumed', 'reactivated'].some((each) => entries.has(each)))
    entries.delete('active');
  if (events.includes('subscription.expired') && after.state !== 'expired')
    entries.add('access_ended').delete('expired');
  return [...entries].filter((entry) => typeof entry === 'string');
}
