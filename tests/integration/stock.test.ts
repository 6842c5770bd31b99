import { client } from '../support/http';
import { OPEN_SHOP, shopOf } from '../support/shop';
import { useSite } from '../support/use-site';
import { times } from '../support/wait';

const site = useSite({ env: OPEN_SHOP });
const shop = shopOf(site);
beforeAll(() => shop.open());

const { counts } = shop;
async function letLapse(payment: any) {
  await site.edit('payment', payment.id, { reservedUntil: Date.now() - 1 });
  expect((await site.sync(payment)).data.state).toBe('expired');
}

test('50 buyers race for 10 items, and exactly 10 are sold', async () => {
  const product = await shop.sell({ stock: 10 });
  const answers = await times(50, () => shop.checkout(product.key));
  const won = answers.filter(({ status }) => status === 201);
  expect([won.length, answers.filter(({ status }) => status === 409).length]).toEqual([10, 40]);

  await times(30, (n) => site.comeBack(won[n % 10].data));

  expect(won.flatMap(({ data }) => site.captures(data))).toHaveLength(10);
  expect(await counts(product)).toEqual({ stock: 0, reserved: 0, sold: 10 });
});

test('carts in opposite orders do not deadlock, and one that is short reserves nothing', async () => {
  const [a, b] = [await shop.sell({ stock: 30 }), await shop.sell({ stock: 8 })];
  const answers = await times(20, (n) =>
    shop.checkout('', {
      items: (n % 2 ? [a, b, a] : [b, a, a]).map(({ key }) => ({ price: key })),
    }),
  );
  expect(new Set(answers.map(({ status }) => status))).toEqual(new Set([201, 409]));
  expect([(await counts(a)).reserved, (await counts(b)).reserved]).toEqual([16, 8]);
});

test('a double click on the last item gives one payment, not a 409', async () => {
  const { key } = await shop.sell({ stock: 1 });
  const send = () =>
    shop.api().post('/checkout', { items: [{ price: key }] }, { 'Idempotency-Key': key });
  expect((await times(4, send)).map(({ status }) => status)).toEqual([201, 201, 201, 201]);
});

test.each([
  ['cancel', { stock: 1, reserved: 0, sold: 0 }],
  ['deny', { stock: 1, reserved: 0, sold: 0 }],
  ['decline', { stock: 1, reserved: 1, sold: 0 }],
  ['pend', { stock: 1, reserved: 1, sold: 0 }],
] as const)('after %s the counts are %j', async (choice, expected) => {
  const product = await shop.sell({ stock: 1 });
  await site.comeBack((await shop.checkout(product.key)).data, choice);
  expect(await counts(product)).toEqual(expected);
});

test('a buyer who approves late is not charged for an item that went to someone else', async () => {
  const product = await shop.sell({ stock: 1 });
  const late = (await shop.checkout(product.key)).data;
  await letLapse(late);
  await shop.buy(product.key);

  const { location } = await site.comeBack(late);

  expect(await site.read(late)).toMatchObject({ state: 'expired', reason: 'OUT_OF_STOCK' });
  expect((await client(location).get('')).text).toContain('Sold out');
  expect([site.captures(late), await counts(product)]).toEqual([
    [],
    { stock: 0, reserved: 0, sold: 1 },
  ]);
});

test('a buyer who approves late gets an item that is still there', async () => {
  const product = await shop.sell({ stock: 1 });
  const late = (await shop.checkout(product.key)).data;
  await letLapse(late);
  await site.comeBack(late);
  expect([(await site.read(late)).state, (await counts(product)).stock]).toEqual(['completed', 0]);
});

test('money that arrives for an item that is gone needs review, and makes no order', async () => {
  const product = await shop.sell({ stock: 1 });
  const payment = (await shop.checkout(product.key)).data;
  site.simulator.addFault({
    on: 'capture',
    after: true,
    status: 422,
    issue: 'TRANSACTION_REFUSED',
  });
  await site.comeBack(payment);
  await shop.buy(product.key);

  expect((await site.sync(payment)).data).toMatchObject({
    state: 'needs_review',
    reason: 'OUT_OF_STOCK',
  });
  expect([await site.orders(payment), (await counts(product)).sold]).toEqual([[], 1]);
});

test('money that arrives for a product that has been deleted completes its payment', async () => {
  const { key, documentId } = await shop.sell({ stock: 1 });
  const payment = (await shop.checkout(key)).data;
  site.simulator.addFault({
    on: 'capture',
    after: true,
    status: 422,
    issue: 'TRANSACTION_REFUSED',
  });
  await site.comeBack(payment);
  await shop.save('product', 'delete', { documentId });

  expect((await site.sync(payment)).data.state).toBe('completed');
});

test('an editor who saves a form that was opened before a sale does not bring the item back', async () => {
  const product = await shop.sell({ stock: 5 });
  const manager = client(`${site.app.url}/content-manager/collection-types`, site.admin.token);
  const path = `/plugin::pay-now.product/${product.documentId}`;
  const { name, stock, reserved, sold } = (await manager.get(path)).data;
  await shop.buy(product.key);
  await shop.checkout(product.key);

  await manager.put(path, { name, stock, reserved, sold, description: 'New words' });

  expect(await counts(product)).toEqual({ stock: 4, reserved: 1, sold: 1 });
  await shop.save('product', 'update', { documentId: product.documentId, data: { stock: 20 } });
  expect((await counts(product)).stock).toBe(20);
});

test('the reconciler releases a reservation when it ends, also while PayPal is down', async () => {
  await site.app.restart({ PAY_NOW_RECONCILE_SECONDS: '1', PAY_NOW_RESERVATION_SECONDS: '2' });
  const product = await shop.sell({ stock: 1 });
  const payment = (await shop.checkout(product.key)).data;
  site.simulator.addFault({ on: 'GET', status: 503, times: 999 });
  await site.reaches(payment, 'expired');
  expect((await shop.checkout(product.key)).status).toBe(201);
});
