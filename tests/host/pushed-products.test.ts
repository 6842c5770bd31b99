// Live and staging each made their own products, so only the slugs match at first.
import { client } from '../support/http';
import { strapiCommand } from '../support/commands';
import { transferToken } from '../support/lived-in-story';
import { OPEN_SHOP, shopOf } from '../support/shop';
import { LIVE } from '../support/site';
import { subscribersOf } from '../support/subscribers';
import { useSite } from '../support/use-site';
import { eventually } from '../support/wait';

const options = { livedIn: true, env: OPEN_SHOP };
const [staging, live] = [useSite(options), useSite(options)];
const [source, shop] = [shopOf(staging), shopOf(live)];
const subscribers = subscribersOf(live);
const KEEP_USERS = ['user', 'role', 'permission']
  .map((n) => `plugin::users-permissions.${n}`)
  .join();
const find = (uid: string, params = {}): Promise<any[]> =>
  live.app.run((strapi, i) => strapi.db.query(i.uid).findMany(i.params), { uid, params });
const product = async (slug: string) =>
  (await find('plugin::pay-now.product', { where: { slug }, populate: ['prices'] }))[0];
async function push() {
  const where = { title: `Pushed ${Date.now()}` };
  await staging.app.run(
    (strapi, data) => strapi.documents('api::product.product').create({ data }),
    where,
  );
  const token = await transferToken(client(live.app.url, live.admin.token));
  await strapiCommand(staging, [
    'transfer',
    '--force',
    '--to',
    `${live.app.url}/admin`,
    '--to-token',
    token,
    '--only',
    'content',
    '--exclude-content-types',
    KEEP_USERS,
  ]);
  await eventually(async () =>
    expect(await find('api::product.product', { where })).toHaveLength(1),
  );
}
let member: any;
let other: any;
let first: any;

beforeAll(async () => {
  await shop.open();
  await shop.sell({ name: 'Mug', stock: 10 }, { key: 'mug' });
  await shop.sell({ name: 'Cap', stock: 10 }, { key: 'cap' });
  await shop.sell({ name: 'Club', tier: 'club' }, { key: 'club', interval: 'month' });
  await shop.sell({ name: 'Gym', tier: 'gym' }, { key: 'gym', interval: 'month' });
  const mug = await source.sell({ name: 'Mug', stock: 10 }, { key: 'mug' });
  const club = await source.sell(
    { name: 'Club', tier: 'club' },
    { key: 'club', interval: 'month' },
  );
  await source.sell({ name: 'Cap', stock: 20 }, { key: 'cap' });
  for (const price of ['mug', 'cap'])
    await shop.buy(price, undefined, { items: [{ price, quantity: 3 }] });
  await shop.checkout('mug');
  member = await subscribers.subscribe('club');
  other = await subscribers.subscribe('gym');
  await push();
  first = await product('mug');
  await source.save('product', 'update', { documentId: mug.documentId, data: { slug: 'big-mug' } });
  await source.save('product', 'update', {
    documentId: club.documentId,
    data: { slug: 'the-club' },
  });
  await source.sell({ name: 'Gym', tier: 'gym' }, { key: 'gym', interval: 'month' });
  await push();
}, 200_000);

test('a product that was matched by slug keeps its counts when staging renames it', async () => {
  expect(first).toMatchObject({ stock: 7, reserved: 1, sold: 3 });
  const { stock, reserved, sold } = await product('big-mug');
  expect({ stock, reserved, sold }).toEqual({ stock: 7, reserved: 1, sold: 3 });
});
test('its subscriber keeps access to it, and cannot subscribe twice', async () => {
  const allowed = await live.app.run(
    (strapi, id) => strapi.plugin('pay-now').service('access').allows(id, { product: 'the-club' }),
    member.userId,
  );
  expect([allowed, (await subscribers.start('club', member.token)).status]).toEqual([true, 409]);
});
test('a subscriber cannot subscribe twice to a product that one push removed and the next brought back', async () => {
  expect((await subscribers.start('gym', other.token)).status).toBe(409);
});
test('nor can they after an editor has deleted it and made it again', async () => {
  await shop.save('product', 'delete', { documentId: (await product('gym')).documentId });
  await shop.sell({ name: 'Gym' }, { key: 'gym', interval: 'month' });
  expect((await subscribers.start('gym', other.token)).status).toBe(409);
});

test('sandbox sales from before a push leave the live stock alone', async () => {
  await live.admin.put('/settings', { environment: 'live', paypal: { live: LIVE } });
  const { stock, sold } = await product('cap');
  expect({ stock, sold }).toEqual({ stock: 20, sold: 0 });
});
