import type { RequestListener } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';

import { controlRoutes, type Controls } from './controls';
import type { Fault } from './faults';
import { page } from './html';
import {
  findRoute,
  readRequest,
  Refusal,
  sendReply,
  type Exchange,
  type Reply,
  type Request,
} from './http';
import { createPayPalApi } from './paypal/api';
import { approvalRoutes } from './paypal/approval';
import { errorReply } from './paypal/errors';
import { invoicePages } from './paypal/invoices';
import { subscriptionPages } from './paypal/subscriptions';
import { createStripeApi, isForStripe } from './stripe/api';
import { billingPages, linkPage } from './stripe/billing/pages';
import { checkoutPages } from './stripe/checkout';
import { stripeError } from './stripe/errors';
import type { World } from './world';

const EXCHANGES_KEPT = 20_000;

function faultReply({ status, issue, body, headers }: Fault, request: Request): Reply | undefined {
  if (!status) return undefined;
  if (body !== undefined) return { status, body, headers };
  const usual = isForStripe(request)
    ? stripeError(status, 'The simulator was told to fail.', issue)
    : errorReply(status, issue ? { issue } : undefined);
  return { ...usual, headers: { ...usual.headers, ...headers } };
}

/** Answers pages, controls and API calls. Only the calls are recorded and meet faults. */
export function createListener(world: World, controls: Controls): RequestListener {
  const [payPal, stripe] = [
    createPayPalApi(world),
    createStripeApi(world.stripe, world.stripeKeys),
  ];
  const api = (request: Request) => (isForStripe(request) ? stripe : payPal)(request);
  const pages = [approvalRoutes, invoicePages, subscriptionPages]
    .flatMap((make) => make(world.books))
    .concat(checkoutPages(world.stripe, linkPage(world.stripe)), billingPages(world.stripe));
  const commands = controlRoutes(controls);

  /** Gives nothing when the connection is to be dropped. */
  async function answerCall(request: Request): Promise<Reply | undefined> {
    const exchange: Exchange = { ...request, query: Object.fromEntries(request.query) };
    if (world.exchanges.push(exchange) > 2 * EXCHANGES_KEPT) {
      world.exchanges.splice(0, EXCHANGES_KEPT);
    }
    const fault = world.faults.take(request);
    const stored = fault?.stored && isForStripe(request) && faultReply(fault, request);
    if (stored) {
      return (exchange.reply = stripe(request, (act) => {
        if (fault.after) act();
        return { ...stored, headers: { 'Stripe-Should-Retry': 'false', ...stored.headers } };
      }));
    }
    if (fault?.after) exchange.reply = api(request);
    if (fault?.delayMs) await sleep(fault.delayMs, undefined, { ref: false });
    if (fault?.drop) return undefined;
    exchange.reply = (fault && faultReply(fault, request)) ?? exchange.reply ?? api(request);
    return exchange.reply;
  }

  function answer(request: Request): Promise<Reply | undefined> | Reply {
    if (/^\/(v\d|pki)\//.test(request.path)) return answerCall(request);
    const route = findRoute(pages, request) ?? findRoute(commands, request);
    if (route) return route(request);
    return page(404, 'Not found', '<p>Start a payment on your site to get here.</p>');
  }

  return (message, response) => {
    readRequest(message)
      .then(answer)
      .catch((error: unknown): Reply => {
        return error instanceof Refusal ? error.reply : { status: 500, body: String(error) };
      })
      .then((reply) => (reply ? sendReply(response, reply) : response.destroy()))
      .catch(() => response.destroy());
  };
}
