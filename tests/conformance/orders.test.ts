import { CheckoutPaymentIntent, Client, OrdersController } from '@paypal/paypal-server-sdk';
import axios from 'axios';

import { shopOf } from '../support/shop';
import { SANDBOX } from '../support/site';
import { useSite } from '../support/use-site';
import { bytes, recorded } from './data';
import { misfits, operationOf } from './openapi';

const site = useSite({ config: { brandName: 'Café Zoë' } });
const apiCalls = () => site.simulator.calls().filter(({ path }) => path !== '/v1/oauth2/token');

test("the token answer has the fields of PayPal's recorded one", async () => {
  await site.admin.post('/settings/test');
  const shape = (body: any) =>
    Object.entries(body)
      .map(([key, value]) => [key, typeof value])
      .sort();
  expect(shape(site.simulator.calls()[0].reply!.body)).toEqual(shape(recorded('token').body));
});

test("every request and answer in every ending fits PayPal's specification", async () => {
  const description = `Zwei Tickets\n${'é'.repeat(300)}`;
  for (const choice of [
    'approve',
    'cancel',
    'decline',
    'payer-action',
    'pend',
    'deny',
    'refuse',
  ] as const) {
    await site.sync(await site.pay({ description }, choice));
  }
  const refunded = await site.pay({ amount: '1500', currency: 'JPY' });
  site.simulator.refund({ orderId: refunded.providerOrderId, amount: '500' });
  await site.sync(refunded);
  const lapsed = await site.start();
  await site.visitor.get(`/api/pay-now/paypal/return?token=${lapsed.providerOrderId}`);
  site.simulator.advanceClock({ seconds: 10 * 3600 });
  await site.sync(lapsed);
  for (const status of [403, 409, 429, 500, 503]) {
    site.simulator.addFault({ on: 'capture', status, after: true });
    await site.pay();
  }

  expect(apiCalls().flatMap(misfits)).toEqual([]);
  expect(new Set(apiCalls().map(operationOf)).size).toBe(4);
  expect([...new Set(apiCalls().map(({ reply }) => reply!.status))].sort()).toEqual([
    200, 201, 401, 403, 404, 409, 422, 429, 500, 503,
  ]);
  const issues = apiCalls().flatMap(({ reply }: any) => reply.body.details ?? []);
  const specification = bytes('paypal/openapi/2024/checkout_orders_v2.json').toString();
  expect(issues.filter(({ issue }) => !specification.includes(`"${issue}"`))).toEqual([]);
});

test('the check notices a wrong value and a misspelt name', async () => {
  await site.start();
  const [call] = apiCalls();
  const changed = (from: string, to: string) =>
    misfits({ ...call, text: call.text.replace(from, to) }).join();
  expect(changed('PAY_NOW', 'PAYNOW')).toContain('user_action');
  expect(changed('custom_id', 'customId')).toContain('customId is not in the specification');
});

test("PayPal's own SDK creates and captures an order", async () => {
  const http = axios.getAdapter('http');
  const adapter = (config: any) =>
    http({ ...config, url: config.url.replace(/^https:\/\/[^/]+/, site.simulator.url) });
  const orders = new OrdersController(
    new Client({
      clientCredentialsAuthCredentials: {
        oAuthClientId: SANDBOX.clientId,
        oAuthClientSecret: SANDBOX.clientSecret,
      },
      unstable_httpClientOptions: { adapter, proxy: false },
    }),
  );
  const purchaseUnits = [{ amount: { currencyCode: 'EUR', value: '19.99' } }];

  const created = await orders.createOrder({
    body: { intent: CheckoutPaymentIntent.Capture, purchaseUnits },
  });
  const id = created.result.id!;
  await expect(orders.captureOrder({ id })).rejects.toMatchObject({ statusCode: 422 });
  site.simulator.decide({ orderId: id });
  const captured = await orders.captureOrder({ id, prefer: 'return=representation' });

  expect([created.statusCode, created.result.links!.map(({ rel }) => rel)]).toEqual([
    201,
    expect.arrayContaining(['approve']),
  ]);
  expect(captured.result.purchaseUnits![0].payments!.captures).toMatchObject([
    { status: 'COMPLETED', amount: purchaseUnits[0].amount },
  ]);
  expect(apiCalls().flatMap(misfits)).toEqual([]);
});

test("a cart's order fits the specification, by redirect and embedded", async () => {
  const items = [
    { name: 'é'.repeat(300), unitAmount: '1.10', quantity: 3, sku: 'A', needsShipping: true },
  ];
  for (const flow of ['redirect', 'embedded']) {
    const extras = { tax: '0.30', shipping: '2', discount: '0.01' };
    await site.comeBack(await shopOf(site).create({ items, currency: 'EUR', flow, ...extras }));
  }
  expect([apiCalls().length, apiCalls().flatMap(misfits)]).toEqual([4, []]);
});
