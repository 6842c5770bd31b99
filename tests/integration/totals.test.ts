import { randomUUID } from 'node:crypto';

import { parse } from 'csv-parse/sync';
import fc from 'fast-check';

import { toDecimal } from '../../contracts/money';
import { totalOf } from '../../server/src/domain/cart';
import { priceCart } from '../../server/src/domain/totals';
import { pricings } from '../support/carts';
import { client } from '../support/http';
import { namesAbout, recordEvents } from '../support/recorder';
import { OPEN_SHOP, shopOf } from '../support/shop';
import { subscribersOf } from '../support/subscribers';
import { useSite } from '../support/use-site';
import { eventually, times } from '../support/wait';

const site = useSite({
  stripe: true,
  setup: recordEvents,
  env: { ...OPEN_SHOP, PAY_NOW_CODE_LIMIT: '6/900' },
});
const shop = shopOf(site);
const subscribers = subscribersOf(site);
const add = (type: string, data: object) => shop.save(type, 'create', { data });
const newCode = async (data: object = {}) =>
  add('discount', { code: randomUUID(), percentOff: '10', ...data });
const usesOf = async ({ documentId }: any) =>
  (await site.admin.get(`/discounts/${documentId}/uses`)).data;
const quote = (body: object, token?: string) => shop.api(token).post('/quote', body);
const reasonOf = ({ status, error }: any) => error?.details.reason ?? status;
const clear = (type: string) =>
  site.app.run((strapi, uid) => strapi.db.query(uid).deleteMany(), `plugin::pay-now.${type}`);
const EUR = { amount: '19.99', currency: 'EUR' };
const PROVIDERS = ['paypal', 'stripe'];

beforeAll(shop.open);
afterEach(() => Promise.all(['tax-rate', 'shipping-rate'].map(clear)));

describe('saving', () => {
  test('tidies what was typed', async () => {
    expect([
      await add('discount', { code: ' spring 5 ', amountOff: '5,-', currency: 'eur' }),
      await add('tax-rate', { country: 'Canada', region: 'ca-on', percent: '13 %' }),
      await add('shipping-rate', {
        countries: ['de', 'Austria'],
        amount: 0,
        currency: 'eur',
        freeAbove: '50',
      }),
      await shop.save('price', 'findOne', {
        documentId: (
          await shop.sell({}, { amount: 0, buyerChooses: true, suggestions: '5, 12,50; $25' })
        ).priceId,
      }),
    ]).toMatchObject([
      { code: 'SPRING5', amountOff: '5.00', currency: 'EUR', active: true, duration: 'once' },
      { country: 'CA', region: 'ON', percent: '13' },
      { countries: 'DE, AT', amount: '0.00', freeAbove: '50.00' },
      { amount: '0.00', suggestions: '5.00; 12.50; 25.00' },
    ]);
  });

  test.each([
    ['discount', { code: 'spring5', percentOff: '5' }, 'code: There is such a code'],
    ['discount', { code: 'A' }, 'percentOff: A code takes off'],
    [
      'discount',
      { code: 'A', percentOff: 5, amountOff: 5, currency: 'USD' },
      'percentOff: A code takes off',
    ],
    ['discount', { code: 'A', percentOff: '0' }, 'percentOff: This must be more than zero'],
    ['discount', { code: 'A', amountOff: '5' }, 'currency: An amount needs'],
    [
      'discount',
      { code: 'A', amountOff: '0.5', currency: 'JPY' },
      'amountOff: JPY is charged in whole',
    ],
    ['discount', { code: '<b>', percentOff: 5 }, 'code: Use up to 64'],
    [
      'discount',
      { code: 'A', percentOff: 5, startsAt: '2027-02-01', endsAt: '2027-01-01' },
      'endsAt: This must be after',
    ],
    ['tax-rate', { country: 'EU', percent: '5' }, 'country: This must be a country'],
    ['tax-rate', { country: 'de', percent: '7' }, 'country: Another rate has'],
    ['shipping-rate', { countries: 'FR, XX', ...EUR }, 'countries: "XX" is no country'],
    ['shipping-rate', { countries: 'FR, DE', ...EUR }, 'countries: Another rate in EUR has DE'],
  ])('refuses the %s %j', async (type, data, message) => {
    await add('tax-rate', { country: 'DE', percent: '19' });
    await add('shipping-rate', { countries: 'DE', ...EUR });
    await expect(add(type, data)).rejects.toThrow(message);
  });

  test("a code whose products are deleted, together or past the plugin, does not become everything's", async () => {
    const [a, b, c, other] = await times(4, () => shop.sell());
    const [both, one] = [
      await newCode({ products: [a.documentId, b.documentId] }),
      await newCode({ products: [c.documentId] }),
    ];
    const manager = client(
      `${site.app.url}/content-manager/collection-types/plugin::pay-now.product`,
      site.admin.token,
    );
    await manager.post('/actions/bulkDelete', { documentIds: [a.documentId, b.documentId] });
    await site.app.run(
      (strapi, documentId) =>
        strapi.db.query('plugin::pay-now.product').delete({ where: { documentId } }),
      c.documentId,
    );
    expect((await shop.save('discount', 'findOne', { documentId: both.documentId })).active).toBe(
      false,
    );
    for (const { code } of [both, one])
      expect(reasonOf(await shop.checkout(other.key, { code }))).toBe('code.unknown');
  });
});

