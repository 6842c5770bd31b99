import { namesAbout, recordEvents } from '../support/recorder';
import { OPEN_SHOP, shopOf } from '../support/shop';
import { useSite } from '../support/use-site';
import { times } from '../support/wait';

const site = useSite({
  webhooks: true,
  setup: recordEvents,
  env: { ...OPEN_SHOP, PAY_NOW_RECONCILE_SECONDS: '1' },
});
const hold = () => site.pay({ amount: '100', intent: 'authorize' });
const act = (payment: any, action: string, body = {}, headers = {}) =>
  site.admin.post(`/payments/${payment.id}/${action}`, body, headers);
const DAY = 86_400;

test('a hold takes no money, says when it lapses, and is captured whole', async () => {
  const payment = await hold();
  expect(payment).toMatchObject({
    state: 'authorized',
    paidAt: null,
    can: { capture: { amount: '100.00' } },
  });
  expect((Date.parse(payment.hold.expiresAt) - Date.now()) / 1000 / DAY).toBeCloseTo(29, 1);
  expect(site.captures(payment)).toEqual([]);

  const answers = await times(3, () => act(payment, 'capture'));

  expect(answers.map(({ status }) => status).sort()).toEqual([200, 409, 409]);
  expect(await site.read(payment)).toMatchObject({
    state: 'completed',
    capturedAmount: '100.00',
    fee: '3.30',
  });
  expect(await namesAbout(site, payment)).toEqual([
    'payment.authorized',
    'payment.captured',
    'payment.completed',
  ]);
});

test('it is captured in parts, completes with the final one, and a refund spans them', async () => {
  const payment = await hold();
  expect((await act(payment, 'capture', { amount: '30' })).data).toMatchObject({
    state: 'authorized',
    capturedAmount: '30.00',
  });
  expect((await act(payment, 'capture', { amount: '70.01' })).error.message).toContain(
    'At most 70.00 USD',
  );
  expect((await act(payment, 'capture', { amount: '20', final_capture: true })).data).toMatchObject(
    { state: 'completed', capturedAmount: '50.00' },
  );
  expect(site.captures(payment).map(({ isFinal }) => isFinal)).toEqual([false, true]);

  expect((await act(payment, 'refunds', { amount: '45' })).data).toMatchObject({
    amount: '45.00',
    state: 'completed',
  });
  expect(site.captures(payment).map(({ refunds }) => refunds[0].amount.value)).toEqual([
    '30.00',
    '15.00',
  ]);
  await act(payment, 'refunds');
  await site.idle();
  expect((await site.sync(payment)).data).toMatchObject({
    state: 'refunded',
    refundedAmount: '50.00',
  });
  expect(await site.orders(payment)).toHaveLength(1);
});

test('voiding releases it and its stock; after a part was captured, that part completes', async () => {
  const shop = shopOf(site);
  const product = await shop.sell({ stock: 1 });
  const unused = await shop.create({ items: [{ price: product.key }], intent: 'authorize' });
  await site.comeBack(unused);
  expect((await shop.product(product)).reserved).toBe(1);
  expect((await act(unused, 'void')).data.state).toBe('voided');
  expect([(await shop.product(product)).reserved, (await act(unused, 'capture')).status]).toEqual([
    0, 409,
  ]);

  const used = await hold();
  await act(used, 'capture', { amount: '10' });
  expect((await act(used, 'void')).data).toMatchObject({
    state: 'completed',
    capturedAmount: '10.00',
  });
});

test.each([
  ['capture', 'completed'],
  ['void', 'voided'],
])('a %s whose answers are lost ends as %s, once', async (action, state) => {
  site.simulator.deliverWebhooks({ drop: 1 });
  const payment = await hold();
  site.simulator.addFault({ on: `authorizations/.*/${action}`, after: true, drop: true, times: 3 });
  await act(payment, action);
  expect((await site.reaches(payment, state)).captures).toHaveLength(site.captures(payment).length);
});

test('a declined authorization fails, and a plain payment has no hold', async () => {
  expect((await site.pay({ intent: 'authorize' }, 'deny')).state).toBe('failed');
  expect((await act(await site.pay(), 'void')).status).toBe(409);
});

test('reauthorizing is refused before the fourth day; after it the new one is captured and the first voided', async () => {
  const payment = await hold();
  expect((await act(payment, 'reauthorize')).error.message).toContain('REAUTHORIZATION_TOO_SOON');
  site.simulator.advanceClock({ seconds: 4 * DAY });
  const renewed = (await act(payment, 'reauthorize')).data.hold;
  expect([
    renewed.id === payment.hold.id,
    renewed.guaranteedUntil > payment.hold.guaranteedUntil,
  ]).toEqual([false, true]);

  await act(payment, 'capture', { amount: '5' });
  expect(site.captures(payment)[0].authorizationId).toBe(renewed.id);
  expect((await act(payment, 'void')).data.state).toBe('completed');
});

test('a hold that lapses is found by the reconciler', async () => {
  const payment = await hold();
  const { id, hold: known } = payment;
  await site.edit('payment', id, {
    hold: {
      ...known,
      status: 'open',
      firstId: known.id,
      expiresAt: Date.now(),
      guaranteedUntil: 9e12,
      amount: { minor: 10_000, currency: 'USD' },
    },
  });
  expect((await site.admin.get('/overview')).data.attention).toContainEqual({
    concern: 'holds_lapsing',
    count: 1,
  });
  site.simulator.advanceClock({ seconds: 30 * DAY });
  await site.reaches(payment, 'expired');
});
