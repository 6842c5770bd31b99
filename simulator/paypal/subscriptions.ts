import { timestamp } from '../clock';
import { choices, escape, page } from '../html';
import { badControl, type Reply, type Request, type Route } from '../http';
import { feeOn } from './amounts';
import { withQuery } from './approval';
import { newId, type Books, type Call, type Subscription } from './books';
import { BUYER } from './captures';
import { notFound, readBody, unprocessable } from './errors';
import { link } from './order-view';
import { BILLING_REQUEST_LIFE, planOf } from './plans';
import { once } from './replay';
import {
  activate,
  bill,
  changePlan,
  hasFailedTooOften,
  priceOf,
  setStatus,
  subscriptionView,
} from './subscription-book';
import { planChoice, subscribeRequest } from './subscription-request';

const SUBSCRIPTIONS = '/v1/billing/subscriptions';
const APPROVAL_PAGE = '/webapps/billing/subscriptions';

export function addSubscription(
  books: Books,
  account: string,
  given: Pick<Subscription, 'plan' | 'context'> & Partial<Subscription>,
): Subscription {
  const subscription: Subscription = {
    ...{ id: `I-${newId(12)}`, token: `BA-${newId()}`, account, status: 'APPROVAL_PENDING' },
    ...{ anchor: 0, cycles: 0, tries: 0, failedCycles: 0, isFailing: false },
    ...{ charges: [], periods: [], startsAt: books.clock.now() },
    ...given,
  };
  books.subscriptions.set(subscription.id, subscription);
  return subscription;
}

function create(books: Books, { account, text }: Call): Subscription {
  const request = readBody(subscribeRequest, text);
  return addSubscription(books, account, {
    plan: planOf(books, account, request.plan_id),
    customId: request.custom_id,
    context: request.application_context,
    ...(request.start_time && { startsAt: Date.parse(request.start_time) }),
  });
}

function expectStatus({ status }: Subscription, ...allowed: Subscription['status'][]): void {
  if (!allowed.includes(status))
    throw unprocessable('SUBSCRIPTION_STATUS_INVALID', `The subscription is ${status}.`);
}

function revise(books: Books, subscription: Subscription, call: Call): Reply {
  const request = readBody(planChoice, call.text);
  const plan = planOf(books, call.account, request.plan_id);
  expectStatus(subscription, 'ACTIVE');
  if (plan.request.product_id !== subscription.plan.request.product_id) {
    throw unprocessable('PLAN_PRODUCT_NOT_COMPATIBLE', 'Both plans must be of one product.');
  }
  Object.assign(subscription, {
    nextPlan: plan,
    token: `BA-${newId()}`,
    context: request.application_context,
  });
  return {
    status: 200,
    body: {
      plan_id: plan.id,
      links: [link(books, 'approve', `${APPROVAL_PAGE}?ba_token=${subscription.token}`)],
    },
  };
}

function transactions({ charges }: Subscription, { query }: Call): Reply {
  const [from = NaN, until = NaN] = ['start_time', 'end_time'].map((name) =>
    Date.parse(query.get(name) ?? ''),
  );
  const listed = charges
    .filter(({ createdAt }) => createdAt >= from && createdAt <= until)
    .map(({ id, status, shownAs, amount, createdAt }) => ({
      id,
      status: shownAs ?? status,
      time: timestamp(createdAt),
      amount_with_breakdown: {
        gross_amount: amount,
        fee_amount: feeOn(amount).fee,
        net_amount: feeOn(amount).net,
      },
      payer_name: { given_name: BUYER.givenName, surname: BUYER.surname },
      payer_email: BUYER.email,
    }));
  return { status: 200, body: listed.length ? { transactions: listed.reverse() } : {} };
}