describe.each(PROVIDERS)('at %s', (provider) => {
  test('3 × 19.99 EUR with 10% off and 19% on top is 64.22, and its refunds return 10.25 of tax', async () => {
    const [{ key }, { code }] = [await shop.sell({}, EUR), await newCode()];
    await add('tax-rate', { country: 'DE', name: 'VAT', percent: '19' });
    const body = {
      items: [{ price: key, quantity: 3 }],
      code: ` ${code.toLowerCase()} `,
      country: 'de',
      provider,
    };
    const stored = async () => (await site.admin.get('/payments')).meta.pagination.total;
    const before = await stored();
    expect((await quote(body)).data).toMatchObject({
      subtotal: '59.97',
      discount: '6.00',
      shipping: '0.00',
      tax: '10.25',
      amount: '64.22',
      currency: 'EUR',
    });
    expect(
      (await shop.api().post('/checkout', { ...body, expected: { amount: '59.97' } })).error
        .message,
    ).toContain('now 64.22 EUR');
    expect(await stored()).toBe(before);

    const { data } = await shop.api().post('/checkout', { ...body, expected: { amount: '64,22' } });
    await site.comeBack(data, 'approve', { payer: { country: 'AT' } });
    for (const amount of ['0.03', '20', undefined])
      await site.admin.post(`/payments/${data.id}/refunds`, { amount });
    expect([site.taken(data)[0].minor, await site.read(data)]).toMatchObject([
      6422,
      {
        ...{ code, items: [{ amount: '59.97', discount: '6.00', tax: '10.25' }] },
        tax: {
          country: 'DE',
          reportedCountry: 'AT',
          differs: true,
          rates: [{ name: 'VAT', percent: '19', net: '53.97', amount: '10.25' }],
        },
        refunds: [{ tax: '0.00' }, { tax: '3.19' }, { tax: '7.06' }],
      },
    ]);
    const rowsOf = async (file: string): Promise<any[]> =>
      parse((await site.admin.get(`/exports/${file}?search=${data.id}`)).text, {
        columns: true,
        bom: true,
      });
    expect(
      (await rowsOf('tax'))
        .map((row) => `${row.tax_country} ${row.percent} ${row.net} ${row.tax}`)
        .sort(),
    ).toEqual([
      'DE 19 -0.03 0.00',
      'DE 19 -16.81 -3.19',
      'DE 19 -37.13 -7.06',
      'DE 19 53.97 10.25',
    ]);
    expect([await rowsOf('payments'), await rowsOf('refunds')]).toMatchObject([
      [{ tax: '10.25', tax_country: 'DE', reported_country: 'AT', country_differs: 'yes' }],
      [{ tax: '7.06' }, { tax: '3.19' }, { tax: '0.00' }],
    ]);
  });

  test('any breakdown is taken, in currencies with 0, 2 and 3 decimals', async () => {
    let taken = 0;
    for (const { currency, lines, rules } of fc.sample(pricings(100_000), 16)) {
      const [decimal, cart] = [
        (minor: number) => Number(toDecimal({ minor, currency })),
        priceCart(lines, {
          ...rules,
          discount: rules.discount && { ...rules.discount, productIds: [] },
          shipping: lines.some((each) => each.needsShipping) ? rules.shipping : undefined,
        }),
      ];
      const { off = { percent: '0' } } = rules.discount ?? {};
      const terms =
        'percent' in off
          ? { percentOff: Number(off.percent) }
          : { percentOff: null, amountOff: decimal(off.minor), currency };
      if ((currency === 'KWD' && provider === 'paypal') || totalOf(cart) < 20_000) continue;
      await Promise.all(['tax-rate', 'shipping-rate'].map(clear));
      await site.admin.put('/settings', { pricesIncludeTax: rules.pricesIncludeTax });
      for (const rate of rules.taxRates!) await add('tax-rate', rate);
      if (rules.shipping)
        await add('shipping-rate', {
          countries: 'DE',
          currency,
          amount: decimal(cart.shippingMinor),
        });
      const code = terms.percentOff || terms.amountOff ? (await newCode(terms)).code : undefined;
      const items = lines.map(({ name, quantity, unitMinor, needsShipping, taxCategory }) => ({
        name,
        quantity,
        needsShipping,
        taxCategory,
        unitAmount: decimal(unitMinor),
      }));
      const payment = await shop.create({ items, currency, code, country: 'DE', provider });
      await site.comeBack(payment, 'approve', { payer: { country: 'DE' } });
      const { state, capturedAmount, tax } = await site.read(payment);
      expect([state, Number(capturedAmount), tax.differs]).toEqual([
        'completed',
        decimal(totalOf(cart)),
        false,
      ]);
      taken++;
    }
    await site.admin.put('/settings', { pricesIncludeTax: false });
    expect(taken).toBeGreaterThan(3);
  });

  test("a code's last use goes to one buyer, and comes back when they turn back", async () => {
    const [{ key }, discount] = [await shop.sell(), await newCode({ maxUses: 1 })];
    const order = (token?: string) => shop.checkout(key, { code: discount.code, provider }, token);
    const answers = await times(6, () => order());
    expect(answers.map(reasonOf).sort()).toEqual([201, ...Array(5).fill('code.usedUp')]);
    const first = answers.find(({ data }) => data)!.data;
    expect(await usesOf(discount)).toEqual({ used: 0, reserved: 1 });
    await site.comeBack(first, 'cancel');

    const { token } = await shop.member();
    const [earlier, last] = [(await order(token)).data, (await order(token)).data];
    await site.comeBack(last);
    for (const late of [first, earlier])
      await Promise.resolve()
        .then(() => site.comeBack(late))
        .catch(() => {});
    expect([
      [first, earlier, last].map((each) => site.taken(each).length),
      await usesOf(discount),
    ]).toEqual([[0, 0, 1], { used: 1, reserved: 0 }]);
  });

  describe('a subscription', () => {
    const MONTHLY = { ...EUR, interval: 'month' };
    async function chargesOf(subscription: any, count: number) {
      const { payments } = await eventually(async () => {
        const { data } = await site.admin.post(`/subscriptions/${subscription.id}/sync`);
        expect(data.payments).toHaveLength(count);
        return data;
      });
      const all = await Promise.all(payments.map(site.read));
      return all
        .map(
          ({ amount, breakdown, code }: any) => `${amount} ${breakdown.tax} ${code ? 'code' : '-'}`,
        )
        .sort();
    }

    test('has its tax in each charge, and a code in the first or in all', async () => {
      await add('tax-rate', { country: 'DE', percent: '19' });
      const [{ key }, once, forever] = [
        await shop.sell({}, MONTHLY),
        await newCode({ maxUses: 1 }),
        await newCode({ duration: 'forever' }),
      ];
      const begin = ({ code }: any) =>
        subscribers.subscribe(key, undefined, {
          provider,
          code,
          country: 'DE',
          expected: { amount: '21.41' },
        });
      expect(
        (await quote({ items: [{ price: key }], code: once.code, country: 'DE' })).data,
      ).toMatchObject({ amount: '21.41', recurring: '23.79' });
      const [first, all] = [await begin(once), await begin(forever)];
      expect([
        await subscribers.read(first),
        await subscribers.read(all),
        await usesOf(once),
      ]).toMatchObject([
        { amount: '23.79', firstAmount: '21.41', code: once.code },
        { amount: '21.41', firstAmount: null, code: forever.code },
        { used: 1 },
      ]);
      site.simulator.advanceClock({ seconds: 32 * 86_400 });
      expect([await chargesOf(first, 2), await chargesOf(all, 2)]).toEqual([
        ['21.41 3.42 code', '23.79 3.80 -'],
        ['21.41 3.42 code', '21.41 3.42 code'],
      ]);
      const dearer = await shop.sell({}, { ...MONTHLY, amount: '100' });
      const preview = ({ id, token }: any) =>
        shop.api(token).post(`/subscriptions/${id}/preview`, { price: dearer.key });
      expect([(await preview(first)).data.amount, (await preview(all)).data.amount]).toEqual([
        '119.00',
        '107.10',
      ]);
    });

    test("gets a code that its user's other attempts hold, and gives it up when its time is over", async () => {
      const [a, b, once] = [
        await shop.sell({}, MONTHLY),
        await shop.sell({}, MONTHLY),
        await shop.sell({}, EUR),
      ];
      const [discount, { token }] = [await newCode({ oncePerCustomer: true }), await shop.member()];
      const more = { code: discount.code, provider };
      await shop.checkout(once.key, more, token);
      const [first, second] = [
        await subscribers.start(a.key, token, more),
        await subscribers.start(b.key, token, more),
      ];
      expect([first.status, second.status, await usesOf(discount)]).toEqual([
        201,
        201,
        { used: 0, reserved: 1 },
      ]);
      await site.edit('subscription', second.data.id, {
        createdAt: new Date(Date.now() - 901_000),
      });
      await site.admin.post(`/subscriptions/${second.data.id}/sync`);
      expect(await usesOf(discount)).toEqual({ used: 0, reserved: 0 });
    });

    test('can name another country when that leaves its amount as it is', async () => {
      await site.admin.put('/settings', { pricesIncludeTax: true });
      for (const [country, percent] of [
        ['DE', 19],
        ['FR', 20],
      ])
        await add('tax-rate', { country, percent });
      const { key } = await shop.sell({}, MONTHLY);
      const subscription = await subscribers.subscribe(key, undefined, { provider, country: 'DE' });
      const { status } = await shop
        .api(subscription.token)
        .post(`/subscriptions/${subscription.id}/change`, { price: key, country: 'FR' });
      await site.admin.put('/settings', { pricesIncludeTax: false });
      site.simulator.advanceClock({ seconds: 32 * 86_400 });
      expect([status, await chargesOf(subscription, 2)]).toEqual([
        200,
        ['19.99 3.19 -', '19.99 3.33 -'],
      ]);
    });

    test('says what its provider cannot do with a code', async () => {
      const [trial, plain, { token }] = [
        await shop.sell({}, { ...MONTHLY, trialDays: 7 }),
        await shop.sell({}, MONTHLY),
        await shop.member(),
      ];
      const ask = async ({ key }: any, terms: object) =>
        (
          await shop
            .api(token)
            .post('/subscriptions', { price: key, provider, code: (await newCode(terms)).code })
        ).error?.message ?? 'taken';
      expect([
        await ask(trial, {}),
        await ask(plain, { percentOff: 100 }),
        await ask(plain, { percentOff: 100, duration: 'forever' }),
      ]).toEqual([
        provider === 'paypal'
          ? 'taken'
          : expect.stringMatching(/first charge, and Stripe .* trial/),
        provider === 'stripe' ? 'taken' : expect.stringContaining('PayPal cannot make one of 0'),
        expect.stringContaining('subscription of 0'),
      ]);
    });

    test('that was turned back from does not start once its code has gone to another', async () => {
      const [{ key }, discount, { token }] = [
        await shop.sell({}, MONTHLY),
        await newCode({ maxUses: 1 }),
        await shop.member(),
      ];
      const body = { price: key, provider, code: discount.code };
      const both = await times(2, () => shop.api(token).post('/subscriptions', body));
      const { id, approvalUrl } = both[0].data;
      expect([both[1].data.id, await usesOf(discount)]).toEqual([id, { used: 0, reserved: 1 }]);
      await fetch(site.simulator.decideSubscription({ approvalUrl, approve: false })!);
      // Stripe's link can still be paid, and so keeps the use.
      const other = await shop.checkout((await shop.sell()).key, { code: discount.code });
      await fetch(site.simulator.decideSubscription({ approvalUrl, approve: true })!);
      expect([other.status, (await subscribers.read({ id })).state]).toEqual(
        provider === 'paypal' ? [201, 'cancelled'] : [400, 'active'],
      );
    });
  });
});

