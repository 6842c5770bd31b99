import Stripe from 'stripe';
import { request } from '../support/http';
import { OPEN_SHOP, shopOf } from '../support/shop';
import { SANDBOX, startSite, STRIPE } from '../support/site';
import { useSite } from '../support/use-site';
import { eventually } from '../support/wait';

const provider = 'stripe';

describe('a site with Stripe alone', () => {
  const site = useSite({ bare: true, env: OPEN_SHOP });
  const shop = shopOf(site);
  const save = (sandbox: object, live = {}) =>
    site.admin.put('/settings', { stripe: { sandbox, live } });
  const isLoaded = () =>
    site.app.run(() => {
      const session = new (require('node:inspector').Session)();
      const files: string[] = [];
      session.connect();
      session.on('Debugger.scriptParsed', ({ params }: any) => files.push(params.url));
      session.post('Debugger.enable');
      session.disconnect();
      return files.some((file) => file.includes('/node_modules/stripe/'));
    });
  const webhook = (body: string, headers: object) =>
    request(`${site.app.url}/api/pay-now/stripe/webhook`, {
      method: 'POST',
      body,
      headers: { ...headers },
    });
  beforeAll(() => shop.open());

  test('the package is loaded only once Stripe is configured', async () => {
    expect((await webhook('{}', {})).status).toBe(503);
    expect(
      (await site.admin.post('/payments', { amount: '5', currency: 'USD', provider })).error
        .message,
    ).toMatch(/no Stripe sandbox credentials/);
    expect(await isLoaded()).toBe(false);
    await save({ secretKey: ` ${STRIPE.secretKey}\n`, publishableKey: STRIPE.publishableKey });
    expect((await site.admin.post('/settings/test', { provider })).data).toEqual({ ok: true });
    expect(await isLoaded()).toBe(true);
    expect(site.simulator.calls()[0].headers['stripe-version']).toBe('2026-08-26.dahlia');
  });

  test.each([
    [{}, { secretKey: 'sk_test_1' }, /^stripe.live.secretKey: This is a Stripe test key/],
    [{}, { publishableKey: 'pk_test_1' }, /test key/],
    [{ secretKey: 'rk_live_1' }, {}, /live key, which moves real money/],
    [{ secretKey: 'pk_test_1' }, {}, /is a publishable key/],
    [{ publishableKey: 'sk_test_1' }, {}, /shown to visitors/],
    [{ webhookSecret: 'we_1' }, {}, /whsec_/],
  ])(
    'a key in the wrong place is refused with the reason: %j %j',
    async (sandbox, live, message) => {
      expect((await save(sandbox, live)).error.message).toMatch(message);
    },
  );

  test('Test connection says why a key does not work', async () => {
    const tried = async (more: object) =>
      (await site.admin.post('/settings/test', { provider, ...more })).data.message;
    expect(await tried({ secretKey: 'sk_test_other' })).toMatch(
      /Stripe refused this sandbox secret key/,
    );
    expect(await tried({ secretKey: STRIPE.secretKey, environment: 'live' })).toMatch(/test key/);
  });

  test('registering keeps one endpoint, and replaces one whose secret is not known', async () => {
    const register = async () => (await site.admin.post('/settings/webhook', { provider })).data;
    const first = await register();
    expect(await register()).toEqual({ webhookId: first.webhookId, created: false });
    await save({ webhookSecret: null });
    const { webhookId } = await register();
    expect(site.simulator.stripeWebhooks().map(({ endpoint }) => endpoint.id)).toEqual([webhookId]);
  });

  test('secrets go in, and never come out', async () => {
    const { text, data } = await site.admin.get('/settings');
    expect(data.stripe.sandbox).toEqual({
      publishableKey: STRIPE.publishableKey,
      hasSecretKey: true,
      hasWebhookSecret: true,
      problem: null,
    });
    const stored = JSON.stringify(
      await site.app.run((strapi) =>
        Promise.all(
          ['pay_now_settings', 'pay_now_timeline_entries'].map((table) =>
            strapi.db.getConnection(table),
          ),
        ),
      ),
    );
    expect(text + stored + site.app.log).not.toMatch(/sk_test_|whsec_/);
    expect((await shop.api().get('/config')).data.providers).toEqual({
      stripe: { publishableKey: STRIPE.publishableKey },
    });
  });

  test("a signature from Stripe's own package passes, unless it is old", async () => {
    const [{ secret }] = site.simulator.stripeWebhooks();
    const payload = '{"id": "evt_1", "type": "plan.created", "data": {"object": {"name": "Café"}}}';
    const signed = (age: number) => ({
      'Stripe-Signature': Stripe.webhooks.generateTestHeaderString({
        payload,
        secret,
        timestamp: Math.floor(Date.now() / 1000) - age,
      }),
    });
    expect([
      (await webhook(payload, signed(600))).status,
      (await webhook(payload, signed(0))).status,
    ]).toEqual([401, 200]);
    expect((await site.admin.get('/webhooks?search=evt_1')).data).toMatchObject([
      { provider, state: 'ignored' },
    ]);
  });

  test('it is the default, and nothing of PayPal shows', async () => {
    const { key } = await shop.sell();
    const { text } = await request(`${site.app.url}/api/pay-now/pay/${key}`);
    expect([text.includes('Pay by card'), /paypal/i.test(text)]).toEqual([true, false]);
    expect((await shop.checkout(key)).data.provider).toBe(provider);
    const [monthly, { token }] = [await shop.sell({}, { interval: 'month' }), await shop.member()];
    const subscription = await shop.api(token).post('/subscriptions', { price: monthly.key });
    expect([subscription.status, subscription.data.provider]).toEqual([201, provider]);
    expect((await shop.checkout(key, { provider: 'paypal' })).error.message).toBe(
      'provider: PayPal is not set up on this site.',
    );
  });

  test.each([
    ['500', 'JPY', 500],
    ['1000', 'HUF', 100_000],
    ['100.50', 'TWD', 10_050],
    ['500', 'ISK', 50_000],
    ['5000', 'UGX', 500_000],
    ['5000', 'MGA', 5000],
    ['5.12', 'KWD', 5120],
    ['0.30', 'GBP', 30],
  ])("%s %s is %d in Stripe's unit", async (amount, currency, units) => {
    const payment = await site.pay({ amount, currency });
    expect([payment.state, Number(payment.capturedAmount), site.taken(payment)[0].minor]).toEqual([
      'completed',
      Number(amount),
      units,
    ]);
  });

  test.each([
    ['0.49', 'USD', 'Stripe charges at least 0.50 USD.'],
    ['174', 'HUF', 'Stripe charges at least 175 HUF.'],
    ['500.50', 'ISK', 'whole amounts'],
    ['0.125', 'KWD', 'at most 2 decimals'],
    ['5', 'XXX', 'Stripe cannot charge XXX.'],
  ])('%s %s is refused with no call', async (amount, currency, message) => {
    const { status, error } = await site.admin.post('/payments', { amount, currency });
    expect([status, error.message, site.calls()]).toEqual([
      400,
      expect.stringContaining(message),
      [],
    ]);
  });

  test("an amount that Stripe itself finds too small is the visitor's 400", async () => {
    const { key } = await shop.sell({}, { amount: '0.10', currency: 'INR' });
    expect((await shop.checkout(key)).error).toMatchObject({
      status: 400,
      message: expect.stringMatching(/^This amount is too small/),
      details: { issue: 'amount_too_small' },
    });
  });

  test('Test connection raises an amount that Stripe finds too small', async () => {
    site.simulator.addFault({ on: 'sessions$', status: 400, issue: 'amount_too_small' });
    expect((await site.admin.post('/settings/test', { provider })).data).toEqual({ ok: true });
    expect(site.simulator.sales().findLast(({ session }) => session)!.draft.amount).toBe(100_000);
  });

  test('an invoice gets a clear 400', async () => {
    const invoice = {
      provider,
      currency: 'USD',
      recipient: { email: 'a@example.com' },
      items: [{ name: 'Work', unitAmount: '5' }],
    };
    expect((await site.admin.post('/invoices', invoice)).error).toMatchObject({
      status: 400,
      message: 'provider: Invoices work only with PayPal, not with Stripe.',
    });
  });

  test.each(['redirect', 'embedded'])(
    'a %s payment carries its id, price and months, under a stored key',
    async (flow) => {
      const { key } = await shop.sell({}, { months: 6 });
      const { data } = await shop.checkout(key, { flow, customer: { email: 'zoë@example.com' } });
      const { session, draft } = site.simulator.sales().at(-1)!;
      const metadata = { paymentId: data.id, price: key, months: '6' };
      expect([draft.metadata, session?.metadata]).toEqual([
        metadata,
        flow === 'redirect' ? metadata : undefined,
      ]);
      const { orderKey } = await site.app.run(
        (strapi, id) => strapi.plugin('pay-now').service('payments').record(id),
        data.id,
      );
      expect(site.simulator.calls()[0].headers['idempotency-key']).toBe(orderKey);
    },
  );

  test('the client secret goes to the buyer who asked, also on a repeat, and nowhere else', async () => {
    const body = { items: [{ price: (await shop.sell()).key }], flow: 'embedded' };
    const ask = async () =>
      (await shop.api().post('/checkout', body, { 'Idempotency-Key': 'one' })).data;
    const payment = await ask();
    const { client_secret: secret, id } = site.simulator.sales().at(-1)!.intent!;
    expect([payment, await ask()]).toMatchObject([
      { clientSecret: secret, providerOrderId: id, approvalUrl: null },
      { clientSecret: secret },
    ]);
    expect((await shop.api().post('/checkout', { ...body, _hp: 'x' })).data.clientSecret).toMatch(
      /^pi_\w+_secret_/,
    );

    site.choose(payment, 'decline');
    site.choose(payment);
    await site.reaches(payment, 'completed');
    await site.idle();
    const tables = await site.app.run(async (strapi) => {
      const names = (await strapi.db.dialect.schemaInspector.getTables()).filter((name: string) =>
        name.startsWith('pay_now'),
      );
      return JSON.stringify(
        await Promise.all(names.map((name: string) => strapi.db.getConnection(name))),
      );
    });
    expect(tables).toContain('payment_intent.succeeded');
    expect(
      tables +
        site.app.log +
        (await shop.api().get(`/payments/${payment.id}`)).text +
        (await site.admin.get('/payments')).text,
    ).not.toContain(secret);
  });

  test('a delayed embedded attempt that fails can be followed by one that succeeds', async () => {
    const { data: payment } = await shop.checkout((await shop.sell()).key, { flow: 'embedded' });
    site.choose(payment, 'pend');
    await site.reaches(payment, 'pending');
    site.simulator.resolvePending({ orderId: payment.providerOrderId, accept: false });
    expect((await site.reaches(payment, 'awaiting_approval')).reason).toBe('insufficient_funds');
    site.choose(payment);
    await site.reaches(payment, 'completed');
  });

  describe('stock', () => {
    const reserve = async (flow = 'redirect') => {
      const product = await shop.sell({ stock: 1 });
      const { data: payment } = await shop.checkout(product.key, { flow });
      return { payment, reserved: async () => (await shop.product(product)).reserved };
    };

    test.each(['redirect', 'embedded'])(
      'is released only once the %s payment can no longer be paid',
      async (flow) => {
        const { payment, reserved } = await reserve(flow);
        await site.edit('payment', payment.id, { reservedUntil: 1 });
        site.simulator.addFault({ on: '(expire|cancel)$', status: 503, times: 3 });
        await site.sync(payment);
        expect([(await site.read(payment)).state, await reserved()]).toEqual([
          'awaiting_approval',
          1,
        ]);
        expect([(await site.sync(payment)).data.state, await reserved()]).toEqual(['expired', 0]);
        expect(() => site.choose(payment)).toThrow(/no longer be paid/);
      },
    );

    test('goes to a buyer who pays in the moment that it is being released', async () => {
      site.simulator.deliverWebhooks({ drop: 1 });
      const { payment } = await reserve();
      await site.edit('payment', payment.id, { reservedUntil: 1 });
      site.simulator.addFault({ on: 'expire$', delayMs: 500 });
      const syncing = site.sync(payment);
      await eventually(() => expect(site.calls().at(-1)).toMatch(/expire$/));
      site.choose(payment);
      expect((await syncing).data.state).toBe('completed');
    });

    test('is released when the buyer turns back, and the session ends with it', async () => {
      const { payment, reserved } = await reserve();
      await site.comeBack(payment, 'cancel');
      await site.idle();
      expect([(await site.read(payment)).state, await reserved()]).toEqual(['cancelled', 0]);
      expect(() => site.choose(payment)).toThrow(/no longer be paid/);
    });
  });

  test('a refund that comes back from the bank is undone here', async () => {
    const payment = await site.pay();
    const { data: refund } = await site.admin.post(`/payments/${payment.id}/refunds`);
    site.simulator.bounceRefund({ id: refund.providerId });
    expect(await site.reaches(payment, 'completed')).toMatchObject({
      refundedAmount: '0.00',
      refunds: [{ state: 'failed' }],
    });
  });

  test('more refunds than a charge shows are all found', async () => {
    site.simulator.deliverWebhooks({ drop: 1 });
    const payment = await site.pay();
    for (let n = 0; n < 12; n++)
      site.simulator.refund({ orderId: payment.providerOrderId, amount: '0.50' });
    expect((await site.sync(payment)).data.refundedAmount).toBe('6.00');
  });

  test('a hold is captured once, and cannot be renewed', async () => {
    const payment = await site.pay({ intent: 'authorize' });
    const post = (action: string, body = {}) =>
      site.admin.post(`/payments/${payment.id}/${action}`, body);
    expect((await post('capture', { amount: '4', finalCapture: false })).error.message).toMatch(
      /captures a hold once/,
    );
    expect((await post('reauthorize')).status).toBe(400);
    expect((await post('capture', { amount: '4' })).data).toMatchObject({
      state: 'completed',
      capturedAmount: '4.00',
      refunds: [],
    });
  });

  test('a lost dispute leaves a refund from the dashboard a refund, and a late win undoes it', async () => {
    const payment = await site.pay();
    const orderId = payment.providerOrderId;
    const shows = (state: string, rows: string[]) =>
      eventually(async () => {
        const now = await site.read(payment);
        expect([
          now.state,
          now.refunds.map((row: any) => `${row.type} ${row.state} ${row.amount}`).sort(),
        ]).toEqual([state, rows]);
      });
    site.simulator.refund({ orderId, amount: '2.00' });
    const id = site.simulator.openDispute({ orderId });
    site.simulator.resolveDispute({ id, winner: 'buyer' });
    await shows('reversed', ['refund completed 2.00', 'reversal completed 8.00']);
    site.simulator.resolveDispute({ id, winner: 'seller' });
    await shows('partially_refunded', ['refund completed 2.00', 'reversal failed 8.00']);
  });

  test('a session that another key cannot see may have been paid, and needs review', async () => {
    site.simulator.deliverWebhooks({ drop: 1 });
    const payment = await site.start();
    site.choose(payment);
    await save({ secretKey: STRIPE.otherKey });
    expect((await site.sync(payment)).data.state).toBe('needs_review');
    await save({ secretKey: STRIPE.secretKey });
    expect((await site.sync(payment)).data.state).toBe('completed');
  });

  test('a session and a hold that lapse at Stripe end here', async () => {
    const [open, held] = [await site.start(), await site.pay({ intent: 'authorize' })];
    await site.edit('payment', held.id, {
      hold: {
        ...held.hold,
        firstId: held.hold.id,
        status: 'open',
        amount: null,
        expiresAt: 1,
        guaranteedUntil: null,
      },
    });
    site.simulator.advanceClock({ seconds: 8 * 86_400 });
    await site.reaches(open, 'expired');
    await eventually(async () => expect((await site.read(held)).hold.isOpen).toBe(false));
  });

  test('with both providers the link offers those that can charge the price', async () => {
    await site.admin.put('/settings', { paypal: { sandbox: SANDBOX } });
    const buttons = async (price: object) => {
      const { text } = await request(
        `${site.app.url}/api/pay-now/pay/${(await shop.sell({}, price)).key}`,
      );
      return [...text.matchAll(/name="provider" value="(\w+)"/g)].map(([, id]) => id);
    };
    expect([await buttons({}), await buttons({ amount: '9000', currency: 'KRW' })]).toEqual([
      ['paypal', 'stripe'],
      ['stripe'],
    ]);
  });
});

test('a live key from the environment stops a sandbox site from starting, and is not printed', async () => {
  const failure = await startSite({ env: { STRIPE_SECRET_KEY: 'sk_live_S3CRET' } }).catch(String);
  expect(failure).toMatch(/STRIPE_SECRET_KEY: This is a Stripe live key/);
  expect(failure).not.toContain('S3CRET');
});
