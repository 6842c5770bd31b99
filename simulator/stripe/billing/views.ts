// The objects of Stripe Billing, as its API and its events show them.
import { isLive, type StripeBooks } from '../books';
import { below, listOf } from '../sales';
import type { Bill, Customer, Line, Member, Price, Product, Schedule } from './records';

type View = { id: string } & Record<string, unknown>;

const head = (object: string, { id, created, account }: Omit<Product, 'name'>) => ({
  id,
  object,
  created,
  livemode: isLive(account),
});

export function customerView(customer: Customer): View {
  const { id, email, metadata, shipping, balance, isDeleted } = customer;
  return isDeleted
    ? { id, object: 'customer', deleted: true }
    : { ...head('customer', customer), email, metadata, shipping, balance };
}

export const productView = (product: Product) => ({
  ...head('product', product),
  name: product.name,
  active: true,
});

export const priceView = (price: Price, withProduct = false): View => ({
  ...head('price', price),
  active: price.active,
  currency: price.currency,
  nickname: price.nickname,
  product: withProduct ? productView(price.product) : price.product.id,
  recurring: { interval: price.interval, interval_count: price.count, usage_type: 'licensed' },
  tax_behavior: 'unspecified',
  type: 'recurring',
  unit_amount: price.amount,
});

function lineView({ amount, price, start, end, kind }: Line, { id, member }: Bill, index: number) {
  const credited_items = kind === 'credit' ? { invoice: id, invoice_line_items: [] } : null;
  return {
    id: `il_${id.slice(3)}${index}`,
    object: 'line_item',
    amount,
    currency: price.currency,
    parent: {
      type: 'subscription_item_details',
      subscription_item_details: {
        proration: kind === 'credit' || kind === 'rest',
        proration_details: { credited_items },
        subscription: member.id,
        subscription_item: member.itemId,
      },
    },
    period: { start, end },
    pricing: {
      type: 'price_details',
      price_details: { price: price.id, product: price.product.id },
    },
    quantity: 1,
  };
}

export function paymentView(bill: Bill, invoice: unknown = bill.id) {
  const isPaid = bill.status === 'paid' && bill.intentId;
  return {
    ...head('invoice_payment', { ...bill, id: `inpay_${bill.id.slice(3)}` }),
    amount_paid: isPaid ? bill.due : null,
    amount_requested: bill.due,
    currency: bill.member.price.currency,
    invoice,
    payment: { type: 'payment_intent', payment_intent: bill.intentId },
    status: isPaid ? 'paid' : bill.status === 'open' ? 'open' : 'canceled',
  };
}

export function billView(books: StripeBooks, bill: Bill, paths: string[] = []): View {
  const { id, status, member, due, nextAt } = bill;
  const isWaitingForBank = books.index.get(bill.intentId ?? '')?.intent?.status === 'processing';
  const lines = bill.lines.map((line, index) => lineView(line, bill, index));
  return {
    ...head('invoice', bill),
    amount_due: due,
    amount_paid: status === 'paid' && bill.intentId ? due : 0,
    attempt_count: bill.attempts,
    automatically_finalizes_at: status === 'draft' ? nextAt : null,
    billing_reason: bill.reason,
    currency: member.price.currency,
    customer: member.customer.id,
    customer_email: member.customer.email,
    customer_name: null,
    customer_shipping: member.customer.shipping,
    hosted_invoice_url: status === 'draft' ? null : `${books.url}/i/${id}`,
    lines: listOf(lines, `/v1/invoices/${id}/lines`),
    next_payment_attempt: isWaitingForBank ? null : nextAt,
    parent: {
      type: 'subscription_details',
      subscription_details: { metadata: member.metadata, subscription: member.id },
    },
    ...(paths.includes('payments') && {
      payments: listOf(bill.intentId ? [paymentView(bill)] : [], '/v1/invoices/payments'),
    }),
    shipping_details: null,
    status,
    status_transitions: { finalized_at: bill.finalizedAt, paid_at: bill.paidAt },
    total: bill.lines.reduce((sum, { amount }) => sum + amount, 0),
  };
}

export const scheduleView = (schedule: Schedule) => ({
  ...head('subscription_schedule', schedule),
  end_behavior: 'release',
  phases: schedule.phases.map(({ price, start, end }) => ({
    items: [{ price: price.id, quantity: 1 }],
    start_date: start,
    end_date: end,
  })),
  status: schedule.isReleased ? 'released' : 'active',
  subscription: schedule.isReleased ? null : schedule.member.id,
});

const itemView = (member: Member, price: Price) => ({
  id: member.itemId,
  object: 'subscription_item',
  current_period_start: member.period.start,
  current_period_end: member.period.end,
  price: priceView(price),
  quantity: 1,
});

export function memberView(books: StripeBooks, member: Member, paths: string[] = []): View {
  const { id, customer, schedule, pending } = member;
  const [latest, inner] = [member.bills.at(-1), below(paths, 'latest_invoice')];
  return {
    ...head('subscription', member),
    billing_cycle_anchor: member.anchor,
    cancel_at: member.cancelAt,
    cancel_at_period_end: member.isFlaggedToCancel,
    customer: paths.includes('customer') ? customerView(customer) : customer.id,
    default_tax_rates: [],
    discounts: [],
    ended_at: member.endedAt,
    items: listOf([itemView(member, member.price)], `/v1/subscription_items?subscription=${id}`),
    latest_invoice: (latest && inner ? billView(books, latest, inner) : latest?.id) ?? null,
    metadata: member.metadata,
    pause_collection: member.isPaused ? { behavior: 'void', resumes_at: null } : null,
    pending_update: pending && {
      expires_at: pending.expiresAt,
      subscription_items: [itemView(member, pending.price)],
    },
    schedule: schedule && (paths.includes('schedule') ? scheduleView(schedule) : schedule.id),
    start_date: member.created,
    status: member.status,
    trial_end: member.trialEnd,
  };
}