test('a code for the first charge outlasts cancelling a trial and undoing that', async () => {
  const [{ key }, { code }] = [
    await shop.sell({}, { interval: 'month', trialDays: 7 }),
    await newCode(),
  ];
  const { id, token } = await subscribers.subscribe(key, undefined, { code });
  await shop.api(token).post(`/subscriptions/${id}/cancel`);
  expect((await shop.api(token).post(`/subscriptions/${id}/reactivate`)).data).toMatchObject({
    amount: '10.00',
    firstAmount: '9.00',
  });
});

test('calling off a change charges nothing, although the rate has risen since', async () => {
  const { documentId } = await add('tax-rate', { country: 'DE', percent: '19' });
  const [dear, cheap] = [
    await shop.sell({}, { interval: 'month' }),
    await shop.sell({}, { interval: 'month', amount: '5' }),
  ];
  const { id, token } = await subscribers.subscribe(dear.key, undefined, {
    provider: 'stripe',
    country: 'DE',
  });
  const change = ({ key: price }: any) =>
    shop.api(token).post(`/subscriptions/${id}/change`, { price });
  expect((await change(cheap)).data.nextPlan.amount).toBe('5.95');
  await shop.save('tax-rate', 'update', { documentId, data: { percent: '21' } });
  expect([
    (await change(dear)).data,
    (await subscribers.read({ id })).payments.length,
  ]).toMatchObject([{ amount: '11.90', nextPlan: null }, 1]);
});

