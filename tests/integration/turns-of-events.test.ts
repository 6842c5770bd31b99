import { namesAbout, recordEvents } from '../support/recorder';
import { OPEN_SHOP, shopOf } from '../support/shop';
import { CAPTURE, LIVE, SANDBOX } from '../support/site';
import { useSite } from '../support/use-site';
import { eventually } from '../support/wait';

const site = useSite({
  webhooks: true,
  env: OPEN_SHOP,
  config: { maxTries: 1 },
  setup: recordEvents,
});
const shop = shopOf(site);
const post = (payment: any, action: string, body = {}) =>
  site.admin.post(`/payments/${payment.id}/${action}`, body);
const dismiss = (payment: any) => post(payment, 'dismiss', { reason: 'No money came.' });
const dueAt = (payment: any) =>
  site.app.run(
    async (strapi, documentId) =>
      (await strapi.db.query('plugin::pay-now.payment').findOne({ where: { documentId } })).dueAt,
    payment.id,
  );
const forgetOrders = () =>
  site.simulator.addFault({
    on: 'GET /v2/checkout/orders',
    status: 404,
    issue: 'INVALID_RESOURCE_ID',
    times: 99,
  });
async function deliver() {
  await site.simulator.releaseWebhooks({});
  await site.idle();
}

beforeAll(() => shop.open());
beforeEach(async () => {
  site.simulator.deliverWebhooks({ hold: true });
  await site.simulator.releaseWebhooks({ times: 0 });
});

test('a declined order is captured again only after a new approval', async () => {
  const payment = await site.start();
  site.simulator.addFault({ on: 'capture$', status: 422, issue: 'INSTRUMENT_DECLINED' });
  await site.comeBack(payment);
  site.simulator.clearCalls();
  await deliver();
  expect((await site.sync(payment)).data.state).toBe('awaiting_approval');
  expect(site.calls()).not.toContain(CAPTURE);

  site.choose(payment);
  await deliver();
  expect((await site.read(payment)).state).toBe('completed');
});

test('a review whose capture is pending is still followed, and cannot be dismissed', async () => {
  const payment = await site.pay({}, 'pend', {
    captureAmount: { currency_code: 'USD', value: '9.00' },
  });
  expect([payment.state, await dueAt(payment)]).toEqual(['needs_review', expect.anything()]);
  expect((await dismiss(payment)).error.message).toMatch(/pending/);
  site.simulator.resolvePending({ orderId: payment.providerOrderId });
  expect((await dismiss(payment)).error.message).toMatch(/Money has arrived/);
});

test('a payment that other credentials could not see is asked about before it is dismissed', async () => {
  const payment = await site.pay({}, 'pend');
  await site.admin.put('/settings', { paypal: { sandbox: LIVE } });
  expect((await site.sync(payment)).data.state).toBe('needs_review');
  await site.admin.put('/settings', { paypal: { sandbox: SANDBOX } });
  site.simulator.resolvePending({ orderId: payment.providerOrderId });
  expect((await dismiss(payment)).status).toBe(409);
  expect((await site.read(payment)).state).toBe('completed');
});

test('refunding a sold-out payment does not fulfil it, even when the item has come free', async () => {
  const product = await shop.sell({ stock: 1 });
  const { data: payment } = await shop.checkout(product.key);
  site.simulator.addFault({
    on: 'capture',
    after: true,
    status: 422,
    issue: 'TRANSACTION_REFUSED',
  });
  await site.comeBack(payment);
  const { data: other } = await shop.checkout(product.key);
  expect((await site.sync(payment)).data.reason).toBe('OUT_OF_STOCK');
  await site.comeBack(other, 'cancel');
  await post(payment, 'refunds');
  await site.idle();
  expect([(await site.read(payment)).state, await site.orders(payment)]).toEqual(['refunded', []]);
  expect(await shop.product(product)).toMatchObject({ stock: 1 });
});

