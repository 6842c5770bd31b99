import { request } from '../support/http';
import { CAPTURE, CREATE, LOOK, TOKEN } from '../support/site';
import { useSite } from '../support/use-site';
import { times } from '../support/wait';

const site = useSite({ config: { brandName: 'Café Zoë' } });
const page = (payment: any) => `${site.app.url}/admin/settings/pay-now/pay?payment=${payment.id}`;
const UUID = /^[0-9a-f]{8}-[0-9a-f]{4}-4/;

test('an approved payment is captured on return and stored', async () => {
  const payment = await site.start({
    amount: '12,50',
    currency: 'eur',
    description: 'Two tickets',
  });
  expect(payment).toMatchObject({
    provider: 'paypal',
    environment: 'sandbox',
    state: 'awaiting_approval',
    amount: '12.50',
    refundedAmount: '0.00',
    currency: 'EUR',
    approvalUrl: `${site.simulator.url}/checkoutnow?token=${payment.providerOrderId}`,
  });

  const back = await site.comeBack(payment);

  expect([back.status, back.location]).toEqual([303, page(payment)]);
  const stored = await site.read(payment);
  expect(stored).toMatchObject({
    state: 'completed',
    approvalUrl: null,
    fee: '0.67',
    net: '11.83',
    providerCaptureId: site.captures(payment)[0].id,
    payer: { name: 'Simulated Buyer', email: 'buyer@example.com', id: expect.any(String) },
  });
  expect(stored.timeline.map((entry: any) => [entry.state, entry.source])).toEqual([
    ['created', 'checkout'],
    ['awaiting_approval', 'checkout'],
    ['confirming', 'return'],
    ['completed', 'return'],
  ]);
  expect(stored.timeline[0].actor).toContain('admin@example.com');
  expect(site.calls()).toEqual([TOKEN, CREATE, CAPTURE]);
});

test('with a warm token a payment costs two calls, and pages cost none', async () => {
  const payment = await site.pay();
  for (const path of ['/status', '/settings', '/payments', `/payments/${payment.id}/result`]) {
    expect((await site.admin.get(path)).status).toBe(200);
  }
  expect(site.calls()).toEqual([CREATE, CAPTURE]);
});

test('the order is made as PayPal asks, with keys that were stored first', async () => {
  const payment = await site.pay();
  const [create, capture] = site.simulator.calls();
  expect(JSON.parse(create.text)).toMatchObject({
    intent: 'CAPTURE',
    payment_source: {
      paypal: {
        experience_context: {
          brand_name: 'Café Zoë',
          user_action: 'PAY_NOW',
          return_url: `${site.app.url}/api/pay-now/paypal/return`,
          cancel_url: `${site.app.url}/api/pay-now/paypal/cancel`,
        },
      },
    },
  });
  const row = await site.app.run(
    (strapi, documentId) =>
      strapi.db.query('plugin::pay-now.payment').findOne({ where: { documentId } }),
    payment.id,
  );
  expect(row.orderKey).toMatch(UUID);
  expect(create.headers).toMatchObject({
    'paypal-request-id': row.orderKey,
    prefer: 'return=representation',
  });
  expect(capture.headers).toMatchObject({
    'paypal-request-id': row.captureKey,
    prefer: 'return=representation',
  });
});

test.each([
  ['1.15', 'USD', '1.15'],
  ['4.35', 'USD', '4.35'],
  ['19.99', 'USD', '19.99'],
  ['1.234,50', 'EUR', '1234.50'],
  [' $5 ', 'USD', '5.00'],
  ['1500', 'JPY', '1500'],
  ['1500', 'HUF', '1500'],
  ['30000000.00', 'USD', '30000000.00'],
  ['3000000000', 'JPY', '3000000000'],
])('%j %s charges exactly %s', async (amount, currency, charged) => {
  const payment = await site.pay({ amount, currency });
  expect([payment.state, payment.amount]).toEqual(['completed', charged]);
  expect(site.captures(payment)[0].amount).toEqual({ value: charged, currency_code: currency });
});