test('free goods that ship need an address, since no provider asks for one', async () => {
  const [{ key }, { code }] = [
    await shop.sell({ needsShipping: true }),
    await newCode({ percentOff: 100 }),
  ];
  expect((await shop.checkout(key, { code })).error.details.errors).toMatchObject([
    { path: ['shippingAddress'] },
  ]);
  const { data } = await shop.checkout(key, {
    code,
    country: 'DE',
    shippingAddress: 'Am Hang 1\n10115 Berlin',
  });
  expect((await site.read(data)).shippingAddress).toMatchObject({
    line1: 'Am Hang 1',
    line2: '10115 Berlin',
    country: 'DE',
  });
});

test("the site's own code can try again for a guest, and a region's name is not taken for another region", async () => {
  const [{ key }, { code }] = [await shop.sell(), await newCode({ oncePerCustomer: true })];
  await add('tax-rate', { country: 'CA', region: 'ON', percent: '13' });
  const create = (region: string) =>
    shop.create({
      items: [{ price: key }],
      code,
      country: 'CA',
      region,
      customer: { email: 'g@example.com' },
    });
  expect([(await create('on')).amount, (await create('BC')).amount]).toEqual(['10.17', '9.00']);
  await expect(create('Ontario')).rejects.toThrow('like ON');
});

