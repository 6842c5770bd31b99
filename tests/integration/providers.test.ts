// What every provider must do. A new one joins the list below.
import { request } from '../support/http';
import { reconcile as reconcileIn } from '../support/reconciler';
import { namesAbout, recordEvents } from '../support/recorder';
import { OPEN_SHOP, shopOf } from '../support/shop';
import { useSite } from '../support/use-site';
import { eventually, times } from '../support/wait';

const PROVIDERS = [
  {
    provider: 'paypal',
    opening: 'POST /v2/checkout/orders$',
    refunding: 'POST .*/refund$',
    any: '/v2/',
  },
  {
    provider: 'stripe',
    opening: 'POST /v1/checkout/sessions$',
    refunding: 'POST /v1/refunds$',
    any: '/v1/',
  },
];

const site = useSite({
  stripe: true,
  webhooks: true,
  env: OPEN_SHOP,
  config: { maxTries: 1 },
  setup: recordEvents,
});
const shop = shopOf(site);
const post = (payment: any, action: string, body = {}, headers = {}) =>
  site.admin.post(`/payments/${payment.id}/${action}`, body, headers);
const refundsOf = async (payment: any) =>
  (await site.read(payment)).refunds
    .map(({ type, state, amount }: any) => `${type} ${state} ${amount}`)
    .sort();
const silence = () => site.simulator.deliverWebhooks({ drop: 1 });
const reconcile = (payment: any) => reconcileIn(site, 'payment', payment);

beforeAll(() => shop.open());
afterEach(() => site.idle());

