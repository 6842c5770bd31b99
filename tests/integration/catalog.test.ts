import { client } from '../support/http';
import { OPEN_SHOP, shopOf } from '../support/shop';
import { useSite } from '../support/use-site';

const site = useSite({ env: OPEN_SHOP });
const shop = shopOf(site);
const closedRoutes = async () =>
  (await site.admin.get('/health')).data.checklist.find(({ name }: any) => name === 'storefront');

test('the storefront is closed until it is granted, and the checklist says so', async () => {
  const { key, documentId } = await shop.sell();
  const answers = await Promise.all([
    shop.api().get('/products'),
    shop.api().get(`/pay/${key}`),
    shop.api().post(`/pay/${key}`),
    shop.api().get('/me'),
    shop.checkout(key),
  ]);
  expect(answers.map(({ status }) => status)).toEqual([403, 403, 403, 403, 403]);
  expect(await closedRoutes()).toMatchObject({ problem: 'closed' });
  expect((await site.admin.get(`/products/${documentId}/links`)).data).toMatchObject({
    isOpen: false,
    links: [{ url: `${site.app.url}/api/pay-now/pay/${key}` }],
  });

  await shop.open();
  expect(await closedRoutes()).toMatchObject({ problem: null });
});

test.each([
  ['12,50', 'eur', '12.50'],
  [' $1,234.5 ', 'USD', '1234.50'],
  [19.99, ' usd ', '19.99'],
  ['¥1,500', 'JPY', '1500'],
])('the amount %j in %j is saved as %s', async (amount, currency, saved) => {
  const { priceId: documentId } = await shop.sell({}, { amount, currency });
  expect(await shop.save('price', 'findOne', { documentId })).toMatchObject({
    amount: saved,
    currency: currency.trim().toUpperCase(),
  });
});

test.each([
  [{}, { amount: '1,234' }, /amount: .*ambiguous/],
  [{}, { amount: '0' }, /amount: .*more than zero/],
  [{}, { amount: '9.99', currency: 'JPY' }, /amount: .*whole amounts/],
  [{}, { amount: null }, /amount: This is required/],
  [{}, { currency: 'XYZ' }, /currency: .*cannot charge XYZ/],
  [{}, { key: 'two words' }, /key: .*letters, digits/],
  [{}, { months: 0 }, /months: .*1 to 120/],
  [{}, { months: 1, interval: 'month' }, /months: .*not both/],
  [{}, { trialDays: 7 }, /trialDays: .*interval/],
  [{}, { interval: 'month', intervalCount: 13 }, /intervalCount: .*one year/],
  [{ name: ' ' }, {}, /name: This is required/],
  [{ stock: -1 }, {}, /stock: /],
  [{ tier: 'free' }, {}, /tier: /],
])('product %j with price %j is refused with the cause', async (product, price, cause) => {
  await expect(shop.sell(product, price)).rejects.toThrow(cause);
});

test('a change is checked together with what is stored, and keys are unique in any case', async () => {
  const { priceId: documentId } = await shop.sell({}, { key: 'Unique', amount: '9.99' });
  const update = (data: object) => shop.save('price', 'update', { documentId, data });
  await expect(update({ currency: 'JPY' })).rejects.toThrow('whole amounts');
  expect(await update({ amount: '5' })).toMatchObject({ key: 'Unique', amount: '5.00' });
  await expect(shop.sell({}, { key: 'unique' })).rejects.toThrow('Another price has this key');
});

test('the Content Manager shows the refusal at its field', async () => {
  const manager = client(`${site.app.url}/content-manager/collection-types`, site.admin.token);
  const { error } = await manager.post('/plugin::pay-now.price', {
    key: 'k',
    amount: 'x',
    currency: 'USD',
  });
  expect(error).toMatchObject({ status: 400, details: { errors: [{ path: ['amount'] }] } });
});

test('a name in any script gets a slug of its own, and so does a clone', async () => {
  const made = [await shop.sell({ name: '茶' }), await shop.sell({ name: '酒' })];
  const { entries } = await shop.save('product', 'clone', {
    documentId: made[0].documentId,
    data: {},
  });
  expect(new Set([...made, ...entries].map(({ slug }) => slug)).size).toBe(3);
});

test('the public list has active products with the prices that are on sale, and costs no call', async () => {
  const shown = await shop.sell(
    { name: 'Pass', seats: 3, stock: 4 },
    { key: 'p-12', amount: '99', months: 12 },
  );
  const more = (data: object) =>
    shop.save('price', 'create', { data: { currency: 'USD', product: shown.documentId, ...data } });
  await more({ key: 'p-1', amount: '9', months: 1 });
  await more({ key: 'p-old', amount: '5', active: false });
  await shop.sell({ name: 'Hidden', active: false });

  const { data } = await shop.api().get('/products');

  expect(data.map(({ name }: any) => name)).not.toContain('Hidden');
  expect(data.find(({ slug }: any) => slug === 'pass')).toMatchObject({
    seats: 3,
    available: 4,
    prices: [
      { key: 'p-1', amount: '9.00', months: 1 },
      { key: 'p-12', amount: '99.00', months: 12 },
    ],
  });
  expect(site.calls()).toEqual([]);
});

test('a payment keeps what was bought when the catalog changes', async () => {
  const { key, documentId, priceId } = await shop.sell({ name: 'First name' });
  const payment = await shop.buy(key);
  await shop.save('price', 'update', { documentId: priceId, data: { amount: '99' } });
  await shop.save('product', 'delete', { documentId });
  expect((await site.read(payment)).items).toMatchObject([
    { name: 'First name', unitAmount: '10.00' },
  ]);
});

test('products, prices and the link between them survive a start with the plugin disabled', async () => {
  const before = (await shop.api().get('/products')).data;
  await site.app.restart({ PAY_NOW_ENABLED: 'false' });
  await site.app.restart({ PAY_NOW_ENABLED: 'true' });
  await shop.open();
  expect((await shop.api().get('/products')).data).toEqual(before);
});
