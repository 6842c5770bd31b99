import { DAY, later, timestamp } from '../clock';
import type { Amount } from './amounts';
import type { Books, Plan, Subscription } from './books';
import { addOutsidePayment, BUYER } from './captures';
import { link, shippingView } from './order-view';

const RETRY_AFTER = 5 * DAY;
const RETRIES = 2;

type Cycle = Plan['request']['billing_cycles'][number];

const isFree = ({ pricing_scheme }: Cycle): boolean => !Number(pricing_scheme?.fixed_price.value);

/** A trial with a price is taken for one regular period at that price. */
const cycleOf = ({ request }: Plan, type: Cycle['tenure_type'] | 'PAID_TRIAL') =>
  request.billing_cycles.find(
    (cycle) =>
      (cycle.tenure_type === 'TRIAL' && !isFree(cycle) ? 'PAID_TRIAL' : cycle.tenure_type) === type,
  );

export const priceOf = (plan: Plan): Amount =>
  cycleOf(plan, 'REGULAR')?.pricing_scheme?.fixed_price ?? { currency_code: 'USD', value: '1.00' };

function after(from: number, cycle: Cycle | undefined, periods: number): number {
  if (!cycle) return from;
  const { interval_unit: unit, interval_count } = cycle.frequency;
  return later(from, unit.toLowerCase(), interval_count * periods);
}

export const dueOf = ({ anchor, plan, cycles }: Subscription): number =>
  after(anchor, cycleOf(plan, 'REGULAR'), cycles);

export function subscriptionView(books: Books, subscription: Subscription) {
  const { id, status, plan, customId, startsAt, charges, failure, failedCycles, token } =
    subscription;
  const last = charges.at(-1);
  const amount = priceOf(plan);
  const { misreportsBilling, activatedAt = 0, context } = subscription;
  const nextBillingAt = misreportsBilling ? activatedAt + 1000 : dueOf(subscription);
  const payer = status === 'APPROVAL_PENDING' ? undefined : BUYER;
  return {
    id,
    status,
    plan_id: plan.id,
    custom_id: customId,
    start_time: timestamp(startsAt),
    subscriber: payer && {
      payer_id: payer.id,
      email_address: payer.email,
      shipping_address: shippingView(payer, context.shipping_preference),
    },
    billing_info: subscription.anchor
      ? {
          outstanding_balance: { ...amount, value: '0' },
          failed_payments_count: failedCycles,
          next_billing_time: status === 'ACTIVE' ? timestamp(nextBillingAt) : undefined,
          last_payment: last && { amount: last.amount, time: timestamp(last.createdAt) },
          last_failed_payment: failure && { amount, time: timestamp(failure.at) },
        }
      : undefined,
    links: [
      link(books, 'self', `/v1/billing/subscriptions/${id}`),
      ...(status === 'APPROVAL_PENDING'
        ? [link(books, 'approve', `/webapps/billing/subscriptions?ba_token=${token}`)]
        : []),
    ],
  };
}

export const announceSubscription = (
  books: Books,
  subscription: Subscription,
  what: string,
): void =>
  books.announce(
    subscription.account,
    `BILLING.SUBSCRIPTION.${what}`,
    'subscription',
    subscriptionView(books, subscription),
  );

export function setStatus(
  books: Books,
  subscription: Subscription,
  status: 'ACTIVE' | 'SUSPENDED' | 'CANCELLED',
): void {
  subscription.status = status;
  announceSubscription(books, subscription, status === 'ACTIVE' ? 'ACTIVATED' : status);
}

function charge(books: Books, subscription: Subscription, at: number): void {
  const { account, id: billing_agreement_id } = subscription;
  const sale = (id: string, { value: total, currency_code: currency }: Amount) => ({
    id,
    state: 'completed',
    amount: { total, currency },
  });
  const cheaper =
    subscription.cycles === 0
      ? cycleOf(subscription.plan, 'PAID_TRIAL')?.pricing_scheme?.fixed_price
      : undefined;
  const { capture } = addOutsidePayment(books, account, cheaper ?? priceOf(subscription.plan), {
    customId: subscription.customId,
    onRefund: ({ id }, refund) =>
      refund.isReversal
        ? books.announce(
            account,
            'PAYMENT.SALE.REVERSED',
            'sale',
            sale(books.forms.reversalId === 'sale' ? id : refund.id, refund.amount),
          )
        : books.announce(account, 'PAYMENT.SALE.REFUNDED', 'sale', {
            ...sale(refund.id, refund.amount),
            sale_id: id,
          }),
  });
  Object.assign(capture, { createdAt: at, shownAs: subscription.chargesShownAs });
  const from = dueOf(subscription);
  Object.assign(subscription, { cycles: subscription.cycles + 1, tries: 0, failedCycles: 0 });
  subscription.charges.push(capture);
  subscription.periods.push({
    planId: subscription.plan.id,
    captureId: capture.id,
    from,
    until: dueOf(subscription),
  });
  books.announce(account, 'PAYMENT.SALE.COMPLETED', 'sale', {
    ...sale(capture.id, capture.amount),
    billing_agreement_id,
  });
}

export function hasFailedTooOften({ plan, failedCycles }: Subscription): boolean {
  const threshold = plan.request.payment_preferences.payment_failure_threshold;
  return !!threshold && failedCycles >= threshold;
}

/** A charge is tried three times, five days apart. Only then does its cycle count as failed. */
function fail(books: Books, subscription: Subscription, at: number): void {
  subscription.failure = { at };
  if (++subscription.tries > RETRIES) {
    Object.assign(subscription, {
      cycles: subscription.cycles + 1,
      tries: 0,
      failedCycles: subscription.failedCycles + 1,
    });
  }
  announceSubscription(books, subscription, 'PAYMENT.FAILED');
  if (hasFailedTooOften(subscription)) setStatus(books, subscription, 'SUSPENDED');
}

/** Makes every charge that has fallen due. */
export function bill(books: Books, subscription: Subscription): void {
  while (subscription.status === 'ACTIVE') {
    const at = dueOf(subscription) + subscription.tries * RETRY_AFTER;
    if (at > books.clock.now()) return;
    (subscription.isFailing ? fail : charge)(books, subscription, at);
  }
}

export function activate(books: Books, subscription: Subscription): void {
  const now = books.clock.now();
  if (subscription.anchor) {
    // What fell due during a suspension is skipped.
    Object.assign(subscription, { tries: 0, failedCycles: 0 });
    while (dueOf(subscription) < now) subscription.cycles += 1;
  } else {
    const trial = cycleOf(subscription.plan, 'TRIAL');
    subscription.startsAt = Math.max(subscription.startsAt, now - (now % 1000));
    subscription.anchor = after(subscription.startsAt, trial, trial?.total_cycles ?? 0);
    subscription.activatedAt = now;
    const { plan, startsAt: from, anchor: until } = subscription;
    if (trial) subscription.periods.push({ planId: plan.id, from, until });
  }
  setStatus(books, subscription, 'ACTIVE');
  bill(books, subscription);
}

/** The new plan is billed from the next date on, with nothing prorated. */
export function changePlan(books: Books, subscription: Subscription, plan: Plan): void {
  Object.assign(subscription, {
    anchor: dueOf(subscription),
    cycles: 0,
    plan,
    nextPlan: undefined,
  });
  announceSubscription(books, subscription, 'UPDATED');
}
