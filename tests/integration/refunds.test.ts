import { namesAbout, recordEvents } from '../support/recorder';
import { OPEN_SHOP, shopOf } from '../support/shop';
import { useSite } from '../support/use-site';
import { eventually, times } from '../support/wait';

const site = useSite({
  webhooks: true,
  setup: recordEvents,
  env: { ...OPEN_SHOP, PAY_NOW_RECONCILE_SECONDS: '1' },
});
const shop = shopOf(site);
beforeAll(() => shop.open());

const act = (payment: any, action: string, body = {}, key?: string) =>
  site.admin.post(`/payments/${payment.id}/${action}`, body, key ? { 'Idempotency-Key': key } : {});
const refund = (payment: any, body = {}, key?: string) => act(payment, 'refunds', body, key);
const atPayPal = (payment: any) => site.captures(payment).flatMap(({ refunds }) => refunds);
const noWebhooks = () => site.simulator.deliverWebhooks({ drop: 1 });

test('a part and then the rest are two rows, with who did it and an event each', async () => {
  const payment = await site.pay();
  const part = await refund(payment, {
    amount: '2,50',
    note: 'Scratched\ncover',
    reason: 'Ticket 12',
  });
  expect([part.status, part.data]).toMatchObject([201, { state: 'completed', amount: '2.50' }]);
  expect((await site.read(payment)).state).toBe('partially_refunded');
  expect((await refund(payment)).data.amount).toBe('7.50');

  const after = await site.read(payment);
  expect(after).toMatchObject({
    state: 'refunded',
    refundedAmount: '10.00',
    can: { refund: null },
  });
  expect(after.refunds.map(({ providerId }: any) => providerId)).toEqual(
    atPayPal(payment).map(({ id }) => id),
  );
  expect(after.timeline).toContainEqual(
    expect.objectContaining({
      action: 'refund_requested',
      amount: '2.50 USD',
      comment: 'Ticket 12',
      actor: expect.stringContaining('admin@'),
    }),
  );
  expect(await namesAbout(site, payment)).toEqual([
    'payment.completed',
    'payment.refunded',
    'payment.refunded',
    'refund.completed',
    'refund.completed',
  ]);
  expect((await refund(payment)).status).toBe(409);
});

test.each([
  [{ amount: '10.01' }, 'At most 10.00 USD'],
  [{ amount: '0' }, 'more than zero'],
  [{ amount: '' }, 'Enter an amount'],
  [{ amount: '1.005' }, 'ambiguous'],
  [{ note: 'x'.repeat(256) }, 'at most 255'],
])('%j is refused, and nothing moves', async (body, cause) => {
  const payment = await site.pay();
  const { status, error } = await refund(payment, body);
  expect([status, error.message, atPayPal(payment)]).toEqual([
    400,
    expect.stringContaining(cause),
    [],
  ]);
});

test('an unpaid or pending payment cannot be refunded', async () => {
  expect([
    (await refund(await site.start())).status,
    (await refund(await site.pay({}, 'pend'))).status,
  ]).toEqual([409, 409]);
});

test('admins at once never refund more than was captured', async () => {
  const payment = await site.pay();
  site.simulator.addFault({ on: 'refund$', delayMs: 100, times: 9 });
  const answers = await times(5, () => refund(payment, { amount: '4' }));
  expect(answers.map(({ status }) => status).sort()).toEqual([201, 201, 400, 400, 400]);
  expect(site.calls().filter((call) => call.endsWith('/refund'))).toHaveLength(2);
});

test('the same key gives the same refund, and with another body 409', async () => {
  const payment = await site.pay();
  const ids = (await times(4, () => refund(payment, { amount: '1' }, 'once'))).map(
    ({ data }) => data.id,
  );
  expect([new Set(ids).size, atPayPal(payment).length]).toEqual([1, 1]);
  expect((await refund(payment, { amount: '2' }, 'once')).status).toBe(409);
  expect((await refund(await site.pay(), { amount: '1' }, 'once')).status).toBe(409);
});

test("a refund's webhook comes before its answer, and 5.00 more is refunded at PayPal: two refunds", async () => {
  const payment = await site.pay();
  site.simulator.addFault({ on: 'refund$', after: true, delayMs: 700 });
  const asking = refund(payment, { amount: '5.00' });
  await eventually(() => expect(atPayPal(payment)).toHaveLength(1));
  site.simulator.refund({ orderId: payment.providerOrderId, amount: '5.00' });
  await asking;

  await site.reaches(payment, 'refunded');
  await site.idle();
  expect((await site.read(payment)).refunds).toMatchObject([
    { amount: '5.00' },
    { amount: '5.00' },
  ]);
});

test.each([
  ['its answers are lost', { after: true, drop: true }],
  ['PayPal is down', { status: 503 }],
])('when %s, a refund is pending, counts as made, and ends once', async (_, fault) => {
  noWebhooks();
  const payment = await site.pay();
  site.simulator.addFault({ on: 'refund$', times: 3, ...fault });
  expect((await refund(payment, { amount: '6' })).data.state).toBe('pending');
  expect((await site.read(payment)).can.refund.amount).toBe('4.00');

  expect((await site.reaches(payment, 'partially_refunded')).refunds).toMatchObject([
    { state: 'completed' },
  ]);
  expect(atPayPal(payment)).toHaveLength(1);
});

