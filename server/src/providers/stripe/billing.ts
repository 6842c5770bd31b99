import type Stripe from 'stripe';
import type { SubscriptionFacts } from '../../domain/subscription-facts';
import { looseId } from '../lenient';
import { ProviderError, type Billing } from '../provider';
import { create, orMissing, unreadable, type Client } from './client';
import { customers } from './customers';
import { isSession, LISTED_AT_MOST } from './lookup';
import { addressesIn, AS_PRICED, toLocale } from './order-body';
import { dropChange, fetchSubscription, planChanges } from './plan-changes';
import { plans } from './plans';
import { expanded, idOf, pageAt } from './reader';
import {
  hasEnded,
  intentsOf,
  isWindingDown,
  itemOf,
  owedBill,
  readLink,
  readSubscription,
  toPaidBill,
} from './subscription-reader';

const LISTED_AT_ONCE = 20;

function sessionBody(
  request: Parameters<Billing['subscribe']>[0],
): Stripe.Checkout.SessionCreateParams {
  const { recordId, planId, customerId, couponId, startsAt, trialDays, needsShipping } = request;
  const metadata = { subscriptionId: recordId };
  return {
    mode: 'subscription',
    customer: customerId ?? undefined,
    client_reference_id: recordId,
    line_items: [{ price: planId, quantity: 1 }],
    discounts: couponId ? [{ coupon: couponId }] : undefined,
    locale: toLocale(request.locale),
    metadata,
    subscription_data: {
      metadata,
      // Waiting for the end of paid time is a trial to Stripe.
      trial_end: startsAt === null ? undefined : Math.floor(startsAt / 1000),
      trial_period_days: trialDays || undefined,
    },
    ...AS_PRICED,
    ...(needsShipping && {
      shipping_address_collection: addressesIn(request.shipsTo),
      customer_update: { shipping: 'auto' },
    }),
    success_url: `${request.returnUrl}?approval=${recordId}`,
    cancel_url: `${request.cancelUrl}?approval=${recordId}`,
  };
}

export function billing(call: Client): Billing {
  const update = (id: string, body: Stripe.SubscriptionUpdateParams) =>
    call((stripe) => stripe.subscriptions.update(id, body));

  const openBills = (subscription: string) =>
    call((stripe) =>
      stripe.invoices
        .list({ subscription, status: 'open', limit: 100 })
        .autoPagingToArray(LISTED_AT_MOST),
    );

  async function factsOf(id: string): Promise<SubscriptionFacts> {
    if (isSession(id)) {
      const session = await call((stripe) => stripe.checkout.sessions.retrieve(id));
      const made = idOf(session.subscription);
      return made ? factsOf(made) : readLink(session);
    }
    const subscription = await fetchSubscription(call, id);
    const bill = expanded(subscription.latest_invoice);
    const [intentId] = bill?.status === 'open' ? intentsOf(bill, 'open') : [];
    const expand = ['latest_charge'];
    const facts = readSubscription(
      subscription,
      intentId
        ? await call((stripe) => stripe.paymentIntents.retrieve(intentId, { expand }))
        : undefined,
    );
    const isRunning = facts.status === 'active' || facts.status === 'paying';
    return isRunning ? facts : { ...facts, hasOpenBills: (await openBills(id)).length > 0 };
  }

  /** False when it is refused, as when the buyer or an earlier try came first. The next read tells. */
  const isTaken = (request: Promise<unknown>): Promise<boolean> =>
    request.then(
      () => true,
      (error: unknown) => {
        if (error instanceof ProviderError && error.facts.definite && !error.isDenial) return false;
        throw error;
      },
    );

  const endNow = async ({ id }: Stripe.Subscription): Promise<void> =>
    void (await orMissing(call((stripe) => stripe.subscriptions.cancel(id))));

  return {
    ...plans(call),
    ...customers(call),
    ...planChanges(call),
    read: (id) => orMissing(factsOf(id)),

    async listRunning(from) {
      const query = { limit: LISTED_AT_ONCE, starting_after: from };
      const { data, has_more } = await call((stripe) => stripe.subscriptions.list(query));
      return { ids: data.map(({ id }) => id), next: has_more ? data.at(-1)?.id : undefined };
    },

    async subscribe(request) {
      const session = await create(
        call,
        request.recordId,
        sessionBody(request),
        (stripe, body, options) => stripe.checkout.sessions.create(body, options),
      );
      const [{ id, expires_at }, approvalUrl] = [session, pageAt(session.url)];
      if (!id || !approvalUrl) throw unreadable(session);
      return { id, approvalUrl, approvalToken: request.recordId, openUntil: expires_at * 1000 };
    },

    async bills(id, from) {
      const query: Stripe.InvoiceListParams = {
        ...{ subscription: id, status: 'paid', limit: 100, expand: ['data.payments'] },
        created: { gte: Math.max(Math.floor(from / 1000), 0) },
      };
      const listed = await call((stripe) =>
        stripe.invoices.list(query).autoPagingToArray(LISTED_AT_MOST),
      );
      const bills = [];
      for (const bill of listed.reverse()) {
        const all = (stripe: Stripe) =>
          stripe.invoices.listLineItems(bill.id, { limit: 100 }).autoPagingToArray(LISTED_AT_MOST);
        bills.push(toPaidBill(bill, bill.lines.has_more ? await call(all) : undefined));
      }
      return bills;
    },

    async ownerOf(captureId) {
      if (!captureId.startsWith('pi_')) return undefined;
      const payment = { type: 'payment_intent', payment_intent: captureId } as const;
      const found = await orMissing(
        call((stripe) => stripe.invoicePayments.list({ payment, expand: ['data.invoice'] })),
      );
      const bill = expanded(found?.data[0]?.invoice) as Stripe.Invoice | undefined;
      const { subscription, metadata } = bill?.parent?.subscription_details ?? {};
      const id = idOf(subscription);
      return id ? { id, recordId: looseId.parse(metadata?.subscriptionId) } : undefined;
    },

    async cancel(id) {
      const subscription = await fetchSubscription(call, id);
      if (hasEnded(subscription)) return;
      // Only one that owes nothing can run out, and so be undone.
      const bill = expanded(subscription.latest_invoice);
      const isPaidUp =
        ['active', 'trialing'].includes(subscription.status) &&
        (bill?.status !== 'void' || bill.billing_reason === 'subscription_update') &&
        !owedBill(subscription);
      if (!(await isTaken(dropChange(call, subscription))) || !isPaidUp)
        return endNow(subscription);
      // The period may have ended in between, and its renewal would then be charged.
      const latest = await update(id, { cancel_at_period_end: true });
      if (itemOf(latest).current_period_end > itemOf(subscription).current_period_end)
        await endNow(subscription);
    },

    async close(id) {
      if (isSession(id))
        return void (await isTaken(call((stripe) => stripe.checkout.sessions.expire(id))));
      const subscription = await fetchSubscription(call, id);
      if (isWindingDown(subscription)) await endNow(subscription);
    },

    async reactivate(id) {
      const { cancel_at_period_end: isFlagged } = await fetchSubscription(call, id);
      await update(id, isFlagged ? { cancel_at_period_end: false } : { cancel_at: '' });
    },

    // Stripe goes on trying an open bill during a pause, and anyone can pay one after the end.
    async dropBills(id) {
      for (const bill of await openBills(id))
        await isTaken(call((stripe) => stripe.invoices.voidInvoice(bill.id)));
    },

    suspend: async (id) => void (await update(id, { pause_collection: { behavior: 'void' } })),
    resume: async (id) => void (await update(id, { pause_collection: '' })),
  };
}