test.each([
  [{ amount: '1,234' }, /^amount: .*ambiguous/],
  [{ amount: '1.005' }, /^amount: /],
  [{ amount: '0.001' }, /never rounded/],
  [{ amount: '10.50', currency: 'JPY' }, /whole amounts/],
  [{ amount: '0' }, /more than zero/],
  [{ amount: undefined }, /^amount: This is required/],
  [{ amount: { $gt: 0 } }, /^amount: /],
  [{ currency: 'INR' }, /^currency: PayPal cannot charge INR/],
  [{ description: 'x'.repeat(1001) }, /^description: .*1000/],
  [{ description: 'a\0b' }, /^description: /],
  [{ provider: 'cash' }, /^provider: /],
  [{ ammount: '1' }, /Unknown field "ammount"/],
])('bad input %# is refused with its cause, before any call', async (body, message) => {
  const answer = await site.admin.post('/payments', { amount: '1', currency: 'USD', ...body });
  expect([answer.status, answer.error.message]).toEqual([400, expect.stringMatching(message)]);
  expect(site.calls()).toEqual([]);
});

test("a description is stored as typed; only PayPal's copy is shortened", async () => {
  const description = ` <b>O'Neil</b>\n${'😀'.repeat(200)}`;
  const payment = await site.start({ description });
  expect((await site.read(payment)).description).toBe(description);
  const sent = JSON.parse(site.simulator.calls()[0].text).purchase_units[0].description;
  expect(sent).toBe(`<b>O'Neil</b> ${'😀'.repeat(56)}…`);
  expect((await request(payment.approvalUrl)).text).not.toContain('<b>');
});

describe('doing it twice', () => {
  test('a double click with one key makes one payment and one order', async () => {
    const body = { amount: '3', currency: 'USD' };
    site.simulator.addFault({ on: 'POST .*/orders$', delayMs: 300 });
    const answers = await times(5, () =>
      site.admin.post('/payments', body, { 'Idempotency-Key': 'k1' }),
    );

    expect(answers.map(({ status }) => status)).toEqual(Array(5).fill(201));
    expect(new Set(answers.map(({ text }) => text)).size).toBe(1);
    expect(site.calls()).toEqual([CREATE]);
    const other = await site.admin.post(
      '/payments',
      { ...body, amount: '4' },
      { 'Idempotency-Key': 'k1' },
    );
    expect([other.status, other.error.name]).toEqual([409, 'ConflictError']);
  });

  test('returns at once, a reload and a late cancel capture once', async () => {
    const payment = await site.start();
    const address = site.choose(payment);
    site.simulator.addFault({ on: 'capture', delayMs: 300 });

    const answers = await times(6, async () => {
      const { location } = await request(address);
      return [location, (await site.read(payment)).state];
    });
    await request(address);
    await site.comeBack(payment, 'cancel');

    expect(answers).toEqual(Array(6).fill([page(payment), 'completed']));
    expect((await site.read(payment)).state).toBe('completed');
    expect(site.calls()).toEqual([CREATE, CAPTURE]);
  });
});

