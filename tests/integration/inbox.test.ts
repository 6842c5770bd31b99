import { eventBody, stored } from '../support/events';
import { request } from '../support/http';
import { CAPTURE, CREATE, LOOK } from '../support/site';
import { useSite } from '../support/use-site';
import { eventually, times } from '../support/wait';

const site = useSite({ webhooks: true });
const eventsOf = async (payment: any) =>
  (await site.admin.get(`/webhooks?search=${payment.id}`)).data.reverse();

beforeAll(() => site.deliver(eventBody()));

test('a buyer who approves and closes the tab is captured once, at a cost of two calls', async () => {
  const payment = await site.start();
  site.choose(payment);

  await eventually(async () => expect(await eventsOf(payment)).toHaveLength(2));
  await site.idle();
  expect((await site.read(payment)).timeline.at(-1)).toMatchObject({
    state: 'completed',
    source: 'webhook',
  });
  expect(site.calls()).toEqual([CREATE, CAPTURE]);
  expect(await site.orders(payment)).toHaveLength(1);
});

test('a payment whose two webhooks come after the return still costs two calls', async () => {
  site.simulator.deliverWebhooks({ hold: true });
  const payment = await site.pay();
  expect(await site.simulator.releaseWebhooks({})).toEqual([200, 200]);
  await site.idle();

  expect(site.calls()).toEqual([CREATE, CAPTURE]);
  expect(await eventsOf(payment)).toMatchObject([
    { type: 'CHECKOUT.ORDER.APPROVED', state: 'handled', outcome: 'known' },
    { type: 'PAYMENT.CAPTURE.COMPLETED', state: 'handled', outcome: 'known' },
  ]);
});

test('repeated and shuffled events bring a payment to where PayPal has it', async () => {
  site.simulator.deliverWebhooks({ hold: true });
  const payment = await site.pay({}, 'pend');
  const orderId = payment.providerOrderId;
  site.simulator.resolvePending({ orderId });
  site.simulator.refund({ orderId, amount: '3.00' });
  site.simulator.refund({ orderId, amount: '1.50' });
  await site.simulator.releaseWebhooks({ times: 3, shuffle: true });
  await site.idle();

  expect(await site.read(payment)).toMatchObject({
    state: 'partially_refunded',
    refundedAmount: '4.50',
  });
  expect(await eventsOf(payment)).toHaveLength(5);
  expect(await site.orders(payment)).toHaveLength(1);
});

test('a signed event that PayPal does not bear out changes no money', async () => {
  const payment = await site.start();
  const body = eventBody('PAYMENT.CAPTURE.COMPLETED', {
    id: 'INVENTED',
    status: 'COMPLETED',
    amount: { currency_code: 'USD', value: '10.00' },
    supplementary_data: { related_ids: { order_id: payment.providerOrderId } },
  });
  await site.deliver(body);
  await site.idle();

  expect(await stored(site, body)).toMatchObject([{ outcome: 'unconfirmed' }]);
  expect((await site.read(payment)).state).toBe('awaiting_approval');
  expect(await site.orders(payment)).toEqual([]);
});

test('one event, 20 times in parallel, is one row', async () => {
  const body = eventBody('CHECKOUT.ORDER.APPROVED', { id: 'UNKNOWN' });
  const answers = await times(20, () => site.deliver(body));
  expect(answers.map(({ status }) => status)).toEqual(Array(20).fill(200));
  expect(await stored(site, body)).toHaveLength(1);
});

test("unknown types and other sites' events are kept, marked ignored, and cost no call", async () => {
  const bodies = [eventBody('NEW.KIND'), eventBody('CHECKOUT.ORDER.APPROVED', { id: 'THEIRS' })];
  for (const body of bodies) await site.deliver(body);
  await site.idle();

  expect([...(await stored(site, bodies[0])), ...(await stored(site, bodies[1]))]).toMatchObject([
    { state: 'ignored', outcome: 'unknown_type' },
    { state: 'ignored', outcome: 'other_site' },
  ]);
  expect(site.calls()).toEqual([]);
});

test('an event that cannot be committed is not acknowledged', async () => {
  const rename = (from: string, to: string) =>
    site.app.run(
      async (strapi, [a, b]) => void (await strapi.db.getSchemaConnection().renameTable(a, b)),
      [from, to],
    );
  await site.idle();
  await rename('pay_now_webhook_events', 'away');
  const { status } = await site.deliver(eventBody());
  await rename('away', 'pay_now_webhook_events');
  expect(status).toBe(500);
});

describe('with short waits', () => {
  beforeAll(() => site.app.restart({ PAY_NOW_RECONCILE_SECONDS: '1', PAY_NOW_MAX_TRIES: '2' }));

  test('an event fails after its tries, and Replay settles it', async () => {
    const payment = await site.pay();
    await site.idle();
    site.simulator.addFault({ on: 'GET /v2', status: 503, times: 99 });
    site.simulator.refund({ orderId: payment.providerOrderId });

    const [failed] = await eventually(async () => {
      const { data } = await site.admin.get('/webhooks?state=failed');
      expect(data).toMatchObject([{ failures: 2, error: expect.stringContaining('PayPal') }]);
      return data;
    });
    site.simulator.clearFaults();
    const replayed = await site.admin.post(`/webhooks/${failed.id}/replay`);

    expect(replayed.data).toMatchObject({ state: 'handled', outcome: 'settled', error: null });
    expect((await site.read(payment)).state).toBe('refunded');
  });

  test("an event that is ahead of PayPal's API is tried again", async () => {
    const payment = await site.pay();
    await request(site.choose(payment));
    await site.sync(payment);
    const stale = site.simulator
      .calls()
      .findLast(({ path }) => path.endsWith(payment.providerOrderId));
    site.simulator.addFault({ on: 'GET /v2', status: 200, body: stale!.reply!.body });
    site.simulator.refund({ orderId: payment.providerOrderId });
    expect((await site.reaches(payment, 'refunded')).refundedAmount).toBe('10.00');
  });

  test('handled bodies are pruned; a repeat is still known and Replay still works', async () => {
    const payment = await site.pay();
    await eventually(async () => expect(await eventsOf(payment)).toHaveLength(2));
    const [{ id, eventId }] = await eventsOf(payment);
    const read = async () => (await site.admin.get(`/webhooks/${id}`)).data;
    expect((await read()).body).toContain(eventId);

    await site.app.restart({ PAY_NOW_RETENTION_DAYS: '0' });
    await eventually(async () => expect((await read()).body).toBeNull());
    await eventually(async () => expect((await site.admin.get('/deliveries')).data).toEqual([]));

    const again = site.simulator.deliveries().find(({ body }) => body.includes(eventId))!;
    await site.deliver(again.body, again.headers);
    expect(await stored(site, again.body)).toHaveLength(1);
    site.simulator.clearCalls();
    expect((await site.admin.post(`/webhooks/${id}/replay`)).data.outcome).toBe('settled');
    expect(site.calls()).toContain(LOOK);
  });
});