describe.each(PROVIDERS)('$provider', ({ provider, opening, refunding, any }) => {
  const start = (more = {}) => site.start({ provider, ...more });
  const pay = (more = {}, choice?: any, how = {}) => site.pay({ provider, ...more }, choice, how);

  async function expectFulfilledOnce(payment: any) {
    await site.reaches(payment, 'completed');
    await site.idle();
    expect([site.taken(payment).length, (await site.orders(payment)).length]).toEqual([1, 1]);
  }

  test('takes the exact amount, and stores the fee, the payer and its ids', async () => {
    silence();
    const payment = await pay({ amount: '19,99' });
    expect(payment).toMatchObject({
      provider,
      state: 'completed',
      amount: '19.99',
      fee: expect.stringMatching(/^0\.(89|90)$/),
      net: expect.stringMatching(/^19\.(10|09)$/),
      payer: { email: expect.stringContaining('@') },
    });
    expect(site.taken(payment)).toMatchObject([{ id: payment.providerCaptureId, minor: 1999 }]);
    expect(payment.timeline.at(-1).debugId).toBeTruthy();
    expect(
      (await site.admin.get(`/payments?search=${payment.providerOrderId}&provider=${provider}`))
        .data,
    ).toMatchObject([{ id: payment.id }]);
  });

  test('a return before paying, and an unknown token, show no success', async () => {
    const payment = await start();
    const back = (token: string) =>
      request(`${site.app.url}/api/pay-now/${provider}/return?token=${token}`);
    expect((await back(payment.providerOrderId)).status).toBe(303);
    expect((await site.read(payment)).state).toBe('awaiting_approval');
    site.simulator.clearCalls();
    expect([(await back('unknown')).status, site.calls()]).toEqual([404, []]);
  });

  test('many returns and repeated webhooks make one order', async () => {
    site.simulator.deliverWebhooks({ repeat: 1, maxDelayMs: 50 });
    const payment = await start();
    const back = site.choose(payment);
    await times(5, () => request(back));
    await expectFulfilledOnce(payment);
  });

  test('a closed tab is settled by a webhook', async () => {
    const payment = await start();
    site.choose(payment);
    await expectFulfilledOnce(payment);
  });

  test('a closed tab with no webhook is settled by the reconciler, after an outage', async () => {
    silence();
    const payment = await start();
    site.choose(payment);
    site.simulator.addFault({ on: any, status: 503, times: 3 });
    await reconcile(payment);
    expect((await site.read(payment)).state).toBe('awaiting_approval');
    await reconcile(payment);
    await expectFulfilledOnce(payment);
  });

  test('an order whose answer is lost is made once', async () => {
    site.simulator.addFault({ on: opening, after: true, drop: true });
    const payment = await start();
    const made = site.simulator
      .calls()
      .filter(({ method, path }) => new RegExp(opening).test(`${method} ${path}`));
    expect(made.map(({ reply }: any) => reply.body.id)).toEqual([
      payment.providerOrderId,
      payment.providerOrderId,
    ]);
  });

  test('a decline can be followed by success', async () => {
    const payment = await start();
    await site.comeBack(payment, 'decline');
    await eventually(async () =>
      expect(await site.read(payment)).toMatchObject({
        state: 'awaiting_approval',
        reason: expect.any(String),
      }),
    );
    await site.comeBack(payment);
    await expectFulfilledOnce(payment);
    expect((await site.read(payment)).reason).toBeNull();
  });

  test('a buyer who cancels can still go back and pay', async () => {
    const payment = await pay({}, 'cancel');
    expect(payment.state).toBe('cancelled');
    site.choose(payment);
    await expectFulfilledOnce(payment);
  });

  test.each([
    [true, 'completed', 1],
    [false, 'failed', 0],
  ])('a pending payment is followed to its end (accepted: %s)', async (accept, state, orders) => {
    const payment = await pay({}, 'pend');
    expect([payment.state, await site.orders(payment)]).toEqual(['pending', []]);
    site.simulator.resolvePending({ orderId: payment.providerOrderId, accept });
    await site.reaches(payment, state);
    await site.idle();
    expect(await site.orders(payment)).toHaveLength(orders);
  });

  test('an abandoned payment expires', async () => {
    const payment = await start();
    await site.edit('payment', payment.id, { createdAt: new Date(Date.now() - 4 * 3_600_000) });
    await reconcile(payment);
    expect((await site.read(payment)).state).toBe('expired');
  });

  test('another amount than was asked for needs review', async () => {
    const payment = await pay({}, 'approve', {
      captureAmount: { currency_code: 'USD', value: '9.00' },
    });
    expect([payment.state, payment.paidAt]).toEqual(['needs_review', null]);
  });

  test('refunds in parts, never more than was taken, and once for a key', async () => {
    const payment = await pay();
    const key = { 'Idempotency-Key': payment.id };
    await times(2, () => post(payment, 'refunds', { amount: '4' }, key));
    expect((await post(payment, 'refunds', { amount: '6.01' })).status).toBe(400);
    expect((await post(payment, 'refunds')).data).toMatchObject({
      amount: '6.00',
      state: 'completed',
    });
    expect((await site.read(payment)).state).toBe('refunded');
    expect(site.taken(payment)[0].refunds.map(({ minor }) => minor)).toEqual([400, 600]);
  });

  test('a refund whose answer is lost and whose repeat is refused is found, and not made twice', async () => {
    silence();
    const payment = await pay();
    site.simulator.addFault({ on: refunding, after: true, drop: true });
    site.simulator.addFault({ on: refunding, status: 403 });
    expect((await post(payment, 'refunds', { amount: '4' })).data.state).toBe('pending');
    await reconcile(payment);
    expect([await refundsOf(payment), site.taken(payment)[0].refunds.length]).toEqual([
      ['refund completed 4.00'],
      1,
    ]);
  });

  test('a refund that is refused fails with the reason', async () => {
    const payment = await pay();
    site.simulator.addFault({ on: refunding, status: 400, issue: 'NO_FUNDS' });
    expect((await post(payment, 'refunds')).error.message).toContain('NO_FUNDS');
    expect((await site.read(payment)).can.refund.amount).toBe('10.00');
  });

  test.each([true, false])(
    'a pending refund is followed to its end (accepted: %s)',
    async (accept) => {
      const payment = await pay();
      site.simulator.holdRefunds();
      expect((await post(payment, 'refunds')).data.state).toBe('pending');
      site.simulator.resolveRefunds({ accept });
      await reconcile(payment);
      expect([(await site.read(payment)).state, await refundsOf(payment)]).toEqual(
        accept ? ['refunded', ['refund completed 10.00']] : ['completed', ['refund failed 10.00']],
      );
    },
  );

  test('a refund made at the provider arrives by webhook, or by Sync', async () => {
    const payment = await pay();
    site.simulator.refund({ orderId: payment.providerOrderId, amount: '2.00' });
    await site.reaches(payment, 'partially_refunded');
    silence();
    site.simulator.refund({ orderId: payment.providerOrderId });
    expect((await site.sync(payment)).data.state).toBe('refunded');
    expect(await refundsOf(payment)).toEqual(['refund completed 2.00', 'refund completed 8.00']);
  });

  test('a hold is fulfilled when it is captured, also when that answer is lost', async () => {
    const payment = await pay({ intent: 'authorize' });
    expect(payment).toMatchObject({
      state: 'authorized',
      paidAt: null,
      hold: { isOpen: true, expiresAt: expect.any(String) },
    });
    site.simulator.addFault({ on: 'capture$', after: true, status: 500, times: 3 });
    await post(payment, 'capture', { amount: '7.50', finalCapture: true });
    await reconcile(payment);
    await expectFulfilledOnce(payment);
    expect(await site.read(payment)).toMatchObject({
      capturedAmount: '7.50',
      captures: [{ state: 'completed' }],
      can: { capture: null, refund: { amount: '7.50' } },
    });
  });

  test('a hold can be voided', async () => {
    const payment = await pay({ intent: 'authorize' });
    expect((await post(payment, 'void')).data.state).toBe('voided');
    expect([(await site.sync(payment)).data.state, site.taken(payment)]).toEqual(['voided', []]);
  });

  test.each([
    ['seller', 'won', 'partially_refunded', []],
    ['buyer', 'lost', 'reversed', ['reversal completed 8.00']],
  ] as const)('a dispute that the %s wins', async (winner, outcome, state, reversals) => {
    const payment = await pay();
    await post(payment, 'refunds', { amount: '2' });
    const id = site.simulator.openDispute({ orderId: payment.providerOrderId });
    await eventually(async () =>
      expect((await site.read(payment)).disputes).toMatchObject([
        { state: 'needs_response', respondBy: expect.any(String) },
      ]),
    );
    site.simulator.resolveDispute({ id, winner });
    await eventually(async () => {
      expect(await site.read(payment)).toMatchObject({ state, disputes: [{ outcome }] });
      expect(await refundsOf(payment)).toEqual(['refund completed 2.00', ...reversals]);
    });
  });

  test('sells from the catalog, with stock, an address, access and the guards', async () => {
    const { token } = await shop.member();
    const product = await shop.sell({ stock: 1, tier: 'pro', needsShipping: true }, { months: 3 });
    const decoy = await shop.checkout(product.key, { provider, _hp: 'x' });
    expect([decoy.status, decoy.data.provider, site.calls()]).toEqual([201, provider, []]);
    expect((await shop.checkout(product.key, { provider, expected: { amount: '9' } })).status).toBe(
      400,
    );

    const payment = await shop.buy(product.key, token, { provider });
    expect(payment).toMatchObject({
      state: 'completed',
      shippingAddress: { country: expect.any(String) },
    });
    expect((await shop.api(token).get('/me')).data.tier).toBe('pro');
    expect((await shop.checkout(product.key, { provider })).status).toBe(409);
  });

  test('the last item is not sold twice to a buyer who is late', async () => {
    const { key } = await shop.sell({ stock: 1 });
    const { data: late } = await shop.checkout(key, { provider });
    await site.edit('payment', late.id, { reservedUntil: 1 });
    await reconcile(late);
    expect((await shop.buy(key, undefined, { provider })).state).toBe('completed');
    await (async () => site.comeBack(late))().catch(() => {});
    expect([(await site.read(late)).state, site.taken(late)]).toEqual(['expired', []]);
  });

  test.each([{ discount: '1.10' }, {}])(
    'checkout.create charges the sum of its parts with %j',
    async (more) => {
      const items = [
        { name: 'Book <b>', unitAmount: '4.35', quantity: 2 },
        { name: 'Bag', unitAmount: '0' },
      ];
      const payment = await shop.create({
        provider,
        items,
        currency: 'EUR',
        tax: '1.15',
        shipping: '3',
        ...more,
      });
      await site.comeBack(payment);
      await expectFulfilledOnce(payment);
      expect(site.taken(payment)[0].minor).toBe('discount' in more ? 1175 : 1285);
    },
  );

  test('an embedded payment is settled by confirm', async () => {
    silence();
    const { data: payment } = await shop.checkout((await shop.sell()).key, {
      provider,
      flow: 'embedded',
    });
    site.choose(payment);
    expect((await shop.api().post(`/payments/${payment.id}/confirm`)).data.state).toBe('completed');
    await site.idle();
    expect(
      (await namesAbout(site, payment)).filter((name: string) => name === 'payment.completed'),
    ).toHaveLength(1);
  });

  test('a webhook is stored only with its own signature', async () => {
    site.simulator.deliverWebhooks({ hold: true });
    const payment = await start();
    site.choose(payment);
    const { url, body, headers } = site.simulator.deliveries().at(-1)!;
    const send = (text: string, sent: object) =>
      request(url, {
        method: 'POST',
        body: text,
        headers: { 'Content-Type': 'application/json', ...sent },
      });
    const count = async () => (await site.admin.get('/webhooks')).meta.pagination.total;
    const before = await count();
    expect([
      (await send(`${body} `, headers)).status,
      (await send(body, {})).status,
      await count(),
    ]).toEqual([401, 401, before]);
    expect([
      (await send(body, headers)).status,
      (await send(body, headers)).status,
      await count(),
    ]).toEqual([200, 200, before + 1]);
    await site.simulator.releaseWebhooks({ times: 0 });
  });

  test('its payments are in the export, the overview and the health report', async () => {
    const gross = async () =>
      (await site.admin.get('/overview')).data.currencies.find(
        ({ currency }: any) => currency === 'CHF',
      )?.gross ?? 0;
    const before = Number(await gross());
    const payment = await pay({ currency: 'CHF' });
    expect(Number(await gross()) - before).toBe(10);
    expect(
      (await site.admin.get(`/exports/payments?provider=${provider}&currency=CHF`)).text
        .trim()
        .split('\n')
        .slice(1),
    ).toEqual([expect.stringContaining(payment.providerCaptureId)]);
    expect(
      (await site.admin.get('/health')).data.providers.map((each: any) => each.provider),
    ).toContain(provider);
  });
});
