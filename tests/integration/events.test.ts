import { once } from 'node:events';
import http from 'node:http';
import { text } from 'node:stream/consumers';

import { client, request } from '../support/http';
import { CAPTURE } from '../support/site';
import { useSite } from '../support/use-site';
import { eventually, times } from '../support/wait';

/** Handlers that note their calls, and misbehave as a payment's description tells them to. */
function setup(strapi: any) {
  const seen: any[] = ((globalThis as any).seen = []);
  const events = strapi.plugin('pay-now').service('events');
  const note = (by: string, { id, name, payment }: any) => {
    seen.push({ by, id, name, payment: payment.id });
    return seen.filter((call) => call.by === by && call.id === id).length;
  };

  events.on('payment.completed', 'second-order', async (event: any, { trx }: any) => {
    const { id, description } = event.payment;
    const tries = note('second-order', event);
    await strapi.documents('api::order.order').create({ data: { payment: `${id}-2` } });
    if (description === 'throw once' && tries === 1) throw new Error('Not yet');
    if (description === 'throw' && !(globalThis as any).mended) throw new Error('Broken <b>\0');
    if (description === 'swallow' && tries === 1) await trx.raw('nonsense').catch(() => {});
    if (description === 'die' && process.env.DIE) process.kill(process.pid, 'SIGKILL');
  });

  const outside = async (event: any) => {
    const tries = note('outside', event);
    const { description } = event.payment;
    if (description === 'throw once' && tries === 1) throw new Error('Not yet');
    if (description === 'slow') await new Promise((resolve) => setTimeout(resolve, 5500));
    if (description === 'hang') await new Promise(() => {});
  };
  events.on('payment.completed', 'outside', outside, { transactional: false });

  for (const name of ['completed', 'pending', 'refunded', 'failed', 'cancelled', 'needs_review']) {
    strapi.eventHub.on(`pay-now.payment.${name}`, async (event: any) => void note('hub', event));
  }
}

const site = useSite({
  setup,
  env: { PAY_NOW_RECONCILE_SECONDS: '1', PAY_NOW_MAX_TRIES: '2', PAY_NOW_TIMEOUT_MS: '800' },
});

const seen = async (payment: any, by: string): Promise<any[]> =>
  (await site.app.run(() => (globalThis as any).seen)).filter(
    (call: any) => call.payment === payment.id && call.by === by,
  );
const secondOrders = (payment: any) => site.orders({ id: `${payment.id}-2` });

test('each handler is retried on its own with the same event id, and a failed try leaves nothing', async () => {
  const payment = await site.pay({ description: 'throw once' });
  await site.idle();

  expect(await secondOrders(payment)).toHaveLength(1);
  expect(await site.orders(payment)).toMatchObject([{ total: '10.00 USD' }]);
  const calls = await Promise.all(
    ['second-order', 'outside', 'hub'].map((by) => seen(payment, by)),
  );
  expect(calls.map((list) => list.length)).toEqual([2, 2, 1]);
  expect(new Set(calls.flat().map(({ id }) => id)).size).toBe(1);
});

test('a handler that swallows a database error still writes once', async () => {
  const payment = await site.pay({ description: 'swallow' });
  await site.idle();
  expect(await secondOrders(payment)).toHaveLength(1);
});

test('a delivery that keeps failing is shown, and Retry delivers it once', async () => {
  const payment = await site.pay({ description: 'throw' });
  await site.idle();
  const { data } = await site.admin.get('/deliveries?state=failed');
  expect(data).toMatchObject([
    { handler: 'second-order', paymentId: payment.id, failures: 2, error: 'Broken <b>' },
  ]);
  expect([payment.state, await secondOrders(payment)]).toEqual(['completed', []]);

  await site.app.run(() => void ((globalThis as any).mended = true));
  await times(4, () => site.admin.post(`/deliveries/${data[0].id}/retry`));
  await site.idle();

  expect(await secondOrders(payment)).toHaveLength(1);
  expect((await site.admin.post(`/deliveries/${data[0].id}/retry`)).status).toBe(409);
});

