import { client, request } from '../support/http';
import { OPEN_SHOP, shopOf } from '../support/shop';
import { CAPTURE, CREATE, SANDBOX } from '../support/site';
import { useSite } from '../support/use-site';
import { times } from '../support/wait';

const site = useSite({
  env: { ...OPEN_SHOP, FRONTEND_URL: 'https://shop.example/thanks?from=x' },
  config: { minTotal: '2', maxTotal: { USD: 500 }, returnOrigins: ['https://app.example'] },
});
const shop = shopOf(site);
const total = async () => (await site.admin.get('/payments')).meta.pagination.total;
const unitOf = (payment: any) =>
  site.simulator.orders().find(({ id }) => id === payment.providerOrderId)!;

beforeAll(async () => {
  await shop.open();
  await shop.sell({ name: 'Book', seats: 3 }, { key: 'book', amount: '19.99' });
  await shop.sell({ name: 'Mug', needsShipping: true }, { key: 'mug', amount: '4.35' });
  await shop.sell({}, { key: 'euro', currency: 'EUR' });
  await shop.sell({}, { key: 'tiny', amount: '1' });
  await shop.sell({}, { key: 'retired', active: false });
  await shop.sell({ active: false }, { key: 'hidden' });
  await shop.sell({}, { key: 'monthly', interval: 'month' });
  await site.pay();
});

test('a guest buys by redirect in two calls, and lands on the front end with the id', async () => {
  const customer = { name: 'Zoë O’Neil', email: 'zoe@example.com', phone: '+44 20 7946 0000' };
  const { status, data } = await shop.checkout('book', {
    customer,
    expected: { amount: '19,99', seats: 3 },
  });
  const back = await site.comeBack(data);

  expect([status, back.location]).toEqual([
    201,
    `https://shop.example/thanks?from=x&payment=${data.id}`,
  ]);
  expect(site.calls()).toEqual([CREATE, CAPTURE]);
  expect(await site.read(data)).toMatchObject({ customer, userId: null, shippingAddress: null });
  const shown = await shop.api().get(`/payments/${data.id}`);
  expect(shown.data).toMatchObject({ state: 'completed', amount: '19.99', currency: 'USD' });
  expect(shown.text).not.toMatch(/Zo|example\.com|7946|Buyer/);
});

test('return and cancel addresses on the list are used', async () => {
  const addresses = {
    returnUrl: 'https://app.example/ok#done',
    cancelUrl: 'https://shop.example/cart',
  };
  const { data } = await shop.checkout('book', addresses);
  expect((await site.comeBack(data, 'cancel')).location).toBe(
    `https://shop.example/cart?payment=${data.id}`,
  );
  expect((await site.comeBack(data)).location).toBe(
    `https://app.example/ok?payment=${data.id}#done`,
  );
});

test('PayPal gets line items, and asks for an address only when a product needs one', async () => {
  const items = [{ price: 'book' }, { price: 'mug', quantity: '3' }];
  const payment = await shop.buy('', undefined, { items });
  expect(payment).toMatchObject({
    amount: '33.04',
    shippingAddress: { city: 'Springfield', country: 'US' },
  });
  expect(unitOf(payment).unit.items).toMatchObject([
    { sku: 'book' },
    { name: 'Mug', quantity: '3' },
  ]);
});

test('embedded buttons: the client id, the order id, and confirm until it is paid', async () => {
  const config = await shop.api().get('/config');
  expect(config.data).toEqual({
    environment: 'sandbox',
    providers: { paypal: { clientId: SANDBOX.clientId } },
  });
  const { data } = await shop.checkout('book', { flow: 'embedded' });
  const confirm = async () => (await shop.api().post(`/payments/${data.id}/confirm`)).data;

  expect((await confirm()).state).toBe('awaiting_approval');
  site.choose(data, 'decline');
  expect(await confirm()).toMatchObject({
    state: 'awaiting_approval',
    reason: 'INSTRUMENT_DECLINED',
  });
  site.choose(data);
  expect(new Set((await times(20, confirm)).map(({ state }) => state))).toEqual(
    new Set(['completed']),
  );
  expect(site.captures(data)).toHaveLength(1);
  expect((await shop.api().post('/payments/unknown/confirm')).status).toBe(404);
});

test('confirm and return cause a bounded number of calls', async () => {
  const { data } = await shop.checkout('book');
  const answers = [];
  for (let n = 0; n < 15; n++) {
    answers.push(await shop.api().post(`/payments/${data.id}/confirm`));
    expect((await shop.api().get(`/paypal/return?token=${data.providerOrderId}`)).status).toBe(303);
  }
  expect([answers.at(-1)!.status, answers.at(-1)!.headers.has('retry-after')]).toEqual([429, true]);
  expect(site.calls().filter((call) => call === CAPTURE)).toHaveLength(10);
});

