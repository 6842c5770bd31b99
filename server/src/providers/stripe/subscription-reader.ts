import type Stripe from 'stripe';
import type { PaidBill, SubscriptionFacts } from '../../domain/subscription-facts';
import { unreadable } from './client';
import { expanded, idOf, pageAt, text, timeOf, toAddress } from './reader';

const FINALIZED_AFTER_S = 3600;

const NOT_BEGUN = {
  ...{ planId: null, hasStarted: false, startedAt: null, nextBillingAt: null },
  ...{ lastPaidAt: null, lastFailedAt: null, failedCycles: 0 },
};

/** A session that has made no subscription. */
export function readLink(session: Stripe.Checkout.Session): SubscriptionFacts {
  if (session.status === 'open')
    return { ...NOT_BEGUN, status: 'unapproved', openUntil: session.expires_at * 1000 };
  if (session.status === 'expired') return { ...NOT_BEGUN, status: 'expired' };
  throw unreadable(session);
}

export const hasEnded = ({ status }: Stripe.Subscription): boolean =>
  status === 'canceled' || status === 'incomplete_expired';

export function itemOf(subscription: Stripe.Subscription): Stripe.SubscriptionItem {
  const item = subscription.items?.data[0];
  if (!item) throw unreadable(subscription);
  return item;
}

/** The portal sets only `cancel_at`. One in a later period leaves renewals to come. */
export const isWindingDown = (subscription: Stripe.Subscription): boolean =>
  !hasEnded(subscription) &&
  (subscription.cancel_at_period_end ||
    (subscription.cancel_at ?? Infinity) <= itemOf(subscription).current_period_end);

/** The latest bill, if Stripe has yet to get its money. One for a change that waits on it is not owed. */
export function owedBill(subscription: Stripe.Subscription): Stripe.Invoice | undefined {
  const bill = expanded(subscription.latest_invoice);
  const isOwed = bill?.status === 'open' || bill?.status === 'draft';
  const isForChange = subscription.pending_update && bill?.billing_reason === 'subscription_update';
  return isOwed && !isForChange ? bill : undefined;
}

export const intentsOf = ({ payments }: Stripe.Invoice, status: 'open' | 'paid'): string[] =>
  (payments?.data ?? []).flatMap(
    (each) => (each.status === status && idOf(each.payment.payment_intent)) || [],
  );

function nextPlanOf(subscription: Stripe.Subscription): SubscriptionFacts['nextPlan'] {
  const asked = subscription.pending_update?.subscription_items?.[0]?.price.id;
  const approvalUrl = pageAt(expanded(subscription.latest_invoice)?.hosted_invoice_url);
  if (asked) return { planId: asked, approvalUrl };
  const { price, current_period_end: end } = itemOf(subscription);
  const phase = expanded(subscription.schedule)?.phases.find(({ start_date }) => start_date >= end);
  const planId = idOf(phase?.items[0]?.price);
  return phase && planId && planId !== price.id
    ? { planId, startsAt: phase.start_date * 1000 }
    : null;
}

function statusOf(subscription: Stripe.Subscription): SubscriptionFacts['status'] {
  if (hasEnded(subscription) || isWindingDown(subscription)) return 'cancelled';
  switch (subscription.status) {
    case 'trialing':
    case 'active':
    case 'past_due':
      return subscription.pause_collection ? 'suspended' : 'active';
    case 'unpaid':
    case 'paused':
      return 'suspended';
    case 'incomplete':
      return 'paying';
    default:
      throw unreadable(subscription);
  }
}