test.each([true, false])(
  'a pending refund is followed to its end (accepted: %s)',
  async (accept) => {
    noWebhooks();
    const payment = await site.pay();
    site.simulator.holdRefunds();
    expect((await refund(payment)).data.state).toBe('pending');
    expect((await site.sync(payment)).data).toMatchObject({
      state: 'completed',
      refundedAmount: '0.00',
      refunds: [{}],
    });
    site.simulator.resolveRefunds({ accept });

    const state = accept ? 'completed' : 'failed';
    await eventually(async () =>
      expect((await site.read(payment)).refunds).toMatchObject([{ state }]),
    );
    expect((await site.read(payment)).state).toBe(accept ? 'refunded' : 'completed');
    expect(await namesAbout(site, payment)).toEqual(
      expect.arrayContaining(['refund.pending', `refund.${state}`]),
    );
  },
);

test("PayPal's refusal is told, is kept, and frees the amount", async () => {
  const payment = await site.pay();
  site.simulator.addFault({
    on: 'refund$',
    status: 422,
    issue: 'REFUND_FAILED_INSUFFICIENT_FUNDS',
  });
  const { status, error } = await refund(payment, {}, 'refused');
  expect([status, error.message]).toEqual([
    400,
    expect.stringMatching(/INSUFFICIENT_FUNDS.*debug id/),
  ]);
  expect((await refund(payment, {}, 'refused')).status).toBe(400);
  expect((await site.admin.get('/overview')).data.attention).toContainEqual(
    expect.objectContaining({ concern: 'failed_refunds' }),
  );
  expect((await refund(payment)).data.amount).toBe('10.00');
  expect(site.app.log).toMatch(new RegExp(`${payment.id}.*debug id`));
});

test('"the rest" allows for a refund at PayPal that nobody has heard of', async () => {
  noWebhooks();
  const payment = await site.pay();
  site.simulator.refund({ orderId: payment.providerOrderId, amount: '3.00' });
  expect((await refund(payment)).data.amount).toBe('7.00');
});

test('a reversal ends the access, also when Sync saw it first as a refund', async () => {
  const { token } = await shop.member();
  const payment = await shop.buy((await shop.sell({ tier: 'basic' }, { months: 1 })).key, token);
  site.simulator.deliverWebhooks({ hold: true });
  site.simulator.refund({ orderId: payment.providerOrderId, reversal: true });
  await site.sync(payment);
  await site.simulator.releaseWebhooks({ times: 2 });

  expect((await site.reaches(payment, 'reversed')).refunds).toMatchObject([{ type: 'reversal' }]);
  expect((await shop.api(token).get('/me')).data.tier).toBe('free');
});

test('restocking is a choice, and happens once', async () => {
  const product = await shop.sell({ stock: 2 });
  await refund(await shop.buy(product.key));
  const payment = await shop.buy(product.key);
  await refund(payment, { amount: '1', restock: true });
  await refund(payment, { restock: true });
  await site.sync(payment);
  expect(await shop.product(product)).toMatchObject({ stock: 1, sold: 1, reserved: 0 });
});

describe('a payment that needs review', () => {
  const mismatched = (value: string, currency_code = 'USD') =>
    site.pay({}, 'approve', { captureAmount: { currency_code, value } });

  test.each([
    ['9.00', 'USD'],
    ['10.00', 'EUR'],
  ])('is accepted as %s %s with a reason, and then fulfilled once', async (amount, currency) => {
    const payment = await mismatched(amount, currency);
    expect((await act(payment, 'accept')).status).toBe(400);
    expect((await act(payment, 'dismiss', { reason: 'x' })).status).toBe(409);
    await times(2, () => act(payment, 'accept', { reason: 'Agreed by phone' }, payment.id));

    const { data } = await site.sync(payment);
    expect(data).toMatchObject({ state: 'completed', amount, currency });
    expect(data.timeline.filter(({ comment }: any) => comment === 'Agreed by phone')).toHaveLength(
      1,
    );
    expect(await namesAbout(site, payment)).toEqual([
      'alert',
      'payment.completed',
      'payment.needs_review',
      'payment.reviewed',
    ]);
  });

  test('is refunded in what was captured, and never fulfilled', async () => {
    const payment = await mismatched('12.00', 'EUR');
    expect((await refund(payment, { reason: 'Wrong currency' })).data).toMatchObject({
      amount: '12.00',
      currency: 'EUR',
    });
    expect((await site.sync(payment)).data.state).toBe('refunded');
    expect(await namesAbout(site, payment)).not.toContain('payment.completed');
  });

  test('is dismissed when no money came', async () => {
    noWebhooks();
    const payment = await site.pay({ mockError: 'DUPLICATE_INVOICE_ID' });
    expect((await act(payment, 'accept', { reason: 'x' })).status).toBe(409);
    expect((await act(payment, 'dismiss', { reason: 'Looked at PayPal' })).data.state).toBe(
      'failed',
    );
  });
});