test('a refusal of a code says why', async () => {
  const [{ key, documentId }, other] = [await shop.sell(), await shop.sell()];
  const reasons = [];
  for (const terms of [
    { startsAt: '2099-01-01' },
    { endsAt: '2020-01-01' },
    { products: [other.documentId] },
    { percentOff: null, amountOff: '1', currency: 'EUR' },
    { oncePerCustomer: true },
    { products: [documentId, other.documentId] },
  ])
    reasons.push(reasonOf(await shop.checkout(key, { code: (await newCode(terms)).code })));
  expect(reasons).toEqual([
    'code.early',
    'code.late',
    'code.otherProducts',
    'code.otherCurrency',
    'code.needsEmail',
    201,
  ]);
});

test('a code for some products takes nothing off the others', async () => {
  const [a, b] = [await shop.sell(), await shop.sell()];
  const { code } = await newCode({
    percentOff: null,
    amountOff: '15',
    currency: 'USD',
    products: [a.documentId],
  });
  expect((await quote({ items: [{ price: a.key }, { price: b.key }], code })).data).toMatchObject({
    discount: '10.00',
    amount: '10.00',
  });
});

test('once for each customer knows a user and their address as a guest', async () => {
  const [{ key }, { code }, user] = [
    await shop.sell(),
    await newCode({ oncePerCustomer: true }),
    await shop.member(),
  ];
  const { email } = await site.app.run(
    (strapi, documentId) =>
      strapi.documents('plugin::users-permissions.user').findOne({ documentId }),
    user.id,
  );
  await shop.buy(key, undefined, { code, customer: { email: email.toUpperCase() } });
  const again = [{ customer: { email } }, { customer: { email: 'other@example.com' } }].map(
    (more) => shop.checkout(key, { code, ...more }),
  );
  expect(
    (await Promise.all([shop.checkout(key, { code }, user.token), ...again])).map(reasonOf),
  ).toEqual(['code.usedByYou', 'code.usedByYou', 201]);
});