test.each([
  [{ items: [] }, 'items', '1 to 50'],
  [{ items: Array(20_000).fill({ price: 'book' }) }, 'items', '1 to 50'],
  [{ items: 'book' }, 'items', 'a list'],
  [{ items: [{ price: 'book', quantity: 0 }] }, 'items.0.quantity', '1 to 999'],
  [{ items: [{ price: 'book', quantity: 1.5 }] }, 'items.0.quantity', 'whole number'],
  [{ items: [{ price: 'book', quantity: true }] }, 'items.0.quantity', 'whole number'],
  [{ items: [{ price: { $ne: '' } }] }, 'items.0.price', 'text'],
  [{ items: [{ price: 'book', unitAmount: '0.01' }] }, 'items.0', 'Unknown field'],
  [{ amount: '0.01' }, '', 'Unknown field "amount"'],
  [{ provider: 'cash' }, 'provider', 'one of'],
  [{ flow: 'popup' }, 'flow', 'one of'],
  [{ customer: { name: 'x'.repeat(201) } }, 'customer.name', 'at most 200'],
  [{ customer: { name: 'A\r\nBcc: b@example.com' } }, 'customer.name', 'one line'],
  [{ customer: { email: 'a@example.com, b@example.com' } }, 'customer.email', 'address'],
  [{ customer: { phone: 'call me' } }, 'customer.phone', 'phone number'],
  [{ items: [{ price: 'nothing' }] }, 'items.0.price', 'on sale'],
  [{ items: [{ price: 'BOOK' }] }, 'items.0.price', 'on sale'],
  [{ items: [{ price: 'retired' }] }, 'items.0.price', 'on sale'],
  [{ items: [{ price: 'hidden' }] }, 'items.0.price', 'on sale'],
  [{ items: [{ price: 'monthly' }] }, 'items.0.price', 'subscription'],
  [{ items: [{ price: 'book' }, { price: 'euro' }] }, 'items.1.price', 'one currency'],
  [{ items: [{ price: 'tiny' }] }, 'items', 'at least 2 USD'],
  [{ items: [{ price: 'book', quantity: 26 }] }, 'items', 'at most 500 USD'],
  [{ expected: { amount: '19.98' } }, 'expected.amount', 'now 19.99 USD'],
  [{ expected: { seats: 4 } }, 'expected.seats', 'now 3'],
  [{ returnUrl: 'https://shop.example.evil.test/' }, 'returnUrl', 'list of return addresses'],
  [{ returnUrl: 'https://shop.example@evil.test/' }, 'returnUrl', 'whole address'],
  [{ cancelUrl: 'http://shop.example/' }, 'cancelUrl', 'list of return addresses'],
  [{ cancelUrl: 'javascript:alert(1)' }, 'cancelUrl', 'whole address'],
])('refusal %#: names its field, stores nothing and calls nobody', async (more, field, cause) => {
  const before = await total();
  const { status, error } = await shop.checkout('book', more);
  const [{ path, message }] = error.details.errors;
  expect([status, path.join('.'), message]).toEqual([400, field, expect.stringContaining(cause)]);
  expect([await total(), site.calls()]).toEqual([before, []]);
});

test('a filled honeypot gets an answer like a real one, and nothing happens', async () => {
  const real = await shop.checkout('book', { _hp: '' });
  const before = await total();
  site.simulator.clearCalls();
  const fake = await shop.checkout('book', { _hp: 'https://spam.example' });

  const shape = ({ text }: any) =>
    text.replace(/p[a-z0-9]{23}|[A-Z0-9]{17}|\d\d:\d\d:[\d.]+/g, '*');
  expect([fake.status, shape(fake)]).toEqual([201, shape(real)]);
  expect((await shop.api().post('/checkout', { _hp: 1, items: 5 })).status).toBe(201);
  expect([await total(), site.calls()]).toEqual([before, []]);
});

test('refusals are counted and logged, without what the visitor sent', async () => {
  const { refusedCheckouts } = (await site.admin.get('/health')).data;
  expect(refusedCheckouts).toMatchObject({ honeypot: 2, invalid: 17, rule: 12 });
  expect(site.app.log).toContain('A checkout was refused: honeypot');
  expect(site.app.log).not.toMatch(/spam\.example|b@example\.com|call me/);
});

test('the same key gives the same payment, for that buyer only; another body gets 409', async () => {
  const send = (price: string, token?: string) =>
    shop.api(token).post('/checkout', { items: [{ price }] }, { 'Idempotency-Key': 'k' });
  const ids = new Set((await times(6, () => send('book'))).map(({ data }) => data.id));
  expect([ids.size, site.calls(), (await send('mug')).status]).toEqual([1, [CREATE], 409]);

  const member = await shop.member();
  const own = (await send('book', member.token)).data;
  expect([ids.has(own.id), (await site.read(own)).userId]).toEqual([false, member.id]);
});

