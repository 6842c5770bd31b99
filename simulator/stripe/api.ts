import { DAY } from '../clock';
import { findRoute, orRefusal, type Reply, type Request } from '../http';
import { denial, unknownKey } from './accounts';
import { balanceRoutes } from './balance';
import { billRoutes } from './billing/bill-routes';
import { catalogRoutes } from './billing/catalog';
import { withSubscriptionMode } from './billing/links';
import { scheduleRoutes } from './billing/schedules';
import { subscriptionRoutes } from './billing/subscriptions';
import { newId, type StripeBooks } from './books';
import { stripeError } from './errors';
import { readForm } from './params';
import { paymentRoutes } from './payments';
import { refundRoutes } from './refunds';
import { webhookRoutes } from './webhooks';

export const isForStripe = ({ path }: Pick<Request, 'path'>): boolean =>
  /^\/v1\/(balance(_transactions)?|checkout\/sessions|payment_intents|refunds|disputes|webhook_endpoints|customers|products|prices|coupons|subscriptions|subscription_schedules|invoices|invoice_payments|billing_portal)(\/|$)/.test(
    path,
  );

/** Gives the answer to store for a call's idempotency key. It may `act` on the call first, or not. */
type Mishap = (act: () => Reply) => Reply;

/** `keys` are the secret keys that it accepts; without them, any that looks like one. */
export function createStripeApi(books: StripeBooks, keys?: string[]) {
  const routes = [
    ...withSubscriptionMode(books, paymentRoutes(books)),
    ...[balanceRoutes, refundRoutes, webhookRoutes].flatMap((make) => make(books)),
    ...[catalogRoutes, subscriptionRoutes, scheduleRoutes, billRoutes].flatMap((make) =>
      make(books),
    ),
  ];

  function answer(request: Request, mishap: Mishap): Reply {
    const { method, path, query, headers, text } = request;
    const account = /^Bearer ([sr]k_(?:test|live)_\w+)$/.exec(headers.authorization ?? '')?.[1];
    if (!account || (keys && !keys.includes(account))) return unknownKey(account);
    const known = books.accounts.get(account);
    const denied = known && denial(known, request);
    if (denied) return denied;
    const route = findRoute(routes, request);
    if (!route) return stripeError(404, `The simulator has no ${method} ${path}.`);
    const params = readForm(method === 'POST' ? new URLSearchParams(text) : query);
    const act = () =>
      orRefusal(() => ({ status: 200, body: structuredClone(route({ account, params })) }));

    const key = method === 'POST' && headers['idempotency-key'];
    if (!key) return mishap(act);
    // For a day, a key gives its first answer as it was then, also when that was an error.
    const [name, asked] = [`${account} ${String(key)}`, `${path} ${text}`];
    const earlier = books.replays.get(name);
    if (earlier && books.clock.now() < earlier.until) {
      if (earlier.request === asked)
        return {
          ...earlier.reply,
          headers: { ...earlier.reply.headers, 'Idempotent-Replayed': 'true' },
        };
      return {
        status: 400,
        body: {
          error: { type: 'idempotency_error', message: 'This key was used with other parameters.' },
        },
      };
    }
    const reply = mishap(act);
    books.replays.set(name, { until: books.clock.now() + DAY, request: asked, reply });
    return reply;
  }

  return (request: Request, mishap: Mishap = (act) => act()): Reply => {
    const reply = answer(request, mishap);
    return { ...reply, headers: { 'Request-Id': newId('req'), ...reply.headers } };
  };
}