test('a total of 0 completes with no provider, once, and gives what it buys', async () => {
  const [product, { code }, { token }] = [
    await shop.sell({ tier: 'gold', stock: 5 }, { months: 1 }),
    await newCode({ percentOff: '100' }),
    await shop.member(),
  ];
  site.simulator.addFault({ on: '.', status: 500, times: 1e6 });
  const answers = await times(4, () =>
    shop
      .api(token)
      .post(
        '/checkout',
        { items: [{ price: product.key }], code, expected: { amount: 0 } },
        { 'Idempotency-Key': 'free' },
      ),
  );
  const [{ data }] = answers;
  expect(answers.map((each) => each.data)).toMatchObject(
    Array(4).fill({ id: data.id, state: 'completed', amount: '0.00', approvalUrl: null }),
  );
  expect([
    (await site.sync(data)).data.state,
    (await site.admin.post(`/payments/${data.id}/refunds`)).status,
  ]).toEqual(['completed', 409]);
  site.simulator.clearFaults();
  await site.idle();
  expect([
    await namesAbout(site, data),
    (await subscribers.me(token)).tier,
    await shop.counts(product),
  ]).toEqual([['payment.completed'], 'gold', { stock: 4, reserved: 0, sold: 1 }]);
});

test('a chosen amount is read as typed, is at least the price, and is for no other price', async () => {
  const [open, fixed] = [
    await shop.sell({}, { amount: '2', currency: 'EUR', buyerChooses: true }),
    await shop.sell(),
  ];
  async function totalFor({ key }: any, amount?: unknown) {
    const { data, error } = await shop.api().post('/checkout', { items: [{ price: key, amount }] });
    return data?.amount ?? error.message;
  }
  expect(
    await Promise.all(
      ['1.234,50 €', 7.5, undefined, '1,99', '1,000', '$5'].map((amount) => totalFor(open, amount)),
    ),
  ).toEqual([
    ...['1234.50', '7.50', '2.00', 'items.0.amount: The amount must be at least 2.00 EUR.'],
    ...['ambiguous', 'another currency'].map((why) => expect.stringContaining(why)),
  ]);
  expect(await totalFor(fixed, '1')).toContain('fixed price');
});

