// Checkout Sessions in subscription mode.
import { z } from 'zod';
import { HOUR } from '../../clock';
import { badControl, type Route } from '../../http';
import type { Call, StripeBooks } from '../books';
import { ADDRESS } from '../checkout';
import { invalid, readParams } from '../errors';
import { count, list, metadata } from '../params';
import { freshSession, refuseManaged, sessionFields } from '../payments';
import { BUYER } from '../sales';
import { hasEnded } from './bills';
import { liveCustomer } from './catalog';
import { startMember } from './members';
import type { Link, Member } from './records';

const { strictObject: fields } = z;
const LEAST_TRIAL = (48 * HOUR) / 1000;

const linkParams = fields({
  ...sessionFields,
  mode: z.literal('subscription'),
  customer: z.string(),
  customer_update: fields({ shipping: z.literal('auto') }).optional(),
  line_items: list(fields({ price: z.string(), quantity: z.literal('1') })),
  discounts: list(fields({ coupon: z.string() })).optional(),
  subscription_data: fields({
    metadata,
    trial_end: count.optional(),
    trial_period_days: count.pipe(z.number().min(1).max(730)).optional(),
  }).prefault({}),
});

function create(books: StripeBooks, { account, params }: Call) {
  const given = readParams(linkParams, params);
  const { mode, success_url, cancel_url, client_reference_id, subscription_data: data } = given;
  refuseManaged(books, account, given);
  const customer = liveCustomer(books, account, given.customer);
  const price = books.billing.prices.of(account, given.line_items[0]?.price ?? '');
  if (!price.active) throw invalid('This price is not active.');
  const isInOther = (member: Member) =>
    member.customer === customer && !hasEnded(member) && member.price.currency !== price.currency;
  if ([...books.billing.members.values()].some(isInOther))
    throw invalid('A customer cannot be billed in two currencies at once.');
  const coupon = given.discounts?.map((each) => books.billing.coupons.of(account, each.coupon))[0];
  if (coupon && coupon.currency !== price.currency)
    throw invalid('The coupon is in another currency.');
  const trial = { days: data.trial_period_days, end: data.trial_end };
  if (trial.end && (trial.days || trial.end < books.seconds() + LEAST_TRIAL))
    throw invalid('A trial_end stands alone, and is at least 48 hours away.');
  const session = {
    ...{ ...freshSession(books, account), mode, success_url, cancel_url, client_reference_id },
    ...{ metadata: given.metadata, customer: customer.id, subscription: null },
    ...{
      currency: price.currency,
      amount_total: trial.days || trial.end ? 0 : Math.max(price.amount - (coupon?.amount ?? 0), 0),
    },
  };
  books.billing.links.add({
    ...{ id: session.id, created: session.created, account, session, customer, price, trial },
    metadata: data.metadata,
    coupon,
    savesAddress: !!given.shipping_address_collection && !!given.customer_update,
    funding: { fails: false, isDelayed: false },
  });
  return session;
}

export function expireLink(books: StripeBooks, { session, account }: Link): Link['session'] {
  if (session.status !== 'open')
    throw invalid(`Only an open session can be expired. This one is ${session.status}.`);
  Object.assign(session, { status: 'expired', url: null });
  books.announce(account, 'checkout.session.expired', session);
  return session;
}

/** Does what the subscriber chose, and gives the address that their browser is at next. */
export function answerLink(
  books: StripeBooks,
  link: Link,
  approve: boolean,
  isDelayed = false,
): string {
  const { session, customer, funding } = link;
  if (!approve) return session.cancel_url ?? '';
  if (session.status === 'expired') throw badControl('This can no longer be paid.', 409);
  if (session.status === 'open') {
    // A card that is declined makes no subscription.
    if (funding.fails && !isDelayed) return session.url ?? '';
    if (link.savesAddress) customer.shipping = { name: BUYER.name, address: ADDRESS };
    funding.isDelayed = isDelayed;
    link.member = startMember(books, link);
    const payment_status = link.member.bills[0]?.status === 'paid' ? 'paid' : 'unpaid';
    Object.assign(session, {
      status: 'complete',
      url: null,
      subscription: link.member.id,
      payment_status,
    });
    books.announce(link.account, 'checkout.session.completed', session);
  }
  return session.success_url ?? '';
}

/** The routes of sessions serve both modes. */
export const withSubscriptionMode = (books: StripeBooks, routes: Route<Call, unknown>[]) =>
  routes.map((route) => ({
    ...route,
    handle(call: Call, id: string): unknown {
      if (
        route.path === '/v1/checkout/sessions' &&
        (call.params as { mode?: string }).mode === 'subscription'
      )
        return create(books, call);
      if (!route.path.startsWith('/v1/checkout/') || !books.billing.links.has(id))
        return route.handle(call, id);
      const link = books.billing.links.of(call.account, id);
      return route.method === 'GET' ? link.session : expireLink(books, link);
    },
  }));
