import fs from 'node:fs';
import path from 'node:path';
import Stripe from 'stripe';
import { createStripe } from '../../server/src/providers/stripe';
import { API_VERSION } from '../../server/src/providers/stripe/client';
import { COUNTRIES } from '../../server/src/providers/stripe/order-body';
import { startSimulator, type Simulator } from '../../simulator';
import { check, FIXTURES } from './stripe-shapes';

const PACKAGE = path.join(process.cwd(), 'node_modules/stripe/cjs');
const amount = { minor: 1000, currency: 'USD' };

let simulator: Simulator;
let provider: ReturnType<typeof createStripe>;
let stripe: ReturnType<typeof provider.connect>;
beforeAll(async () => {
  simulator = await startSimulator();
  provider = createStripe({ baseUrl: simulator.url, timeoutMs: 5000, observe() {} });
  stripe = provider.connect({ environment: 'sandbox', publicKey: null, secret: 'sk_test_1' });
});
afterEach(() => simulator.clearFaults());
afterAll(() => simulator.close());

async function open(more: object = {}, choice?: any) {
  const line = { name: 'Mug', quantity: 1, unitMinor: 1000, sku: null, needsShipping: true };
  const opened: any = await stripe.openOrder({
    ...{
      paymentId: 'p1',
      key: crypto.randomUUID(),
      amount,
      description: 'Mug',
      brandName: null,
      email: 'a@example.com',
    },
    ...{
      flow: 'redirect',
      intent: 'capture',
      returnUrl: 'https://shop.test/r',
      cancelUrl: 'https://shop.test/c',
    },
    cart: { lines: [line], taxMinor: 0, shippingMinor: 0, discountMinor: 0 },
    ...more,
  });
  if (choice) simulator.decide({ orderId: opened.orderId, choice });
  return { orderId: opened.orderId as string, ...(await read(opened.orderId)) };
}
const read = (orderId: string): Promise<any> =>
  stripe.read({ orderId, captureId: null, refundIds: [] });

test("every object that the simulator answers or sends has the fields and types of Stripe's samples", async () => {
  simulator.deliverWebhooks({ hold: true });
  await stripe.testConnection();
  for (const key of [null, 'known']) await stripe.registerWebhook('http://127.0.0.1:9/hook', key);
  for (const flow of ['redirect', 'embedded']) {
    for (const choice of ['decline', 'pend', 'deny']) await open({ flow }, choice);
    await stripe.closeOrder!((await open({ flow })).orderId);
    await stripe.voidHold(
      (await open({ flow, intent: 'authorize' }, 'approve')).hold,
      `void-${flow}`,
    );
    const { orderId, hold } = await open({ flow, intent: 'authorize' }, 'approve');
    await stripe.captureHold(hold, { key: `capture-${flow}`, amount, isFinal: true });
    await stripe.refund({
      key: `refund-${flow}`,
      captureId: hold.id,
      amount: { ...amount, minor: 100 },
      note: 'Sorry',
    });
    const id = simulator.openDispute({ orderId });
    simulator.resolveDispute({ id, winner: 'buyer' });
    await Promise.all([stripe.readDispute(id), stripe.disputesSince(0), read(orderId)]);
    expect([await stripe.disputesOf(hold.id), await stripe.referenceOf(hold.id)]).toEqual([
      [id],
      'p1',
    ]);
  }

  const kinds = [];
  for await (const { transactions } of stripe.reports!.pages(0, Date.now() + 1000))
    kinds.push(...transactions.map(({ type, isDispute }) => (isDispute ? 'dispute' : type)));
  expect(new Set(kinds)).toEqual(new Set(['payment', 'refund', 'dispute']));

  const seen = new Set<string>();
  const objects = [
    ...simulator.calls().map(({ reply }) => reply!.body),
    ...simulator.deliveries().map(({ body }) => JSON.parse(body)),
  ];
  expect([...new Set(objects.flatMap((object) => check(object, seen)))]).toEqual([]);
  expect([...seen].sort()).toEqual([
    'balance',
    'balance_transaction',
    'charge',
    'checkout.session',
    'dispute',
    'event',
    'payment_intent',
    'refund',
    'webhook_endpoint',
  ]);
});

test('that comparison notices an invented field and a wrong type', () => {
  expect(check({ object: 'refund', amount: '1', fee: 1 }, new Set())).toEqual([
    'refund.amount is string, not number',
    'refund.fee is number, not undefined',
  ]);
});

describe("Stripe's samples are read", () => {
  const serve = (on: string, body: object) => simulator.addFault({ on, status: 200, body });
  const {
    payment_intent: intent,
    charge,
    refund,
    dispute,
    event,
    balance_transaction: entry,
    'checkout.session': session,
  } = FIXTURES;

  test('an open session and its PaymentIntent', async () => {
    serve('sessions', session);
    serve('payment_intents', intent);
    expect(await read(session.id)).toMatchObject({ kind: 'unapproved' });
  });

  test('a paid one, with its charge, fee and refund', async () => {
    const latest_charge = {
      ...charge,
      balance_transaction: entry,
      refunds: { ...charge.refunds, data: [refund] },
    };
    serve('payment_intents', {
      ...intent,
      status: 'succeeded',
      amount_received: intent.amount,
      latest_charge,
    });
    expect(await read(intent.id)).toMatchObject({
      captures: [
        {
          id: intent.id,
          status: 'completed',
          amount: { minor: 1099, currency: 'USD' },
          fee: { minor: 0 },
        },
      ],
      refunds: [{ id: refund.id, status: 'completed', amount: { minor: 100 } }],
      payer: { name: charge.billing_details.name },
    });
  });

  test('a dispute, and an event of another kind', async () => {
    serve('disputes', dispute);
    expect(await stripe.readDispute(dispute.id)).toMatchObject({
      state: 'needs_response',
      amount: { minor: 1000 },
      respondBy: new Date(dispute.evidence_details.due_by * 1000),
    });
    expect(provider.readEvent(JSON.stringify(event))).toMatchObject({ id: event.id, signal: null });
  });

  test.each([{}, { ...intent, status: 'new_status' }])(
    'an answer that says nothing known is no answer',
    async (body) => {
      serve('payment_intents', body);
      await expect(read(intent.id)).rejects.toMatchObject({ facts: { definite: false } });
    },
  );
});

test("the countries to ship to are those of the package's own type", () => {
  const types = fs.readFileSync(path.join(PACKAGE, 'resources/Checkout/Sessions.d.ts'), 'utf8');
  const allowed = /type AllowedCountry = (.*);/.exec(types)![1].match(/\b[A-Z]{2}\b/g)!;
  expect(COUNTRIES).toEqual(allowed.filter((code) => code !== 'ZZ'));
});

test("the API version is the one that the package's types describe", () => {
  expect(API_VERSION).toBe(Stripe.API_VERSION);
});