/** `intent` is the open one of its latest bill, with its latest charge. */
export function readSubscription(
  subscription: Stripe.Subscription,
  intent?: Stripe.PaymentIntent,
): SubscriptionFacts {
  const [item, status] = [itemOf(subscription), statusOf(subscription)];
  const [latest, owed] = [expanded(subscription.latest_invoice), owedBill(subscription)];
  const customer = expanded(subscription.customer) as Stripe.Customer | undefined;
  const isOver = hasEnded(subscription);
  const isStalled = subscription.status === 'unpaid' || subscription.status === 'paused';
  const isDraft = owed?.status === 'draft' && !isOver && status !== 'suspended';
  const isOnItsWay = intent?.status === 'processing' || intent?.status === 'succeeded';
  const needsBuyer = intent?.status === 'requires_action' || !!intent?.last_payment_error;
  const hasFailed =
    owed?.status === 'open' && !isOnItsWay && (needsBuyer || owed.attempt_count > 0);
  // A stalled one's later bills are never tried.
  const isToPay = !isOver && (hasFailed || (isStalled && owed?.status === 'open' && !isOnItsWay));
  const triedAt = expanded(intent?.latest_charge)?.created ?? owed?.status_transitions.finalized_at;
  const chargedAt = isDraft
    ? (owed.automatically_finalizes_at ?? owed.created + FINALIZED_AFTER_S)
    : owed?.next_payment_attempt;

  const facts: SubscriptionFacts = {
    status,
    id: subscription.id,
    customerId: idOf(subscription.customer),
    email: text(customer?.email) ?? undefined,
    reference: text(subscription.metadata?.subscriptionId) ?? undefined,
    planId: subscription.items.data.length === 1 ? item.price.id : null,
    hasStarted: true,
    startedAt: timeOf(subscription.start_date) ?? null,
    trialEndsAt: timeOf(subscription.trial_end),
    nextBillingAt: (chargedAt ?? item.current_period_end) * 1000,
    lastPaidAt: timeOf(latest?.status_transitions.paid_at) ?? null,
    lastFailedAt: (hasFailed && timeOf(triedAt)) || null,
    failedCycles: isStalled ? 1 : 0,
    openUntil: isWindingDown(subscription) ? item.current_period_end * 1000 : undefined,
    nextPlan: status === 'cancelled' ? null : nextPlanOf(subscription),
    payUrl: isToPay ? pageAt(owed?.hosted_invoice_url) : undefined,
    isBehind: hasFailed || subscription.status === 'past_due',
    isCollecting: isDraft || isOnItsWay,
    billsMark: [latest?.id, latest?.status, subscription.status].join(' '),
    shipTo: toAddress(customer?.shipping),
  };
  if (latest?.billing_reason !== 'subscription_create' || latest.status === 'paid') return facts;

  // With a bank debit it can be `active` before any money has come, and stay so when none does.
  const unpaid = { ...facts, hasStarted: false };
  const isDeclined = !owed || (hasFailed && intent?.status !== 'requires_action');
  if (!isDeclined) return { ...unpaid, status: status === 'cancelled' ? status : 'paying' };
  return {
    ...unpaid,
    status: 'declined',
    lastFailedAt: facts.lastFailedAt ?? latest.created * 1000,
    openUntil: isOver ? undefined : item.current_period_end * 1000,
  };
}

/** The line that buys time. Others credit an old plan, or catch up on one that was changed mid-period. */
function lineOf(lines: Stripe.InvoiceLineItem[]): Stripe.InvoiceLineItem | undefined {
  const buying = lines.filter(({ amount, parent, period }) => {
    const details = parent?.subscription_item_details;
    const isCredit = amount < 0 || details?.proration_details?.credited_items;
    return details && !isCredit && period.end > period.start;
  });
  return buying.sort((a, b) => a.period.start - b.period.start || a.amount - b.amount).at(-1);
}

/** Its `payments` must be expanded. One that has money and buys no time gets a period of no length. */
export function toPaidBill(bill: Stripe.Invoice, lines = bill.lines.data): PaidBill {
  const line = lineOf(lines);
  const at = (bill.status_transitions.paid_at ?? bill.created) * 1000;
  return {
    planId: idOf(line?.pricing?.price_details?.price) ?? null,
    from: timeOf(line?.period.start) ?? at,
    until: timeOf(line?.period.end) ?? at,
    at,
    isGift: line?.amount === 0,
    captureIds: intentsOf(bill, 'paid'),
    payer: {
      id: text(idOf(bill.customer)),
      name: text(bill.customer_name),
      email: text(bill.customer_email),
    },
    shipTo: toAddress(bill.shipping_details ?? bill.customer_shipping),
  };
}
