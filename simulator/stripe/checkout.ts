import { choices, escape, page } from '../html';
import { badControl, type Reply, type Request, type Route } from '../http';
import type { Sale, Session, StripeBooks } from './books';
import { addressIn, attempt, BUYER, fail, isOpen, succeed, type Tried } from './sales';

const WHOLE = /^(bif|clp|djf|gnf|jpy|kmf|krw|mga|pyg|rwf|vnd|vuv|xaf|xof|xpf)$/;
const THOUSANDTHS = /^(bhd|jod|kwd|omr|tnd)$/;
const digitsOf = (currency: string): number =>
  WHOLE.test(currency) ? 0 : THOUSANDTHS.test(currency) ? 3 : 2;

/** A decimal amount in Stripe's unit for the currency. */
export const toUnits = (decimal: string, currency: string): number =>
  Math.round(Number(decimal) * 10 ** digitsOf(currency));

export const showAmount = (amount: number, currency: string): string =>
  `${(amount / 10 ** digitsOf(currency)).toFixed(digitsOf(currency))} ${escape(currency.toUpperCase())}`;

export const ADDRESS = {
  line1: '1 Main St',
  line2: null,
  city: 'San Jose',
  state: 'CA',
  postal_code: '95131',
  country: 'US',
};

function complete(
  books: StripeBooks,
  { session, account, needsAddress }: Sale,
  { country, ...payer }: typeof BUYER,
): void {
  if (!session) return;
  const names = { business_name: null, individual_name: null };
  Object.assign(session, {
    status: 'complete',
    url: null,
    customer_details: {
      ...payer,
      ...names,
      address: addressIn(country),
      phone: null,
      tax_exempt: 'none',
      tax_ids: [],
    },
    collected_information: {
      ...names,
      shipping_details: needsAddress
        ? { name: payer.name, address: { ...ADDRESS, country: country ?? ADDRESS.country } }
        : null,
    },
  } satisfies Partial<Session>);
  books.announce(account, 'checkout.session.completed', session);
}

/** A delayed method, such as a bank debit, comes to its end. */
export function endDelay(books: StripeBooks, sale: Sale, accept: boolean): void {
  if (sale.intent?.status !== 'processing') throw badControl('This payment is not pending.', 409);
  (accept ? succeed : fail)(books, sale as Tried);
  if (sale.session)
    books.announce(
      sale.account,
      `checkout.session.async_payment_${accept ? 'succeeded' : 'failed'}`,
      sale.session,
    );
}

interface Decision {
  choice: string;
  payer?: Partial<typeof BUYER>;
  /** Makes the payment take another amount than its own. */
  amount?: string;
}

/** Does what the buyer chose, and gives the address that their browser is at next. */
export function payByCard(
  books: StripeBooks,
  sale: Sale,
  { choice, payer: given, amount }: Decision,
): string | null {
  const { session, account, draft } = sale;
  if (choice === 'cancel') return session?.cancel_url ?? null;
  const success = session?.success_url?.replace('{CHECKOUT_SESSION_ID}', session.id) ?? null;
  if (session?.status === 'complete') return success;
  if (!isOpen(sale)) throw badControl('This can no longer be paid.', 409);

  const payer = {
    name: given?.name ?? BUYER.name,
    email: given?.email ?? session?.customer_email ?? BUYER.email,
    country: given?.country,
  };
  const tried = attempt(books, sale, payer);
  if (choice === 'approve')
    succeed(books, tried, amount ? toUnits(amount, draft.currency) : undefined);
  else if (choice === 'pend' || choice === 'deny') {
    tried.intent.status = 'processing';
    books.announce(account, 'payment_intent.processing', tried.intent);
  } else {
    fail(books, tried);
    return session?.url ?? null;
  }
  complete(books, sale, payer);
  if (choice === 'deny') endDelay(books, sale, false);
  return success;
}

function checkoutPage(sale: Sale): Reply {
  const { amount, currency } = sale.draft;

  const summary = `<p>Pay by card</p><h1>${showAmount(amount, currency)}</h1>
<p>${sale.lines.map(escape).join('<br>')}</p>`;
  if (!isOpen(sale))
    return page(
      200,
      'Finished',
      `${summary}<p>This checkout is ${sale.session?.status}, and cannot be paid.</p>`,
    );
  const notice = sale.intent?.last_payment_error
    ? '<p role="alert">The card was declined. Try another.</p>'
    : '';
  const form = choices([
    ['approve', 'Pay', 'The payment completes.'],
    ['pend', 'Pay by bank debit', 'The payment stays pending.'],
    ['decline', 'Decline the card', 'You stay here, and can try again.'],
    ['cancel', 'Cancel', 'Go back without paying.'],
  ]);
  return page(200, 'Pay by card', summary + notice + form);
}

/** `other` serves the sessions that are no single payment. */
export function checkoutPages(
  books: StripeBooks,
  other: (request: Request, id: string) => Reply | undefined,
): Route<Request>[] {
  function handle(request: Request, id: string): Reply {
    const [{ method, text }, sale] = [request, books.index.get(id)];
    if (sale?.session?.id !== id)
      return other(request, id) ?? page(404, 'No checkout', '<p>There is no such checkout.</p>');
    const choice = method === 'POST' && isOpen(sale) && new URLSearchParams(text).get('choice');
    const location = choice && payByCard(books, sale, { choice });
    return location ? { status: 303, headers: { Location: location } } : checkoutPage(sale);
  }
  return ['GET', 'POST'].map((method) => ({ method, path: '/c/pay/:id', handle }));
}