test('every ending has its event', async () => {
  const names = async (payment: any) => {
    await site.idle();
    return (await seen(payment, 'hub')).map(({ name }) => name.slice(8)).sort();
  };
  expect(await names(await site.pay({}, 'cancel'))).toEqual(['cancelled']);
  expect(await names(await site.pay({}, 'deny'))).toEqual(['failed']);
  const captureAmount = { currency_code: 'USD', value: '1.00' };
  expect(await names(await site.pay({}, 'approve', { captureAmount }))).toEqual(['needs_review']);

  const payment = await site.pay({}, 'pend');
  site.simulator.resolvePending({ orderId: payment.providerOrderId });
  site.simulator.refund({ orderId: payment.providerOrderId });
  await times(3, () => site.sync(payment));
  expect(await names(payment)).toEqual(['completed', 'pending', 'refunded']);
});

test("Strapi's outgoing webhooks can subscribe", async () => {
  const bodies: any[] = [];
  const receiver = http.createServer(async (message, response) => {
    bodies.push(JSON.parse(await text(message)));
    response.end();
  });
  await once(receiver.listen(0, '127.0.0.1'), 'listening');
  const panel = client(`${site.app.url}/admin`, site.admin.token);
  const made = await panel.post('/webhooks', {
    name: 'paid',
    url: `http://127.0.0.1:${(receiver.address() as any).port}/`,
    headers: {},
    events: ['pay-now.payment.completed'],
  });
  try {
    const { id } = await site.pay();
    await eventually(() =>
      expect(bodies).toMatchObject([{ event: 'pay-now.payment.completed', payment: { id } }]),
    );
  } finally {
    await panel.send('DELETE', `/webhooks/${made.data.id}`);
    receiver.close().closeAllConnections();
  }
});

test.each([
  [['payment.complete', 'a'], 'has no event "payment.complete"'],
  [['payment.completed', ''], '1 to 100 characters'],
  [['payment.completed', null], 'needs a name'],
  [['payment.completed', 'outside'], 'already has a handler named "outside"'],
])('on(%j) says what is wrong', async (input, message) => {
  const attempt = site.app.run((strapi, [event, name]) => {
    const events = strapi.plugin('pay-now').service('events');
    events.on(event, name, () => {});
  }, input);
  await expect(attempt).rejects.toThrow(message);
});

test('outside work that outlasts a lease is not started twice', async () => {
  const payment = await site.pay({ description: 'slow' });
  await site.idle();
  expect(await seen(payment, 'outside')).toHaveLength(1);
});

test('a process that is killed inside a handler leaves one order', async () => {
  await site.app.restart({ DIE: '1' });
  const payment = await site.start({ description: 'die' });
  await request(site.choose(payment)).catch(() => null);
  await eventually(() => expect(site.visitor.get('/_health')).rejects.toThrow());
  await site.app.restart({ DIE: undefined, PAY_NOW_TIMEOUT_MS: '30000' });
  await site.idle();
  expect([await site.orders(payment), await secondOrders(payment)]).toMatchObject([[{}], [{}]]);
});

test('handlers write to the database while a capture takes ten seconds', async () => {
  const slow = await site.start();
  site.simulator.addFault({ on: 'capture', delayMs: 10_000 });
  const back = request(site.choose(slow));
  await eventually(() => expect(site.calls()).toContain(CAPTURE));

  const quick = await site.pay();
  await site.idle();
  expect([(await site.orders(quick)).length, site.captures(slow).length]).toEqual([1, 0]);
  await back;
  expect((await site.read(slow)).state).toBe('completed');
});

test('a handler that hangs holds up no other', async () => {
  await times(40, () => site.pay({ description: 'hang' }));
  const payment = await site.pay();
  await eventually(async () => {
    expect([await seen(payment, 'hub'), await site.orders(payment)]).toMatchObject([[{}], [{}]]);
  });
});
