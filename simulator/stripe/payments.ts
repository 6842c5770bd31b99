import { z } from 'zod';
import { DAY } from '../clock';
import type { Route } from '../http';
import { isLive, type Call, type Sale, type Session, type StripeBooks } from './books';
import { invalid, missing, readParams } from './errors';
import {
  checkAmount,
  count,
  currency,
  expand,
  flag,
  intentFields,
  list,
  locale,
  metadata,
} from './params';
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

/** What sessions of every mode take. */
export const sessionFields = {
  success_url: z.url(),
  cancel_url: z.url().nullable().default(null),
  client_reference_id: z.string().max(200).nullable().default(null),
  metadata,
  locale: locale.optional(),
  adaptive_pricing: fields({ enabled: flag }).optional(),
  managed_payments: fields({ enabled: flag }).optional(),
  shipping_address_collection: fields({ allowed_countries: list(z.string().length(2)) }).optional(),
};

export function refuseManaged(
  books: StripeBooks,
  account: string,
  given: Partial<Record<'adaptive_pricing' | 'managed_payments', { enabled: boolean }>>,
): void {
  if (!(given.managed_payments?.enabled ?? books.accounts.get(account)?.managedPayments)) return;
  const problem = given.adaptive_pricing
    ? 'rules out adaptive_pricing'
    : 'needs a tax code on each line';
  throw invalid(
    `Managed Payments ${problem}. Send managed_payments[enabled]=false to do without it.`,
  );
}

/** The fields of a session that nobody has opened yet. */
export function freshSession(books: StripeBooks, account: string, sale?: Sale) {
  const stamp = books.stamp(isLive(account) ? 'cs_live' : 'cs_test', sale);
  return {
    ...stamp,
    object: 'checkout.session',
    collected_information: null,
    customer_details: null,
    expires_at: stamp.created + DAY / 1000,
    livemode: isLive(account),
    payment_intent: null,
    payment_status: 'unpaid',
    status: 'open',
    url: `${books.url}/c/pay/${stamp.id}`,
  } satisfies Partial<Session>;
}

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
  ...sessionFields,
  customer_email: z.email().nullable().default(null),
  payment_intent_data: fields(intentFields).prefault({}),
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

export function addSale(books: StripeBooks, account: string, draft: Sale['draft']): Sale {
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
  refuseManaged(books, account, { adaptive_pricing, managed_payments });
  const [code, other] = new Set(lines.map(({ price_data }) => price_data.currency));
  if (!code || other || lines.length > 100)
    throw invalid('A session has 1 to 100 lines, in one currency.');
  const amount = lines.reduce(
    (sum, { quantity, price_data }) => sum + quantity * price_data.unit_amount,
    0,
  );
  checkAmount(amount);
  const sale = addSale(books, account, { ...payment_intent_data, amount, currency: code });
  sale.lines = lines.map(
    ({ quantity, price_data }) => `${quantity} × ${price_data.product_data.name}`,
  );
  sale.needsAddress = shipping_address_collection !== undefined;
  return (sale.session = {
    ...freshSession(books, account, sale),
    ...given,
    amount_total: amount,
    currency: code,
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
        checkAmount(draft.amount);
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