test('a browser on another origin may send the key and read Retry-After', async () => {
  const headers = { Origin: 'https://shop.example', 'Access-Control-Request-Method': 'POST' };
  const preflight = (path: string) => request(site.app.url + path, { method: 'OPTIONS', headers });
  const allowed = async (path: string) =>
    (await preflight(path)).headers.get('access-control-allow-headers');
  expect(await allowed('/api/pay-now/checkout')).toMatch(/Authorization.*Idempotency-Key/);
  expect(await allowed('/api/members')).not.toContain('Idempotency-Key');
  const answer = await shop.api().get('/products', headers);
  expect(answer.headers.get('access-control-expose-headers')).toBe('Retry-After');
});

test("a visitor is not told about the site's credentials", async () => {
  site.simulator.addFault({ on: 'orders$', status: 403 });
  const { status, text } = await shop.checkout('book');
  expect([status, /credentials/.test(text)]).toEqual([503, false]);
});

test('an address without https:// is refused on saving, with the reason', async () => {
  await site.app.restart({ FRONTEND_URL: undefined, PAY_NOW_CONFIG: '{}' });
  for (const field of ['frontendUrl', 'returnOrigins']) {
    const { error } = await site.admin.put('/settings', { [field]: 'shop.test/ok' });
    expect(error.message).toMatch(new RegExp(`${field}: .*begins with https://`));
  }
  await site.admin.put('/settings', { returnOrigins: ' https://a.example/x, https://b.example ' });
  await site.admin.put('/settings', { frontendUrl: 'https://c.example' });
  await site.admin.put('/settings', { brandName: 'Other' });
  for (const returnUrl of ['https://b.example/ok', 'https://c.example/ok']) {
    expect((await shop.checkout('book', { returnUrl })).status).toBe(201);
  }
});

describe('checkout.create', () => {
  const items = [
    { name: 'A\nlong '.repeat(40), unitAmount: '3.33', quantity: 3 },
    { name: 'Gift', unitAmount: '0' },
    { name: 'Poster', unitAmount: 0.1, quantity: 7, sku: 'P-1' },
  ];

  test('the parts sent add up to the total sent, and the reference reaches the record', async () => {
    const extras = { tax: '2.03', shipping: '4,90', discount: 1.07 };
    const own = { reference: 'order-17', metadata: { lines: [1, { é: null }] } };
    const payment = await shop.create({ items, currency: 'eur', ...extras, ...own });
    await site.comeBack(payment);

    expect(unitOf(payment).unit.amount).toMatchObject({
      value: '16.55',
      breakdown: {
        item_total: { value: '10.69' },
        tax_total: { value: '2.03' },
        shipping: { value: '4.90' },
        discount: { value: '1.07' },
      },
    });
    const found = await site.admin.get('/payments?search=order-17');
    expect(found.data).toMatchObject([
      { state: 'completed', ...own, items: [{ quantity: 3 }, {}, {}] },
    ]);
  });

  test('it takes catalog prices, a user and an idempotency key', async () => {
    const { id } = await shop.member();
    const input = { items: [{ price: 'book' }], user: { documentId: id }, idempotencyKey: 'once' };
    const [first, second] = await times(2, () => shop.create(input));
    expect([first.id, first.userId, first.amount]).toEqual([second.id, id, '19.99']);
  });

  test.each([
    [{ currency: undefined }, 'currency: This is required'],
    [{ discount: '10.69' }, 'discount: The total must be more than zero'],
    [{ tax: '0.005' }, 'tax: '],
    [{ shipping: '-1' }, 'shipping: '],
    [{ items: [{ name: 'x' }] }, 'items.0.unitAmount: This is required'],
    [{ items: [{ name: 'x', unitAmount: '999999999999', quantity: 999 }] }, 'at most 12 digits'],
    [{ metadata: { note: '\0' } }, 'metadata: '],
    [{ metadata: { note: 'x'.repeat(9000) } }, 'metadata: '],
  ])('refusal %# says why', async (more, cause) => {
    await expect(shop.create({ items, currency: 'USD', ...more })).rejects.toThrow(cause);
  });
});

test('an API token can check out, and is no user', async () => {
  const panel = client(site.app.url, site.admin.token);
  const made = await panel.post('/admin/api-tokens', {
    name: 'shop',
    type: 'full-access',
    lifespan: null,
  });
  const { data } = await shop.checkout('book', {}, made.data.accessKey);
  expect((await site.read(data)).userId).toBeNull();
  expect((await shop.api(made.data.accessKey).get('/me')).status).toBe(401);
});
