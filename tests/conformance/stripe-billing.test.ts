import { createStripe } from '../../server/src/providers/stripe';
import { startSimulator, type Simulator } from '../../simulator';
import { json, names } from './data';
import { FIXTURES } from './stripe-shapes';

const FILES = names('stripe/recorded').filter((name) => name.endsWith('.json'));
function recorded(number: number): any {
  const file = json(`stripe/recorded/${FILES.find((name) => parseInt(name) === number)}`);
  return file.body ?? (typeof file.object === 'object' ? file.object : file);
}

let simulator: Simulator;
let provider: ReturnType<typeof createStripe>;
let stripe: ReturnType<typeof provider.connect>;
let billing: Required<NonNullable<typeof stripe.billing>>;
beforeAll(async () => {
  simulator = await startSimulator();
  provider = createStripe({ baseUrl: simulator.url, timeoutMs: 5000, observe() {} });
  stripe = provider.connect({ environment: 'sandbox', publicKey: null, secret: 'sk_test_1' });
  billing = stripe.billing as typeof billing;
});
afterEach(() => simulator.clearFaults());
afterAll(() => simulator.close());

const serve = (on: string, body: object, status = 200) => simulator.addFault({ on, status, body });
const listOf = (...data: object[]) => ({ object: 'list', data, has_more: false });
const WAYS = {
  brandName: null,
  returnUrl: 'https://shop.test/r',
  cancelUrl: 'https://shop.test/c',
};
const START = { ...WAYS, recordId: 'r1', startsAt: null, trialDays: 0 };

