import { DAY } from '../clock';
import { isLive, newId, type Charge, type Intent, type Sale, type StripeBooks } from './books';
import { invalid, missing } from './errors';

const HOLD_LIFE = 7 * DAY;
export const BUYER: { name: string; email: string; country?: string } = {
  name: 'Test Buyer',
  email: 'buyer@example.com',
};

export const isOpen = ({ session, intent }: Sale): boolean =>
  session ? session.status === 'open' : intent?.status === 'requires_payment_method';

export function addIntent(books: StripeBooks, sale: Sale): Intent {
  const stamp = books.stamp('pi', sale);
  if (sale.session) sale.session.payment_intent = stamp.id;
  return (sale.intent = {
    ...stamp,
    ...sale.draft,
    object: 'payment_intent',
    amount_capturable: 0,
    amount_received: 0,
    automatic_payment_methods: sale.session ? null : { enabled: true },
    cancellation_reason: null,
    client_secret: newId(`${stamp.id}_secret`),
    last_payment_error: null,
    latest_charge: null,
    livemode: isLive(sale.account),
    status: 'requires_payment_method',
  });
}

/** A card's form asks for little more than the country. */
export const addressIn = (country?: string) =>
  country
    ? { country, line1: null, line2: null, city: null, state: null, postal_code: null }
    : null;

/** A sale whose buyer has made an attempt. */
export type Tried = Sale & { intent: Intent; charge: Charge };

export function attempt(
  books: StripeBooks,
  sale: Sale,
  { country, ...payer }: typeof BUYER,
): Tried {
  const intent = sale.intent ?? addIntent(books, sale);
  const charge: Charge = {
    ...books.stamp('ch', sale),
    object: 'charge',
    amount: intent.amount,
    amount_captured: 0,
    amount_refunded: 0,
    balance_transaction: null,
    billing_details: { ...payer, address: addressIn(country), phone: null, tax_id: null },
    captured: false,
    currency: intent.currency,
    disputed: false,
    metadata: intent.metadata,
    paid: false,
    payment_intent: intent.id,
    refunded: false,
    status: 'pending',
  };
  Object.assign(intent, { latest_charge: charge.id, last_payment_error: null });
  return Object.assign(sale, { intent, charge });
}

/** The fee is a made-up 3% plus 30. */
export function take(books: StripeBooks, sale: Tried, amount = sale.intent.amount): void {
  const { intent, charge, session } = sale;
  const fee = Math.min(Math.round(amount * 0.03) + 30, amount);
  sale.entry = books.enter(sale.account, 'charge', charge, amount, fee);
  Object.assign(charge, {
    status: 'succeeded',
    paid: true,
    captured: true,
    amount_captured: amount,
    balance_transaction: sale.entry.id,
  } satisfies Partial<Charge>);
  Object.assign(intent, {
    status: 'succeeded',
    amount_capturable: 0,
    amount_received: amount,
  } satisfies Partial<Intent>);
  if (session) session.payment_status = 'paid';
  books.announce(sale.account, 'payment_intent.succeeded', intent);
}

/** The attempt has succeeded: the money is taken, or held. */
export function succeed(books: StripeBooks, sale: Tried, amount?: number): void {
  const { intent, charge } = sale;
  if (intent.capture_method !== 'manual') return take(books, sale, amount);
  Object.assign(charge, { status: 'succeeded', paid: true } satisfies Partial<Charge>);
  Object.assign(intent, {
    status: 'requires_capture',
    amount_capturable: intent.amount,
  } satisfies Partial<Intent>);
  books.announce(sale.account, 'payment_intent.amount_capturable_updated', intent);
}

export function fail(books: StripeBooks, { account, intent, charge }: Tried): void {
  charge.status = 'failed';
  intent.status = 'requires_payment_method';
  intent.last_payment_error = {
    type: 'card_error',
    code: 'card_declined',
    decline_code: 'insufficient_funds',
  };
  books.announce(account, 'payment_intent.payment_failed', intent);
}

export function cancel(
  books: StripeBooks,
  { account, intent }: Sale,
  reason: Intent['cancellation_reason'],
): void {
  if (!intent) return;
  Object.assign(intent, {
    status: 'canceled',
    amount_capturable: 0,
    cancellation_reason: reason,
  } satisfies Partial<Intent>);
  books.announce(account, 'payment_intent.canceled', intent);
}

export function expire(books: StripeBooks, sale: Sale): void {
  const { session } = sale;
  if (session?.status !== 'open')
    throw invalid(`Only an open session can be expired. This one is ${session?.status}.`);
  Object.assign(session, { status: 'expired', url: null });
  cancel(books, sale, 'automatic');
  books.announce(sale.account, 'checkout.session.expired', session);
}

/** Ends the sessions and holds whose time is up. */
export function passTime(books: StripeBooks): void {
  for (const sale of books.sales) {
    const { session, intent, charge } = sale;
    if (session?.status === 'open' && books.seconds() >= session.expires_at) expire(books, sale);
    if (
      charge &&
      intent?.status === 'requires_capture' &&
      books.clock.now() >= charge.created * 1000 + HOLD_LIFE
    )
      cancel(books, sale, 'expired');
  }
}

export function saleOf(books: StripeBooks, account: string, id: string): Sale {
  const sale = books.index.get(id);
  if (sale?.account !== account) throw missing(id);
  return sale;
}

export const listOf = <Item>(newestFirst: Item[], url: string, limit = 10) => ({
  object: 'list' as const,
  data: newestFirst.slice(0, limit),
  has_more: newestFirst.length > limit,
  url,
});

/** The paths of `expand` that go on below a field; nothing when the field stays an id. */
export function below(paths: string[], field: string): string[] | undefined {
  const own = paths.filter((path) => path === field || path.startsWith(`${field}.`));
  return own.length ? own.map((path) => path.slice(field.length + 1)) : undefined;
}

export function intentView(
  { intent, charge, entry, refunds }: Sale,
  paths: string[],
): object | undefined {
  const inner = below(paths, 'latest_charge');
  if (!inner || !charge) return intent;
  const latest_charge = {
    ...charge,
    ...(inner.includes('balance_transaction') && entry && { balance_transaction: entry }),
    ...(inner.includes('refunds') && {
      refunds: listOf(refunds.toReversed(), `/v1/charges/${charge.id}/refunds`),
    }),
  };
  return { ...intent, latest_charge };
}

export function sessionView(sale: Sale, paths: string[]): object | undefined {
  const inner = below(paths, 'payment_intent');
  return inner && sale.intent
    ? { ...sale.session, payment_intent: intentView(sale, inner) }
    : sale.session;
}