export function subscriptionRoutes(books: Books): Route<Call>[] {
  const on = (
    method: string,
    action: string,
    handle: (subscription: Subscription, call: Call) => Reply | void,
  ): Route<Call> => ({
    method,
    path: `${SUBSCRIPTIONS}/:id${action}`,
    handle(call, id) {
      const subscription = books.subscriptions.get(id);
      if (subscription?.account !== call.account) throw notFound();
      bill(books, subscription);
      return handle(subscription, call) ?? { status: 204 };
    },
  });

  return [
    {
      method: 'POST',
      path: SUBSCRIPTIONS,
      handle: (call) =>
        once(books, call, BILLING_REQUEST_LIFE, () => {
          const subscription = create(books, call);
          return { status: 201, show: () => subscriptionView(books, subscription) };
        }),
    },
    {
      method: 'GET',
      path: SUBSCRIPTIONS,
      handle({ account, query }) {
        const [number, size] = [
          Number(query.get('page') ?? 1),
          Number(query.get('page_size') ?? 10),
        ];
        const subscriptions = [...books.subscriptions.values()]
          .filter((each) => each.account === account)
          .slice((number - 1) * size, number * size)
          .map((each) => subscriptionView(books, each));
        return { status: 200, body: { subscriptions } };
      },
    },
    on('GET', '', (subscription) => ({ status: 200, body: subscriptionView(books, subscription) })),
    on('GET', '/transactions', transactions),
    on('POST', '/revise', (subscription, call) => revise(books, subscription, call)),
    on('POST', '/activate', (subscription) => {
      expectStatus(subscription, 'APPROVED', 'SUSPENDED');
      if (hasFailedTooOften(subscription))
        throw unprocessable(
          'SUBSCRIPTION_CANNOT_BE_ACTIVATED',
          'Too many of its payments have failed.',
        );
      activate(books, subscription);
    }),
    on('POST', '/suspend', (subscription) => {
      expectStatus(subscription, 'ACTIVE');
      setStatus(books, subscription, 'SUSPENDED');
    }),
    on('POST', '/cancel', (subscription) => {
      expectStatus(subscription, 'ACTIVE', 'SUSPENDED');
      setStatus(books, subscription, 'CANCELLED');
    }),
  ];
}

const byApprovalUrl = (books: Books, url: string) =>
  [...books.subscriptions.values()].find(({ token }) => url.endsWith(`=${token}`));

/** Does what the subscriber chose, and gives the address that PayPal would send them to. */
export function decideSubscription(
  books: Books,
  approvalUrl: string,
  approve: boolean,
  startsItself = false,
): string {
  const subscription = byApprovalUrl(books, approvalUrl);
  if (!subscription) throw badControl('No subscription is approved at this address.', 404);
  const { id, token, status, nextPlan, context: addresses } = subscription;
  if (approve && nextPlan && status === 'ACTIVE') changePlan(books, subscription, nextPlan);
  else if (approve && status === 'APPROVAL_PENDING') {
    subscription.status = 'APPROVED';
    if (startsItself || addresses.user_action !== 'CONTINUE') activate(books, subscription);
  }
  return (
    withQuery(approve ? addresses.return_url : addresses.cancel_url, {
      subscription_id: id,
      ba_token: token,
      token: newId(),
    }) ?? ''
  );
}

export function subscriptionPages(books: Books): Route<Request>[] {
  function show({ method, query, text }: Request): Reply {
    const url = `=${query.get('ba_token')}`;
    const subscription = byApprovalUrl(books, url);
    if (!subscription) return page(404, 'No subscription', '<p>This link has lapsed.</p>');
    if (method === 'POST')
      return {
        status: 303,
        headers: { Location: decideSubscription(books, url, text === 'choice=approve') },
      };
    const plan = subscription.nextPlan ?? subscription.plan;
    const { value, currency_code } = priceOf(plan);
    const form = choices([
      ['approve', 'Approve', 'This amount is charged again and again.'],
      ['cancel', 'Cancel', 'Go back without subscribing.'],
    ]);
    return page(
      200,
      'Approve a subscription',
      `<p>Subscribe to ${escape(plan.request.name)}</p><h1>${escape(`${value} ${currency_code}`)}</h1>${form}`,
    );
  }
  const autopay = () =>
    page(
      200,
      'Automatic payments',
      '<h1>Automatic payments</h1><p>Here a subscriber would choose how they pay.</p>',
    );
  return [
    ...['GET', 'POST'].map((method) => ({ method, path: APPROVAL_PAGE, handle: show })),
    { method: 'GET', path: '/myaccount/autopay/', handle: autopay },
  ];
}