describe('other endings', () => {
  test.each([
    '',
    'token=',
    'token=5O190127TN364715T',
    'token[$ne]=x',
    'token=%00',
    'token=a&token=b',
  ])('the unknown token in ?%s costs no call', async (query) => {
    for (const route of ['return', 'cancel']) {
      expect((await site.visitor.get(`/api/pay-now/paypal/${route}?${query}`)).status).toBe(404);
    }
    expect(site.calls()).toEqual([]);
  });

  test('a return without approval takes nothing and leads back to PayPal', async () => {
    const payment = await site.start();
    const back = await site.visitor.get(
      `/api/pay-now/paypal/return?token=${payment.providerOrderId}&PayerID=X`,
    );
    expect([back.status, back.location]).toEqual([303, payment.approvalUrl]);
    expect((await site.read(payment)).state).toBe('awaiting_approval');

    await site.comeBack(payment);
    expect((await site.read(payment)).state).toBe('completed');
  });

  test('a cancelled payment still completes if the buyer goes back and approves', async () => {
    const payment = await site.start();
    const back = await site.comeBack(payment, 'cancel');
    expect([back.status, back.location]).toEqual([303, page(payment)]);
    expect((await site.read(payment)).state).toBe('cancelled');
    expect(site.calls()).toEqual([CREATE]);

    await site.comeBack(payment);
    expect((await site.read(payment)).state).toBe('completed');
  });

  test.each(['decline', 'payer-action'] as const)(
    'after %s the buyer approves again',
    async (choice) => {
      const payment = await site.start();
      const first = await site.comeBack(payment, choice);
      expect([first.status, first.location]).toEqual([303, payment.approvalUrl]);

      expect((await site.comeBack(payment)).location).toBe(page(payment));
      expect(await site.read(payment)).toMatchObject({ state: 'completed', reason: null });
      expect(site.captures(payment)).toHaveLength(1);
      expect(site.calls()).toEqual([CREATE, CAPTURE, CAPTURE]);
    },
  );

  test('a buyer who is always declined is sent back three times', async () => {
    const payment = await site.start();
    const places = [];
    for (let i = 0; i < 5; i++) places.push((await site.comeBack(payment, 'decline')).location);

    expect(places).toEqual([...Array(3).fill(payment.approvalUrl), page(payment), page(payment)]);
    expect(await site.read(payment)).toMatchObject({
      state: 'failed',
      reason: 'INSTRUMENT_DECLINED',
    });
  });

  test.each([
    ['pend', 'pending', 'PENDING_REVIEW'],
    ['deny', 'failed', 'DECLINED'],
    ['refuse', 'failed', 'TRANSACTION_REFUSED'],
  ] as const)('the capture decides: %s ends as %s', async (choice, state, reason) => {
    expect(await site.pay({}, choice)).toMatchObject({ state, reason, paidAt: null });
  });

  test.each([
    { currency_code: 'USD', value: '9.99' },
    { currency_code: 'EUR', value: '10.00' },
  ])('a capture of %j for 10.00 USD needs review', async (captureAmount) => {
    const payment = await site.pay({}, 'approve', { captureAmount });
    expect(payment).toMatchObject({ state: 'needs_review', paidAt: null });
    expect(payment.timeline.at(-1).reported).toBe(
      `${captureAmount.value} ${captureAmount.currency_code}`,
    );
    expect((await site.sync(payment)).data.state).toBe('needs_review');
  });

  test('a duplicate invoice id at capture needs review, and is never retried under another', async () => {
    site.simulator.addFault({ on: 'capture', status: 422, issue: 'DUPLICATE_INVOICE_ID' });
    const payment = await site.pay();
    expect((await site.sync(payment)).data.state).toBe('needs_review');
    expect(site.calls()).toEqual([CREATE, CAPTURE, LOOK]);
  });
});

describe('Sync', () => {
  test('captures what the buyer approved, and records who asked', async () => {
    const payment = await site.start();
    expect((await site.sync(payment)).data.state).toBe('awaiting_approval');
    site.choose(payment);

    const { data } = await site.sync(payment);

    expect(data.state).toBe('completed');
    expect(data.timeline.at(-1)).toMatchObject({
      source: 'sync',
      actor: expect.stringContaining('admin@'),
    });
  });

  test('follows a pending payment and a refund made at PayPal', async () => {
    const payment = await site.pay({}, 'pend');
    const orderId = payment.providerOrderId;
    site.simulator.resolvePending({ orderId });
    expect((await site.sync(payment)).data).toMatchObject({ state: 'completed', fee: '0.60' });
    site.simulator.refund({ orderId, amount: '4.00' });
    expect((await site.sync(payment)).data).toMatchObject({
      state: 'partially_refunded',
      refundedAmount: '4.00',
    });
    site.simulator.refund({ orderId });
    expect((await site.sync(payment)).data).toMatchObject({
      state: 'refunded',
      refundedAmount: '10.00',
    });
  });

  test('answers 404 for a payment that does not exist', async () => {
    expect((await site.sync({ id: 'nothing' })).status).toBe(404);
  });
});
