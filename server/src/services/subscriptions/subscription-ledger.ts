import { nextSubscriptionCheck, subscriptionEvents } from '../../domain/billing';
import { RELEASED } from '../../domain/followed';
import { isLive, toSubscription, type SubscriptionRecord } from '../../domain/subscription';
import { subscriptionStore } from '../../store/subscriptions';
import { timelineStore } from '../../store/timeline';
import { inTransaction } from '../../store/transactions';
import { LeaseLost } from '../runtime/leases';
import type { Note } from '../payments/ledger';
import { service, type Context } from '../lookup';

export interface SubscriptionNote extends Pick<Note, 'source' | 'actor'> {
  /** For the timeline, besides what the change itself shows. */
  what?: string;
  /** This check got no whole answer. */
  isOwed?: boolean;
}

export interface SubscriptionLedgerService {
  /** Commits a change with its timeline and events, sets the next check, and releases the lease. */
  change(
    held: SubscriptionRecord,
    changes: Partial<SubscriptionRecord>,
    note: SubscriptionNote,
  ): Promise<SubscriptionRecord>;
}

export function subscriptionLedger({ strapi }: Context): SubscriptionLedgerService {
  const store = subscriptionStore(strapi);
  const timeline = timelineStore<{ what: string }>(strapi);
  const { timing } = service(strapi, 'configuration');

  return {
    change(held, wanted, { source, actor, what, isOwed = false }) {
      const next = { ...held, ...wanted };
      const events = subscriptionEvents(held, next);
      const entries = new Set([
        what,
        next.state !== held.state && next.state,
        ...events.map((name) => name.split('.')[1]),
      ]);
      // Both say the same.
      if (entries.has('activated') || entries.has('resumed')) entries.delete('active');
      if (events.includes('subscription.expired') && next.state !== 'expired')
        entries.add('access_ended').delete('expired');
      const told = [...entries].filter((entry) => typeof entry === 'string');

      const checks = told.length ? 0 : held.checks + (source === 'reconciler' ? 1 : 0);
      const dueAt = nextSubscriptionCheck(
        { ...next, checks },
        Date.now(),
        timing.intervalMs,
        isOwed,
      );
      const ended = !isLive(next.state) && { slot: null, change: null };
      const changes = {
        ...wanted,
        ...ended,
        ...RELEASED,
        checks,
        dueAt,
        ...(told.length && { updatedAt: new Date() }),
      };
      return inTransaction(strapi, async () => {
        if (!(await store.updateHeld(held, changes))) throw new LeaseLost();
        const after = { ...held, ...changes };
        for (const entry of told) await timeline.add(after.documentId, { what: entry }, actor);
        for (const name of events)
          await service(strapi, 'outbox').publish(name, { subscription: toSubscription(after) });
        return after;
      });
    },
  };
}