test('goods that ship need a country with a rate, once there is any', async () => {
  const [mug, file] = [await shop.sell({ needsShipping: true }, EUR), await shop.sell({}, EUR)];
  async function shippingOf({ key }: any, country?: string, quantity = 1) {
    const { data, error } = await quote({ items: [{ price: key, quantity }], country });
    return data?.shipping ?? error.message;
  }
  expect(await shippingOf(mug)).toBe('0.00');
  await add('shipping-rate', {
    countries: 'DE, AT',
    amount: '4,90',
    currency: 'EUR',
    freeAbove: '39.98',
  });
  await add('shipping-rate', { countries: 'FR', amount: '9', currency: 'USD' });
  expect([
    await shippingOf(mug, 'AT'),
    await shippingOf(mug, 'AT', 2),
    await shippingOf(file),
    await shippingOf(mug),
    await shippingOf(mug, 'FR'),
  ]).toEqual([
    ...[
      '4.90',
      '0.00',
      '0.00',
      expect.stringMatching(/^country: Choose/),
      'country: We do not ship to France.',
    ],
  ]);
  await add('shipping-rate', { countries: '*', amount: '20', currency: 'EUR' });
  expect([await shippingOf(mug, 'FR'), await shippingOf(mug, 'DE')]).toEqual(['20.00', '4.90']);

  const payment = await shop.buy(mug.key, undefined, { country: 'DE' });
  expect([
    payment.amount,
    payment.tax.differs,
    site.app.log.includes(`${payment.id} was priced for shipping to DE`),
  ]).toEqual(['24.89', true, true]);
});

test("with tax rates a visitor is asked for a country, and the site's own code is not", async () => {
  const { key } = await shop.sell();
  await add('tax-rate', { country: 'DE', percent: '19' });
  expect((await shop.checkout(key)).error.details.errors).toMatchObject([{ path: ['country'] }]);
  const own = async (more: object) =>
    (await shop.create({ items: [{ price: key }], ...more })).amount;
  expect([
    await own({}),
    await own({ country: 'DE' }),
    await own({ country: 'DE', tax: '1' }),
    await own({ country: 'US' }),
  ]).toEqual(['10.00', '11.90', '11.00', '10.00']);
});

test('past the limit of wrong guesses, a right one tells nothing either', async () => {
  const [{ key }, { code }] = [await shop.sell(), await newCode()];
  const ask = (typed?: string) => quote({ items: [{ price: key }], code: typed });
  expect((await times(10, () => ask(code))).map(reasonOf)).toEqual(Array(10).fill(200));
  expect((await times(10, (n) => ask(`guess${n}`))).map(reasonOf)).toContain(429);
  const decoy = (await shop.checkout(key, { code, _hp: 'x' })).data;
  expect([(await ask(code)).status, (await ask()).status, decoy.amount === '9.00']).toEqual([
    429,
    200,
    false,
  ]);
});
