import { downloadFrom } from '../support/exports';
import { client, request } from '../support/http';
import { eventsAbout, recordEvents } from '../support/recorder';
import { shopOf } from '../support/shop';
import { CAPTURE, LIVE, SANDBOX, TOKEN } from '../support/site';
import { useSite } from '../support/use-site';
import { eventually, times } from '../support/wait';

const site = useSite({
  webhooks: true,
  setup: recordEvents,
  env: { PAY_NOW_RECONCILE_SECONDS: '1', PAY_NOW_MAX_TRIES: '1' },
});
const health = async () => (await site.admin.get('/health')).data;

const download = (path: string) => downloadFrom(site, path);

test('the overview keeps currencies apart, by the days of the reader', async () => {
  const [first] = await Promise.all([
    site.pay(),
    site.pay({ amount: '20' }),
    site.pay({ amount: '1500', currency: 'JPY' }),
  ]);
  await Promise.all([
    site.pay({}, 'deny'),
    site.start(),
    site.admin.post(`/payments/${first.id}/refunds`, { amount: '2.50' }),
  ]);
  const lateYesterday = Math.floor(Date.now() / 86_400_000) * 86_400_000 - 86_400_000 - 60_000;
  await site.edit('movement', first.captures[0].id, { occurredAt: lateYesterday });

  const overview = async (offset: number) =>
    (await site.admin.get(`/overview?days=7&offset=${offset}`)).data;
  const { currencies, attempts } = await overview(0);
  expect(currencies).toMatchObject([
    { currency: 'USD', gross: '30.00', fees: '1.50', refunds: '2.50', net: '26.00' },
    { currency: 'JPY', gross: '1500', refunds: '0' },
  ]);
  expect(attempts).toEqual({ paid: 3, ended: 4 });
  const dayOfFirst = async (offset: number) =>
    (await overview(offset)).currencies[0].days.find(({ gross }: any) => gross === '10.00').day;
  expect([await dayOfFirst(-120), await dayOfFirst(120)]).toEqual(
    [0, 120_000].map((ms) => new Date(lateYesterday + ms).toISOString().slice(0, 10)),
  );
});

describe('the export', () => {
  const TEXTS = [
    '=HYPERLINK("x")',
    '+1',
    '-1',
    '@a',
    '\t=1',
    ' =1',
    '＝1',
    '007',
    '12345678901234567',
    '1E5',
  ];

  test("opens as UTF-8, and users' text stays text", async () => {
    for (const description of [...TEXTS, 'Zoë, "a";=1\nb'])
      await site.start({ description, currency: 'CHF' });
    const { bytes, rows, headers } = await download('payments?currency=CHF');
    expect([...bytes.subarray(0, 3)]).toEqual([0xef, 0xbb, 0xbf]);
    expect(headers.get('content-disposition')).toMatch(/attachment.*payments-.*csv/);
    expect(rows.map(({ description }) => description).reverse()).toEqual([
      ...TEXTS.map((text) => `'${text}`),
      'Zoë, "a";=1\nb',
    ]);
    expect((await download('payments?currency=CHF&separator=semicolon')).rows[0].amount).toBe(
      '10,00',
    );
  });

  test('has the refunds of the payments that the filters choose', async () => {
    expect((await download('refunds')).rows).toMatchObject([
      { amount: '2.50', state: 'completed', currency: 'USD' },
    ]);
    expect((await download('refunds?currency=JPY')).rows).toEqual([]);
    expect((await site.admin.get('/exports/payments?state=nonsense')).status).toBe(400);
  });

  test('has every row once, across batches that end inside one moment', async () => {
    await site.app.run(async (strapi) => {
      const createdAt = new Date(2020, 1);
      const row = {
        createdAt,
        currency: 'SEK',
        amountMinor: 1,
        refundedMinor: 0,
        capturedMinor: 0,
        state: 'expired',
      };
      for (let n = 0; n < 12; n++) {
        await strapi.db
          .query('plugin::pay-now.payment')
          .createMany({ data: Array.from({ length: 100 }, () => ({ ...row })) });
      }
    });
    const { rows } = await download('payments?currency=SEK');
    expect([rows.length, new Set(rows.map(({ id }) => id)).size]).toEqual([1200, 1200]);
  });
});

