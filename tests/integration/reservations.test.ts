import { client, request } from '../support/http';
import { OPEN_SHOP, shopOf } from '../support/shop';
import { LIVE, STRIPE } from '../support/site';
import { useSite } from '../support/use-site';
import { times } from '../support/wait';

const site = useSite({ stripe: true, env: { ...OPEN_SHOP, TRUST_PROXY: 'true' } });
const shop = shopOf(site);
beforeAll(() => shop.open());

const from = (ip: string, key?: string) => ({
  'X-Forwarded-For': ip,
  ...(key && { 'Idempotency-Key': key }),
});
const latest = async () => (await site.admin.get('/payments')).data[0];
const stateOf = async (payment: any) => (await site.read(payment)).state;

/** A browser at a payment link. */
function visit(key: string, keepsCookies = true) {
  const url = `${site.app.url}/api/pay-now/pay/${key}`;
  const headers = { Cookie: '' };
  let form = {};
  return {
    async load() {
      const { text } = await request(url, { headers });
      const hidden = [...text.matchAll(/type="hidden" name="(\w+)" value="([^"]*)"/g)];
      form = Object.fromEntries(hidden.map(([, name, value]) => [name, value]));
      return text;
    },
    async choose(provider: string) {
      const body = new URLSearchParams({ ...form, provider });
      const answer = await request(url, { method: 'POST', headers, body });
      if (keepsCookies) headers.Cookie = answer.headers.get('set-cookie')?.split(';')[0] ?? '';
      expect(answer.location).toContain(site.simulator.url);
      return latest();
    },
  };
}

describe("a buyer's new attempt replaces their old one", () => {
  test('on a link that is loaded again, while others are told that it is sold out', async () => {
    const product = await shop.sell({ stock: 1 });
    const browser = visit(product.key);
    await browser.load();
    const first = await browser.choose('paypal');
    expect(await visit(product.key).load()).toContain('sold out');
    expect(await browser.load()).not.toContain('sold out');

    await site.comeBack(await browser.choose('stripe'));
    await site.comeBack(first);

    expect([site.taken(first), await shop.counts(product)]).toEqual([
      [],
      { stock: 0, reserved: 0, sold: 1 },
    ]);
  });

  test('on a form that is sent again without cookies, back and forth', async () => {
    const product = await shop.sell({ stock: 1 });
    const browser = visit(product.key, false);
    await browser.load();
    const tries = [];
    for (const provider of ['stripe', 'paypal', 'stripe'])
      tries.push(await browser.choose(provider));
    expect(await Promise.all(tries.map(stateOf))).toEqual([
      'cancelled',
      'cancelled',
      'awaiting_approval',
    ]);
    expect((await shop.counts(product)).reserved).toBe(1);
  });

  test('for a user, and for a guest with the same e-mail and IP address', async () => {
    const { key } = await shop.sell({ stock: 2 });
    const { token } = await shop.member();
    const body = { items: [{ price: key }], customer: { email: 'ada@example.com' } };
    const guest = (ip: string) => shop.api().post('/checkout', body, from(ip));
    const answers = [
      await shop.checkout(key, {}, token),
      await guest('203.0.113.1'),
      await shop.checkout(key, {}, token),
      await guest('203.0.113.1'),
      await guest('203.0.113.2'),
    ];
    expect(answers.map(({ status }) => status)).toEqual([201, 201, 201, 201, 409]);
  });

  async function buyer(stock: number) {
    const [product, { token, id }] = [await shop.sell({ stock }), await shop.member()];
    const start = (provider: string, more = {}) =>
      shop.checkout(product.key, { provider, ...more }, token);
    return { product, id, start };
  }

  test('so that an approval whose return was lost is not charged as well', async () => {
    const { start } = await buyer(5);
    const { data: first } = await start('paypal');
    site.choose(first);
    await site.comeBack((await start('stripe')).data);
    expect([(await site.sync(first)).data.state, site.taken(first)]).toEqual(['cancelled', []]);
  });

  test('and the old one replaces the new, if the buyer approves it after all', async () => {
    const { start } = await buyer(1);
    const tries = [(await start('paypal')).data, (await start('stripe')).data];
    await site.comeBack(tries[0]);
    expect(await Promise.all(tries.map(stateOf))).toEqual(['completed', 'cancelled']);
  });

  test.each([
    ['stripe', 11, []],
    ['paypal', 1, [{ on: 'capture$', status: 503, headers: { 'Retry-After': '120' } }]],
  ])(
    'also one at %s that has been polled to its limit, or to no answer',
    async (provider, polls, faults) => {
      const { start } = await buyer(1);
      const { data: first } = await start(provider, { flow: 'embedded' });
      faults.forEach(site.simulator.addFault);
      for (let n = 0; n < polls; n++) await shop.api().post(`/payments/${first.id}/confirm`);
      expect((await start('paypal')).status).toBe(201);
    },
  );

  test("from the site's own code only when the stock is short", async () => {
    const { product, id: user } = await buyer(2);
    const create = () => shop.create({ items: [{ price: product.key }], user });
    const tries = [await create(), await create()];
    expect(await stateOf(tries[0])).toBe('awaiting_approval');
    expect((await create()).state).toBe('awaiting_approval');
  });

  test('but not when the new one is short even then', async () => {
    const { product, start } = await buyer(1);
    const { data: first } = await start('stripe');
    const { status } = await start('paypal', { items: [{ price: product.key, quantity: 2 }] });
    expect([status, await stateOf(first)]).toEqual([409, 'awaiting_approval']);
  });

  test('but not one that is paid, one for something else, or a double click', async () => {
    const [a, b] = [await shop.sell({ stock: 1 }), await shop.sell({ stock: 1 })];
    const { token } = await shop.member();
    const { data: card } = await shop.checkout(a.key, { provider: 'stripe' }, token);
    site.choose(card);
    const clicks = await times(4, () =>
      shop.api(token).post('/checkout', { items: [{ price: b.key }] }, { 'Idempotency-Key': 'k' }),
    );
    expect((await shop.checkout(a.key, {}, token)).status).toBe(409);
    expect([await stateOf(card), await stateOf(clicks[0].data)]).toEqual([
      'completed',
      'awaiting_approval',
    ]);
  });
});