describe("Stripe's recordings are read", () => {
  function read(subscription: object, intent?: object) {
    serve('/v1/subscriptions', subscription);
    serve('/v1/invoices', listOf());
    if (intent) serve('payment_intents', intent);
    return billing.read('sub_1');
  }
  async function billOf(invoice: object) {
    serve('/v1/invoices', listOf(invoice));
    return (await billing.bills('sub_1', 0))[0];
  }

  test('a customer, an open session and a portal session', async () => {
    const [customer, session, portal] = [1, 2, 3].map(recorded);
    serve('customers', customer);
    expect(await billing.createCustomer({ id: 'u1', email: null }, 'k1')).toBe(customer.id);
    serve('POST .*sessions', session);
    serve('GET .*sessions', session);
    expect([
      await billing.subscribe({ ...START, planId: 'p', customerId: customer.id }),
      await billing.read(session.id),
    ]).toMatchObject([
      { id: session.id, approvalUrl: session.url, openUntil: 1774992137_000 },
      { status: 'unapproved', hasStarted: false, openUntil: 1774992137_000 },
    ]);
    serve('billing_portal', portal);
    expect(
      await billing.portal({ customerId: 'c', portalId: 'b', returnUrl: WAYS.returnUrl }),
    ).toBe(portal.url);
  });

  test.each([
    [4, { status: 'active', nextBillingAt: 1777584049_000, openUntil: undefined, nextPlan: null }],
    [9, { status: 'active', trialEndsAt: 1776201677_000, nextBillingAt: 1776201677_000 }],
    [12, { status: 'cancelled', openUntil: 1765391185_000 }],
    [13, { status: 'active', openUntil: undefined }],
    [14, { status: 'cancelled', openUntil: undefined }],
    [15, { status: 'cancelled', openUntil: undefined, trialEndsAt: 1763144118_000 }],
    [16, { status: 'active', planId: 'small-annual', nextBillingAt: 1794335351_000 }],
    [18, { status: 'suspended', failedCycles: 0 }],
    [19, { status: 'active', planId: 'small-monthly' }],
  ])('subscription %i', async (number, facts) => {
    const { id } = recorded(number);
    expect(await read(recorded(number))).toMatchObject({
      ...facts,
      id,
      hasStarted: true,
      lastFailedAt: null,
      isCollecting: false,
    });
  });

  test('a cancellation as the portal makes it, with the time and not the flag', async () => {
    expect(await read({ ...recorded(12), cancel_at_period_end: false })).toMatchObject({
      status: 'cancelled',
    });
  });

  test('a first payment that waits for authentication has not begun, though its period ends next month', async () => {
    const { hosted_invoice_url: payUrl } = recorded(10).latest_invoice;
    expect(await read(recorded(10), recorded(11))).toMatchObject({
      status: 'paying',
      hasStarted: false,
      payUrl,
    });
  });

  test('renewals that have failed, or need authentication', async () => {
    const waiting = { ...recorded(23), payments: recorded(10).latest_invoice.payments };
    for (const [latest_invoice, intent] of [[recorded(22)], [waiting, recorded(11)]])
      expect(
        await read({ ...recorded(4), status: 'past_due', latest_invoice }, intent),
      ).toMatchObject({
        status: 'active',
        lastFailedAt: latest_invoice.status_transitions.finalized_at * 1000,
        payUrl: latest_invoice.hosted_invoice_url,
      });
  });

  test("a bill's time and plan are its line's, not its own period nor the credit's", async () => {
    const [paid, trial, swap, reduced] = [4, 9, 16, 19].map(
      (number) => recorded(number).latest_invoice,
    );
    expect([
      await billOf(paid),
      await billOf(trial),
      await billOf(swap),
      await billOf(reduced),
    ]).toMatchObject([
      {
        from: 1774905649_000,
        until: 1777584049_000,
        captureIds: [recorded(5).id],
        payer: { email: 'buyer@example.com' },
      },
      { until: 1776201677_000, captureIds: [] },
      {
        planId: 'small-annual',
        from: 1762799355_000,
        until: 1794335351_000,
        captureIds: [recorded(17).id],
      },
      { planId: 'small-monthly', until: 1765391240_000 },
    ]);
    const manual = await billOf(recorded(25));
    expect(manual.until - manual.from).toBe(0);
  });

  test("a bill's money, and the way back from it to its subscription", async () => {
    const [intent, charge, found, invoice] = [5, 6, 7, 8].map(recorded);
    serve('payment_intents', { ...intent, latest_charge: charge });
    serve('refunds', listOf());
    expect(await stripe.read({ orderId: null, captureId: intent.id, refundIds: [] })).toMatchObject(
      {
        captures: [
          { id: intent.id, status: 'completed', amount: { minor: 1000, currency: 'USD' } },
        ],
      },
    );
    serve('invoice_payments', listOf({ ...found.data[0], invoice }));
    expect(await billing.ownerOf(intent.id)).toEqual({ id: recorded(4).id });
  });

  test('events name their subscription, and an invoice of none names nothing', () => {
    const signalOf = (type: string, object: object) =>
      provider.readEvent(JSON.stringify({ id: 'evt_1', type, data: { object } }))!.signal;
    expect([
      signalOf('invoice.payment_failed', recorded(22)),
      signalOf('invoice.payment_action_required', recorded(23)),
      signalOf('customer.subscription.updated', recorded(12)),
      signalOf('checkout.session.expired', recorded(2)),
      signalOf('invoice.paid', recorded(25)),
    ]).toEqual(
      ['sub_1234', 'sub_1234', recorded(12).id, recorded(2).id, undefined].map((id) => ({
        record: 'subscription',
        id,
      })),
    );
    expect([
      signalOf('invoice.upcoming', recorded(24)),
      signalOf('credit_note.created', recorded(20)),
    ]).toEqual([null, null]);
  });

  test('a refusal is final, and keeps its words', async () => {
    serve('POST /v1/subscriptions', recorded(21), 400);
    await expect(billing.resume('sub_1')).rejects.toMatchObject({
      message: expect.stringContaining('no attached payment source'),
      facts: { definite: true },
    });
  });
});

/** Notes the type of each field under the kind of the nearest object, as `invoice.parent.type: string`. */
function fieldsIn(value: any, found = new Set<string>(), at = ''): Set<string> {
  if (value === null || value === undefined) return at ? found.add(`${at}: null`) : found;
  if (Array.isArray(value)) value.forEach((item) => fieldsIn(item, found, `${at}[]`));
  const isOwn = typeof value.object === 'string' && value.object !== 'list';
  if (at) found.add(`${at}: ${Array.isArray(value) ? 'list' : typeof value}`);
  if (typeof value !== 'object' || Array.isArray(value) || at.endsWith('.metadata')) return found;
  for (const [key, inner] of Object.entries(value))
    fieldsIn(inner, found, `${isOwn ? value.object : at}.${key}`);
  return found;
}

