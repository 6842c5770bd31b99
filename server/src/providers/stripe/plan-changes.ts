import type Stripe from 'stripe';
import type { Cycle } from '../../domain/subscription';
import type { Billing } from '../provider';
import { unreadable, type Client } from './client';
import { toMoney } from './money';
import { expanded, idOf, pageAt } from './reader';
import { itemOf } from './subscription-reader';

export const fetchSubscription = (call: Client, id: string) =>
  call((stripe) =>
    stripe.subscriptions.retrieve(id, {
      expand: ['latest_invoice.payments', 'schedule', 'customer'],
    }),
  );

/** Stripe refuses a cancellation while a schedule is attached, and a change's open bill can still be paid. */
export async function dropChange(call: Client, subscription: Stripe.Subscription): Promise<void> {
  const schedule = idOf(subscription.schedule);
  const bill = subscription.pending_update && idOf(subscription.latest_invoice);
  if (bill) await call((stripe) => stripe.invoices.voidInvoice(bill));
  if (schedule)
    await call((stripe) =>
      stripe.subscriptionSchedules.release(schedule, { preserve_cancel_date: true }),
    );
}

function itemsFor(subscription: Stripe.Subscription, price: string) {
  const { id, quantity } = itemOf(subscription);
  return [{ id, price, quantity }];
}

function prorated(subscription: Stripe.Subscription, planId: string, at: number) {
  const { current_period_start: start, current_period_end: end } = itemOf(subscription);
  return {
    items: itemsFor(subscription, planId),
    proration_behavior: 'always_invoice' as const,
    // Stripe takes only a time within the period.
    proration_date: Math.min(Math.max(Math.floor(at / 1000), start), end - 1),
  };
}

export function planChanges(
  call: Client,
): Pick<Billing, 'revise' | 'quote' | 'dropChange' | 'schedule'> {
  /** A change of interval would charge at once, so only a schedule can wait. */
  async function atPeriodEnd(subscription: Stripe.Subscription, planId: string, cycle: Cycle) {
    const made = await call((stripe) =>
      stripe.subscriptionSchedules.create({ from_subscription: subscription.id }),
    );
    const [present] = made.phases ?? [];
    if (!present) throw unreadable(made);
    const { price, quantity } = itemOf(subscription);
    // What a phase does not repeat is removed.
    const kept = {
      discounts: subscription.discounts.map((each) => ({ discount: idOf(each) })),
      default_tax_rates: subscription.default_tax_rates?.map(({ id }) => id),
      automatic_tax: subscription.automatic_tax?.enabled ? { enabled: true } : undefined,
    };
    const phases: Stripe.SubscriptionScheduleUpdateParams.Phase[] = [
      {
        ...kept,
        items: [{ price: price.id, quantity }],
        start_date: present.start_date,
        end_date: present.end_date,
      },
      {
        ...kept,
        items: [{ price: planId, quantity }],
        duration: { interval: cycle.interval, interval_count: cycle.intervalCount },
        billing_cycle_anchor: 'phase_start',
        proration_behavior: 'none',
      },
    ];
    const body = { phases, end_behavior: 'release', proration_behavior: 'none' } as const;
    await call((stripe) => stripe.subscriptionSchedules.update(made.id, body));
  }

  return {
    dropChange: async (id) => dropChange(call, await fetchSubscription(call, id)),

    async schedule(id, planId, cycle) {
      const subscription = await fetchSubscription(call, id);
      await dropChange(call, subscription);
      await atPeriodEnd(subscription, planId, cycle);
    },

    async quote(id, planId, at) {
      const subscription_details = prorated(await fetchSubscription(call, id), planId, at);
      const bill = await call((stripe) =>
        stripe.invoices.createPreview({ subscription: id, subscription_details }),
      );
      const due = toMoney(bill.amount_due, bill.currency);
      if (!due) throw unreadable(bill);
      return due;
    },

    async revise(id, request) {
      const { planId, proratedAt, key } = request;
      const subscription = await fetchSubscription(call, id);
      await dropChange(call, subscription);
      const update = (body: Stripe.SubscriptionUpdateParams) =>
        call((stripe, options) => stripe.subscriptions.update(id, body, options), key);

      if (proratedAt !== undefined) {
        const { pending_update: waits, latest_invoice: bill } = await update({
          ...prorated(subscription, planId, proratedAt),
          // By default the change would hold although its payment has failed.
          payment_behavior: 'pending_if_incomplete',
          expand: ['latest_invoice'],
        });
        const approvalUrl = waits && pageAt(expanded(bill)?.hosted_invoice_url);
        return { approvalUrl: approvalUrl ?? null };
      }
      if (subscription.status !== 'trialing')
        await atPeriodEnd(subscription, planId, request.cycle);
      else
        await update({
          items: itemsFor(subscription, planId),
          proration_behavior: 'none',
          trial_end: subscription.trial_end ?? undefined,
        });
      return { approvalUrl: null };
    },
  };
}