test.each(['paypal', 'stripe'])(
  'polling confirm does not keep a %s reservation',
  async (provider) => {
    const product = await shop.sell({ stock: 1 });
    const { data: payment } = await shop.checkout(product.key, { provider, flow: 'embedded' });
    const poll = async () => (await shop.api().post(`/payments/${payment.id}/confirm`)).data.state;
    expect(await poll()).toBe('awaiting_approval');
    await site.edit('payment', payment.id, { reservedUntil: Date.now() - 1 });
    expect([await poll(), await poll(), (await shop.counts(product)).reserved]).toEqual([
      'expired',
      'expired',
      0,
    ]);
  },
);

test('a Stripe checkout that gets no answer for days gives its items back, and can still turn out paid', async () => {
  const product = await shop.sell({ stock: 1 });
  const { data: payment } = await shop.checkout(product.key, { provider: 'stripe' });
  site.choose(payment);
  await site.edit('payment', payment.id, { createdAt: new Date(Date.now() - 4 * 86_400_000) });
  site.simulator.addFault({ on: 'GET', status: 401 });
  await site.sync(payment);
  expect([await stateOf(payment), (await shop.counts(product)).reserved]).toEqual(['expired', 0]);
  expect((await site.sync(payment)).data.state).toBe('completed');
});