/** The fields that neither the recordings nor the samples have with that type. One that they only show as null may have any. */
function unknownIn(objects: object[]): string[] {
  const known = fieldsIn([
    ...FILES.map((name) => recorded(parseInt(name))),
    ...Object.values(FIXTURES),
  ]);
  const typed = new Set(
    [...known].filter((each) => !each.endsWith(': null')).map((each) => each.split(':')[0]),
  );
  const named = new Set([...known].map((each) => each.split(':')[0]));
  const isUnderNull = (path: string): boolean =>
    named.has(path)
      ? !typed.has(path)
      : /[.[]/.test(path) && isUnderNull(path.replace(/(\.\w+|\[\])$/, ''));
  return [...fieldsIn(objects)].filter((field) => {
    const [path, type] = field.split(': ');
    return (
      /^[a-z]/.test(path) &&
      !known.has(field) &&
      !(type === 'null' && named.has(path)) &&
      !isUnderNull(path)
    );
  });
}

test("the simulator's objects of billing have only fields that Stripe's have, with their types", async () => {
  simulator.deliverWebhooks({ hold: true });
  await stripe.registerWebhook('http://127.0.0.1:9/hook', null);
  const productId = await billing.createProduct('Club', 'product');
  const cycle = { interval: 'month', intervalCount: 1 } as const;
  const [low, high] = await Promise.all(
    [1000, 3000].map((minor) => {
      const terms: any = { key: 'club', money: { minor, currency: 'USD' }, ...cycle };
      return billing.createPlan({ productId, terms, failureThreshold: 1, key: `plan-${minor}` });
    }),
  );
  const customerId = await billing.createCustomer({ id: 'u1', email: 'a@example.com' }, 'customer');
  const link = await billing.subscribe({
    ...START,
    recordId: 'r2',
    planId: low,
    customerId,
    needsShipping: true,
  });
  simulator.decideSubscription({ approvalUrl: link.approvalUrl! });
  const id = (await billing.read(link.id))!.id!;
  await billing.quote(id, high, Date.now());
  simulator.failCharges({ id });
  for (const proratedAt of [Date.now(), undefined]) {
    await billing.revise(id, {
      ...WAYS,
      key: `change-${proratedAt}`,
      cycle,
      planId: high,
      proratedAt,
    });
    await billing.read(id);
  }
  simulator.advanceClock({ seconds: 32 * 86_400 });
  await billing.read(id);
  await billing.ownerOf((await billing.bills(id, 0))[0].captureIds[0]);
  for (const action of ['suspend', 'resume', 'cancel', 'read'] as const) await billing[action](id);
  await billing.portal({
    customerId,
    portalId: await billing.createPortal('portal'),
    returnUrl: WAYS.returnUrl,
  });
  await Promise.all([billing.listPlans(), billing.listRunning(), billing.hasCustomer(customerId)]);

  const objects = [
    ...simulator
      .calls()
      .flatMap(({ reply }) => (reply!.status === 200 ? (reply!.body as object) : [])),
    ...simulator.deliveries().map(({ body }) => JSON.parse(body).data.object),
  ];
  // The samples leave out a secret, an error's code, an address, and the parts of a change that waits.
  const UNSEEN =
    /\.secret:|\.last_payment_error\.|shipping\.|\.pending_update\.subscription_items\[/;
  // These are an id or the object, as the request asks.
  const EITHER =
    /\.(latest_charge|latest_invoice|invoice|customer|payment_intent|product): (string|object)/;
  expect(unknownIn(objects).filter((field) => !UNSEEN.test(field) && !EITHER.test(field))).toEqual(
    [],
  );
  expect([...fieldsIn(objects)].filter((field) => /^[\w.]+\.object:/.test(field)).join()).toMatch(
    new RegExp(
      [
        'customer',
        'price',
        'subscription',
        'subscription_item',
        'subscription_schedule',
        'invoice',
        'line_item',
        'invoice_payment',
        'billing_portal.session',
      ]
        .map((kind) => `(?=.*\\b${kind}\\.object)`)
        .join(''),
    ),
  );
});

test('that comparison notices a field that Stripe has dropped, and a wrong type', () => {
  expect(unknownIn([{ object: 'subscription', current_period_end: 1, start_date: '1' }])).toEqual([
    'subscription.current_period_end: number',
    'subscription.start_date: string',
  ]);
});
