import type { SubscriptionEventName } from '../../../contracts/events';
import type { SubscriptionState } from '../../../contracts/subscriptions';
import type { SubscriptionRecord } from './subscription';

/** The events that a change stands for. */
export function subscriptionEvents(
  before: SubscriptionRecord,
  after: SubscriptionRecord,
): SubscriptionEventName[] {
  const entered = (state: SubscriptionState) => after.state === state && before.state !== state;
  const happened: Record<SubscriptionEventName, boolean> = {
    'subscription.activated': before.activatedAt === null && after.activatedAt !== null,
    'subscription.changed':
      before.providerPlanId !== null && before.providerPlanId !== after.providerPlanId,
    'subscription.renewed':
      (after.lastPaidAt ?? 0) > (before.lastPaidAt ?? 0) &&
      (before.lastPaidAt !== null || after.opening !== null),
    'subscription.payment_failed':
      (after.lastFailedAt ?? 0) > (before.lastFailedAt ?? 0) ||
      after.failedCycles > before.failedCycles,
    'subscription.suspended': entered('suspended'),
    'subscription.resumed':
      before.state === 'suspended' && (after.state === 'active' || after.state === 'past_due'),
    'subscription.cancelled': entered('cancelled') && after.activatedAt !== null,
    'subscription.expired': after.hasLapsed && !before.hasLapsed,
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
  if (entries.has('activated') || entries.has('resumed')) entries.delete('active');
  if (events.includes('subscription.expired') && after.state !== 'expired')
    entries.add('access_ended').delete('expired');
  return [...entries].filter((entry) => typeof entry === 'string');
}