describe('an Idempotency-Key', () => {
  test("is a guest's own at their address when it is short, and anywhere when it is long", async () => {
    const body = {
      items: [{ price: (await shop.sell()).key }],
      provider: 'stripe',
      flow: 'embedded',
    };
    const secret = async (ip: string, key: string) =>
      (await shop.api().post('/checkout', body, from(ip, key))).data.clientSecret;
    const first = await secret('203.0.113.1', '1');
    expect(await secret('203.0.113.2', '1')).not.toBe(first);
    expect(await secret('203.0.113.1', '1')).toBe(first);
    const long = crypto.randomUUID();
    expect(await secret('203.0.113.1', long)).toBe(await secret('203.0.113.2', long));
  });

  test.each([
    ['/payments', { amount: '5', currency: 'USD' }],
    [
      '/invoices',
      {
        currency: 'USD',
        recipient: { email: 'a@example.com' },
        items: [{ name: 'A', unitAmount: '5' }],
      },
    ],
  ])("is each admin's own at %s", async (path, body) => {
    const other = await site.login('strapi-super-admin');
    const ids = [];
    for (const admin of [site.admin, other, site.admin])
      ids.push((await admin.post(path, body, { 'Idempotency-Key': '1' })).data.id);
    expect([ids[1] === ids[0], ids[2] === ids[0]]).toEqual([false, true]);
  });
});

describe('going live', () => {
  afterEach(() =>
    site.admin.put('/settings', {
      environment: 'sandbox',
      stripe: { sandbox: { secretKey: STRIPE.secretKey } },
    }),
  );
  const goLive = () =>
    site.admin.put('/settings', {
      environment: 'live',
      paypal: { live: LIVE },
      stripe: { sandbox: { secretKey: null } },
    });

  const edit = ({ documentId }: any, data: object) =>
    client(`${site.app.url}/content-manager/collection-types`, site.admin.token).put(
      `/plugin::pay-now.product/${documentId}`,
      data,
    );

  test('does not add to a stock that an editor has set since the test purchases', async () => {
    const product = await shop.sell({ stock: 5 });
    for (let n = 0; n < 3; n++) await shop.buy(product.key);
    const { data: last } = await shop.checkout(product.key);
    await edit(product, { stock: 3 });
    await site.comeBack(last);
    await goLive();
    expect(await shop.counts(product)).toEqual({ stock: 3, reserved: 0, sold: 0 });
  });

  test('nor does a form that was opened before', async () => {
    const product = await shop.sell({ stock: 5 });
    await shop.buy(product.key);
    await edit(product, { stock: 10 });
    const form = await shop.counts(product);
    await goLive();
    await edit(product, { ...form, description: 'Now on sale' });
    expect((await shop.counts(product)).stock).toBe(10);
  });

  test('by a variable gives back what the sandbox has reserved', async () => {
    const product = await shop.sell({ stock: 1 });
    await shop.checkout(product.key, { provider: 'stripe' });
    await site.app.restart({ PAY_NOW_ENVIRONMENT: 'live' });
    expect((await shop.counts(product)).reserved).toBe(0);
    await site.app.restart({ PAY_NOW_ENVIRONMENT: undefined });
  });

  // Last, since a site that has live records counts no sandbox payment again.
  test('gives back what the sandbox has reserved and sold, and it takes none again', async () => {
    const product = await shop.sell({ stock: 3 });
    await shop.checkout(product.key, { provider: 'stripe' });
    const { data: open } = await shop.checkout(product.key);
    const paid = await shop.buy(product.key);
    expect(await shop.counts(product)).toEqual({ stock: 2, reserved: 2, sold: 1 });

    await goLive();
    expect(await shop.counts(product)).toEqual({ stock: 3, reserved: 0, sold: 0 });

    await shop.buy(product.key);
    await site.comeBack(open);
    await site.admin.post(`/payments/${paid.id}/refunds`, { restock: true });
    expect([await stateOf(open), await stateOf(paid)]).toEqual(['completed', 'refunded']);
    expect(await shop.counts(product)).toEqual({ stock: 2, reserved: 0, sold: 1 });

    await site.admin.put('/settings', { environment: 'sandbox' });
    await shop.buy(product.key);
    expect(await shop.counts(product)).toEqual({ stock: 2, reserved: 0, sold: 1 });
  });
});