test('erasing leaves the amounts, and the payer nowhere, also after Sync and later webhooks', async () => {
  const customer = { name: 'Xanthe Q', email: 'xanthe@example.com', phone: '555 0100' };
  const items = [{ name: 'Mug', unitAmount: '5', needsShipping: true }];
  const payment = await shopOf(site).create({ items, currency: 'USD', customer });
  const payer = { givenName: 'Xanthe', email: 'xanthe@example.org' };
  await site.comeBack(payment, 'approve', { payer });
  await eventually(async () =>
    expect((await site.admin.get(`/webhooks?search=${payment.id}`)).data).toHaveLength(2),
  );
  const tablesWithHer = () =>
    site.app.run(async (strapi) => {
      const found = [];
      for (const { collectionName, uid } of Object.values<any>(strapi.contentTypes)) {
        if (!uid.includes('pay-now')) continue;
        if (
          /xanthe|555 0100|Example Street/i.test(
            JSON.stringify(await strapi.db.getConnection(collectionName)),
          )
        )
          found.push(uid.slice(16));
      }
      return found.sort();
    });
  expect(await tablesWithHer()).toEqual(['delivery', 'payment', 'webhook-event']);

  await site.admin.post(`/payments/${payment.id}/erase`);
  const approval = site.simulator
    .deliveries()
    .findLast(({ type }) => type === 'CHECKOUT.ORDER.APPROVED')!;
  await site.deliver(approval.body.replace('WH-', 'WH-LATE'));
  const { data } = await site.sync(payment);
  await site.idle();

  expect(data).toMatchObject({
    state: 'completed',
    amount: '5.00',
    fee: '0.45',
    payer: null,
    customer: null,
  });
  expect(await tablesWithHer()).toEqual([]);
});

describe('health', () => {
  test('a monitor reads it with an API token, and nobody without one', async () => {
    await site.deliver('{}', { 'paypal-auth-algo': 'none' });
    const made = await client(site.app.url, site.admin.token).post('/admin/api-tokens', {
      name: 'monitor',
      type: 'read-only',
      lifespan: null,
    });
    const { data } = await client(site.app.url, made.data.accessKey).get('/api/pay-now/health');
    expect(data).toMatchObject({
      status: 'ok',
      lastWebhookAt: expect.any(String),
      lastReconcilerPass: expect.any(String),
      refusedWebhooks: { forged: 1, undecided: 0 },
      providers: [{ provider: 'paypal', errorRate: 0, meanLatencyMs: expect.any(Number) }],
    });
    expect(data.providers[0].tokenSecondsLeft).toBeGreaterThan(8 * 3600);
    expect((await site.visitor.get('/api/pay-now/health')).status).toBe(403);
  });

  test('Clear caches drops the token', async () => {
    await site.admin.post('/health/clear-caches');
    await site.start();
    expect(site.calls()).toContain(TOKEN);
  });

  test('a high error rate and a job that has failed for good each raise one alert', async () => {
    const payment = await site.pay();
    await site.idle();
    site.simulator.addFault({ on: '/v2/', status: 503, times: 9999 });
    site.simulator.refund({ orderId: payment.providerOrderId });
    await times(40, () => site.admin.post('/payments', { amount: '1', currency: 'USD' }));

    const alerts = async () =>
      (await eventsAbout(site, null)).flatMap(({ alert }) => alert?.kind ?? []).sort();
    await eventually(async () => expect(await alerts()).toEqual(['error_rate', 'job_failed']));
    expect(await health()).toMatchObject({
      status: 'attention',
      attention: [{ concern: 'failed_webhooks' }],
    });
  });
});

describe('for a platform', () => {
  beforeAll(() =>
    site.app.restart({
      PAYPAL_PARTNER_ATTRIBUTION_ID: 'BN_CODE',
      PAYPAL_MERCHANT_ID: 'MERCHANT1',
      PAYPAL_WEBHOOK_CA_FILE: undefined,
      PAY_NOW_RECONCILE_SECONDS: '3600',
    }),
  );
  const captures = () => site.simulator.calls().filter(({ path }) => path.endsWith('/capture'));

  test('calls carry the attribution id and an assertion for the merchant', async () => {
    await site.pay();
    const { headers } = captures().at(-1)!;
    const [head, claims, signature] = String(headers['paypal-auth-assertion']).split('.');
    const read = (part: string) => JSON.parse(Buffer.from(part, 'base64url').toString());
    expect([read(head), read(claims), signature, headers['paypal-partner-attribution-id']]).toEqual(
      [{ alg: 'none' }, { iss: SANDBOX.clientId, payer_id: 'MERCHANT1' }, '', 'BN_CODE'],
    );
  });

  test('an error can be forced on the first capture, in the sandbox only', async () => {
    const payment = await site.pay({ mockError: 'INSTRUMENT_DECLINED' });
    expect([payment.reason, site.calls().includes(CAPTURE)]).toEqual(['INSTRUMENT_DECLINED', true]);
    await request(site.choose(payment));
    expect((await site.read(payment)).state).toBe('completed');

    await site.admin.put('/settings', { environment: 'live', paypal: { live: LIVE } });
    const { error } = await site.admin.post('/payments', {
      amount: '1',
      currency: 'USD',
      mockError: 'TRANSACTION_REFUSED',
    });
    expect(error.message).toContain('only in the sandbox');
  });
});