test('a deposit that is refunded and then voided is not fulfilled', async () => {
  const payment = await site.pay({ intent: 'authorize', amount: '100' });
  await post(payment, 'capture', { amount: '30' });
  await post(payment, 'refunds');
  expect((await post(payment, 'void')).data.state).toBe('refunded');
  expect(await namesAbout(site, payment)).not.toContain('payment.completed');
});

test('a refund whose answer is lost and whose repeat is refused has not failed', async () => {
  const payment = await site.pay();
  site.simulator.addFault({ on: 'refund$', after: true, drop: true });
  site.simulator.addFault({ on: 'refund$', status: 403, issue: 'NOT_AUTHORIZED' });
  expect((await post(payment, 'refunds', { amount: '4' })).data.state).toBe('pending');
  expect((await site.sync(payment)).data.refunds).toMatchObject([
    { state: 'completed', amount: '4.00' },
  ]);
});

test('a hold outlives its order at PayPal', async () => {
  const payment = await site.pay({ intent: 'authorize' });
  forgetOrders();
  expect((await post(payment, 'capture', { amount: '4' })).data.state).toBe('authorized');
  expect((await post(payment, 'void')).data).toMatchObject({
    state: 'completed',
    capturedAmount: '4.00',
  });
});

test('an event that has failed loses its body when the payer is erased', async () => {
  const payment = await site.start();
  site.simulator.addFault({ on: 'capture', status: 503, times: 3 });
  site.choose(payment);
  await deliver();
  await site.sync(payment);
  await post(payment, 'erase');
  const [event] = (await site.admin.get(`/webhooks?state=failed&search=${payment.id}`)).data;
  expect((await site.admin.get(`/webhooks/${event.id}`)).data.body).toBeNull();
});

test("an order that could not be opened does not keep the last item from its buyer's next try", async () => {
  const { key } = await shop.sell({ stock: 1 });
  site.simulator.addFault({ on: 'POST /v2/checkout/orders$', status: 503, times: 3 });
  expect((await shop.checkout(key)).status).toBeGreaterThan(499);
  expect((await shop.checkout(key)).status).toBe(201);
});

test('a payment that turns out to have failed grants no access', async () => {
  const { token } = await shop.member();
  const payment = await shop.buy((await shop.sell({ tier: 'pro' }, { months: 1 })).key, token);
  site.captures(payment)[0].status = 'DECLINED';
  await site.sync(payment);
  expect((await dismiss(payment)).data.state).toBe('failed');
  expect((await shop.api(token).get('/me')).data.tier).toBe('free');
});

test('a lost dispute leaves an earlier refund a refund', async () => {
  const payment = await site.pay();
  const orderId = payment.providerOrderId;
  site.simulator.refund({ orderId, amount: '2.00' });
  site.simulator.resolveDispute({ id: site.simulator.openDispute({ orderId }), winner: 'buyer' });
  await deliver();
  await eventually(async () =>
    expect(
      (await site.read(payment)).refunds.map(({ type, amount }: any) => `${type} ${amount}`).sort(),
    ).toEqual(['refund 2.00', 'reversal 8.00']),
  );
});

test('zero may be written with its currency where zero is allowed', async () => {
  const items = [
    { name: 'Book', unitAmount: '€ 5' },
    { name: 'Bag', unitAmount: '€ 0' },
  ];
  expect(await shop.create({ items, currency: 'EUR', shipping: '0,00 €' })).toMatchObject({
    amount: '5.00',
  });
});

test('once the site is live, a sandbox payment takes none of its stock', async () => {
  const product = await shop.sell({ stock: 1 });
  const { data: payment } = await shop.checkout(product.key);
  await site.app.restart({ PAYPAL_WEBHOOK_CA_FILE: undefined });
  await site.admin.put('/settings', { environment: 'live', paypal: { live: LIVE } });
  await site.comeBack(payment);
  expect((await site.read(payment)).state).toBe('completed');
  expect((await shop.checkout(product.key)).status).toBe(201);
});
