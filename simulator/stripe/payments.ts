import { z } from 'zod';
import { DAY } from '../clock';
import type { Route } from '../http';
import { isLive, type Call, type Sale, type StripeBooks } from './books';
import { invalid, missing, readParams } from './errors';
import { checkAmount, count, currency, expand, flag, intentFields, list, metadata } from './params';
import {
  addIntent,
  cancel,
  expire,
  intentView,
  saleOf,
  sessionView,
  take,
  type Tried,
} from './sales';

const { strictObject: fields } = z;

const sessionParams = fields({
  mode: z.literal('payment'),
  line_items: list(
    fields({
      quantity: count.pipe(z.number().min(1)),
      price_data: fields({
        currency,
        unit_amount: count,
        product_data: fields({ name: z.string().min(1) }),
      }),
    }),
  ),
  success_url: z.url(),
  cancel_url: z.url().nullable().default(null),
  client_reference_id: z.string().max(200).nullable().default(null),
  customer_email: z.email().nullable().default(null),
  metadata,
  payment_intent_data: fields(intentFields).prefault({}),
  adaptive_pricing: fields({ enabled: flag }).optional(),
  managed_payments: fields({ enabled: flag }).optional(),
  shipping_address_collection: fields({ allowed_countries: list(z.string().length(2)) }).optional(),
});

const intentParams = fields({
  ...intentFields,
  amount: count,
  currency,
  automatic_payment_methods: fields({ enabled: flag }),
});
const cancelParams = fields({
  expand,
  cancellation_reason: z
    .enum(['abandoned', 'duplicate', 'fraudulent', 'requested_by_customer'])
    .nullable()
    .default(null),
});

function addSale(books: StripeBooks, account: string, draft: Sale['draft']): Sale {
  checkAmount(draft.amount);
  const sale = { account, draft, lines: [], needsAddress: false, refunds: [], disputes: [] };
  books.sales.push(sale);
  return sale;
}

function createSession(books: StripeBooks, { account, params }: Call) {
  const {
    line_items: lines,
    payment_intent_data,
    adaptive_pricing,
    managed_payments,
    shipping_address_collection,
    ...given
  } = readParams(sessionParams, params);
  if (managed_payments?.enabled ?? books.accounts.get(account)?.managedPayments) {
    const problem = adaptive_pricing
      ? 'rules out adaptive_pricing'
      : 'needs a tax code on each line';
    throw invalid(
      `Managed Payments ${problem}. Send managed_payments[enabled]=false to do without it.`,
    );
  }
  const [code, other] = new Set(lines.map(({ price_data }) => price_data.currency));
  if (!code || other || lines.length > 100)
    throw invalid('A session has 1 to 100 lines, in one currency.');
  const amount = lines.reduce(
    (sum, { quantity, price_data }) => sum + quantity * price_data.unit_amount,
    0,
  );
  const sale = addSale(books, account, { ...payment_intent_data, amount, currency: code });
  const stamp = books.stamp(isLive(account) ? 'cs_live' : 'cs_test', sale);
  sale.lines = lines.map(
    ({ quantity, price_data }) => `${quantity} × ${price_data.product_data.name}`,
  );
  sale.needsAddress = shipping_address_collection !== undefined;
  return (sale.session = {
    ...stamp,
    ...given,
    object: 'checkout.session',
    amount_total: amount,
    collected_information: null,
    currency: code,
    customer_details: null,
    expires_at: stamp.created + DAY / 1000,
    livemode: isLive(account),
    payment_intent: null,
    payment_status: 'unpaid',
    status: 'open',
    url: `${books.url}/c/pay/${stamp.id}`,
  });
}

const unexpected = (status: string | undefined) =>
  invalid(`This PaymentIntent is ${status}.`, 'payment_intent_unexpected_state');

export function paymentRoutes(books: StripeBooks): Route<Call, unknown>[] {
  const find = (prefix: string, { account }: Call, id: string): Sale => {
    if (!id.startsWith(prefix)) throw missing(id);
    return saleOf(books, account, id);
  };
  const paths = ({ params }: Call) => readParams(fields({ expand }), params).expand;
  return [
    { method: 'POST', path: '/v1/checkout/sessions', handle: (call) => createSession(books, call) },
    {
      method: 'GET',
      path: '/v1/checkout/sessions/:id',
      handle: (call, id) => sessionView(find('cs', call, id), paths(call)),
    },
    {
      method: 'POST',
      path: '/v1/checkout/sessions/:id/expire',
      handle(call, id) {
        const sale = find('cs', call, id);
        expire(books, sale);
        return sale.session;
      },
    },
    {
      method: 'POST',
      path: '/v1/payment_intents',
      handle({ account, params }) {
        const { automatic_payment_methods, ...draft } = readParams(intentParams, params);
        return addIntent(books, addSale(books, account, draft));
      },
    },
    {
      method: 'GET',
      path: '/v1/payment_intents/:id',
      handle: (call, id) => intentView(find('pi', call, id), paths(call)),
    },
    {
      method: 'POST',
      path: '/v1/payment_intents/:id/capture',
      handle(call, id) {
        const given = readParams(
          fields({ expand, amount_to_capture: count.optional() }),
          call.params,
        );
        const sale = find('pi', call, id);
        if (sale.intent?.status !== 'requires_capture') throw unexpected(sale.intent?.status);
        if ((given.amount_to_capture ?? 0) > sale.intent.amount)
          throw invalid('That is more than is held.', 'amount_too_large');
        take(books, sale as Tried, given.amount_to_capture);
        return intentView(sale, given.expand);
      },
    },
    {
      method: 'POST',
      path: '/v1/payment_intents/:id/cancel',
      handle(call, id) {
        const given = readParams(cancelParams, call.params);
        const sale = find('pi', call, id);
        const { status } = sale.intent ?? {};
        // A session's PaymentIntent can be cancelled only while it holds money.
        if (status !== 'requires_capture' && (sale.session || status !== 'requires_payment_method'))
          throw unexpected(status);
        cancel(books, sale, given.cancellation_reason);
        return intentView(sale, given.expand);
      },
    },
  ];
}
