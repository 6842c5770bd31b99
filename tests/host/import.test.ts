import fs from 'node:fs';
import path from 'node:path';

import { client } from '../support/http';
import { ROOT, type Env } from '../support/instance';
import { strapiCommand } from '../support/commands';
import { KEPT, transferToken } from '../support/lived-in-story';
import { OPEN_SHOP, shopOf } from '../support/shop';
import type { Site } from '../support/site';
import { subscribersOf } from '../support/subscribers';
import { useSite } from '../support/use-site';
import { eventually, sleep } from '../support/wait';

const options = { livedIn: true, env: OPEN_SHOP };
const staging = useSite(options);
const stagingShop = shopOf(staging);

const remote = async ({ app, admin }: Site, way: string) => [
  ...[`--${way}`, `${app.url}/admin`],
  ...[`--${way}-token`, await transferToken(client(app.url, admin.token))],
];

/** The command ends a moment before the destination has committed, so this waits for a new entry. */
async function push(site: Site, more: string[] = []) {
  const title = `Pushed ${Date.now()}`;
  const where = { title };
  await staging.app.run(
    (strapi, data) => strapi.documents('api::product.product').create({ data }),
    where,
  );
  await strapiCommand(staging, ['transfer', '--force', ...(await remote(site, 'to')), ...more]);
  await eventually(async () =>
    expect(await find(site, 'api::product.product', { where })).toHaveLength(1),
  );
}

const restore = (site: Site, file: string, env?: Env) =>
  strapiCommand(site, ['import', '--force', '--file', file], env);

const find = (site: Site, uid: string, params = {}): Promise<any[]> =>
  site.app.run((strapi, input) => strapi.db.query(input.uid).findMany(input.params), {
    uid,
    params,
  });

const product = async (site: Site, slug: string) =>
  (await find(site, 'plugin::pay-now.product', { where: { slug } }))[0];

const paymentIds = async (site: Site) =>
  (await site.admin.get('/payments')).data.map(({ id }: any) => id).sort();

/** Every row that the plugin alone writes, but for those that its background work keeps changing. */
const records = (site: Site) =>
  site.app.run(async (strapi) => {
    const names = Object.keys(strapi.plugin('pay-now').contentTypes).filter(
      (name) => !['product', 'price', 'counter', 'task'].includes(name),
    );
    const read = (name: string) =>
      strapi.db.query(`plugin::pay-now.${name}`).findMany({ orderBy: 'id' });
    // A test sale's `supply` follows the stock that arrives.
    return (await Promise.all(names.map(read))).map((rows) =>
      rows.map(({ supply, ...row }: any) => row),
    );
  });

/** An entry of the site's own, with a relation to one of the plugin's payments. */
const annotate = (site: Site, note: string, { id }: { id: string }) =>
  site.app.run(
    async (strapi, input) => {
      const where = { documentId: input.id };
      const record = (await strapi.db.query('plugin::pay-now.payment').findOne({ where })).id;
      await strapi.db.query('api::payment.payment').create({ data: { note: input.note, record } });
    },
    { note, id },
  );

const annotations = async (site: Site) =>
  (await find(site, 'api::payment.payment', { populate: ['record'] })).map(({ note, record }) => [
    note,
    record?.documentId ?? null,
  ]);

const vanished = (site: Site, environment = 'sandbox', now = Date.now()) =>
  site.app.run(
    (strapi, input) => {
      require(`${input.root}/bench/register.js`);
      const { vanishedUsers } = require(`${input.root}/server/src/store/vanished-users.ts`);
      return vanishedUsers(strapi, input.environment, input.now);
    },
    { root: ROOT, environment, now },
  );

const deleteUser = (site: Site, documentId: string) =>
  site.app.run(
    (strapi, where) => strapi.db.query('plugin::users-permissions.user').delete({ where }),
    { documentId },
  );

let trial: any;
let stagingMug: any;

beforeAll(async () => {
  await stagingShop.open();
  await staging.admin.put('/settings', { brandName: 'Staging' });
  stagingMug = await stagingShop.sell({ name: 'Mug', stock: 20 }, { key: 'mug' });
  await stagingShop.sell({ name: 'Club', tier: 'club' }, { key: 'club', interval: 'month' });
  trial = await stagingShop.buy('mug');
  await stagingShop.checkout('mug', { items: [{ price: 'mug', quantity: 4 }] });
  await annotate(staging, 'Trial', trial);
});

describe('a site that has payments', () => {
  const live = useSite(options);
  const shop = shopOf(live);
  const subscribers = subscribersOf(live);
  const DAY_MS = 86_400_000;
  let mug: any, cap: any, sale: any, open: any, subscriber: any, member: any, term: any;
  let before: unknown;

  beforeAll(async () => {
    await shop.open();
    mug = await shop.sell({ name: 'Mug', stock: 10 }, { key: 'mug' });
    cap = await shop.sell({ name: 'Cap', stock: 5 }, { key: 'cap' });
    await shop.sell({ name: 'Club', tier: 'club' }, { key: 'club', interval: 'month' });
    await shop.sell({ name: 'Pass', slug: 'pass', tier: 'pass' }, { key: 'pass', months: 1 });
    sale = await shop.buy('mug', undefined, { items: [{ price: 'mug', quantity: 3 }] });
    await shop.buy('cap', undefined, { items: [{ price: 'cap', quantity: 2 }] });
    open = (await shop.checkout('mug')).data;

    subscriber = await subscribers.subscribe('club');
    member = await shop.member();
    term = await shop.buy('pass', member.token, { customer: { email: 'member@example.com' } });
    await shop.buy('pass', member.token, { customer: { email: 'member@example.com' } });
    const refunded = await shop.buy('pass', (await shop.member()).token);
    await live.admin.post(`/payments/${refunded.id}/refunds`);
    const barred = await shop.member();
    const access = { user: barred.id, product: 'pass', reason: 'Rules' };
    await shop.buy('pass', barred.token);
    expect([
      (await live.admin.post('/access', { ...access, days: 400 })).error,
      (await live.admin.post('/access/end', access)).error,
    ]).toEqual([undefined, undefined]);
    const leaver = await shop.member();
    await shop.buy('pass', leaver.token);
    const ended = await subscribers.subscribe('club', leaver);
    await deleteUser(live, leaver.id);
    await subscribers.reaches(ended, 'cancelled');
    await live.idle();
    before = await records(live);
  });

  test("keeps every record through a transfer, and takes none of the source's", async () => {
    expect(await vanished(live)).toEqual({ count: 0, users: [] });
    // What a deletion that failed leaves behind.
    await live.app.run(
      (strapi, id) =>
        strapi.db
          .getConnection('pay_now_subscriptions')
          .where({ document_id: id })
          .update({ is_user_in_doubt: true }),
      subscriber.id,
    );
    // The end of any other transfer turns the hooks on again, and they then run in this one.
    await live.app.run(({ db: { lifecycles } }) => {
      const { disable } = lifecycles;
      let left = 2;
      lifecycles.disable = () => {
        disable();
        if (left-- > 0) lifecycles.enable();
      };
    });
    await push(live);
    expect(await records(live)).toEqual(before);
    expect(live.app.log).toContain(KEPT);
  });

  test("ties no entry to the payment that has the row id of the source's", async () => {
    expect(await annotations(live)).toEqual([['Trial', null]]);
  });

  test("gives a product with the same slug its own id and counts, and the source's total", async () => {
    expect(await product(live, 'mug')).toMatchObject({
      documentId: mug.documentId,
      stock: 17,
      reserved: 1,
      sold: 3,
    });
    expect(await product(live, 'cap')).toBeUndefined();
  });

  test('cancels no subscription of a user who was replaced, at a later check either', async () => {
    expect(await find(live, 'plugin::users-permissions.user')).toEqual([]);
    const { data } = await live.admin.post(`/subscriptions/${subscriber.id}/sync`);
    expect([data.state, subscribers.atPayPal(subscriber).status]).toEqual(['active', 'ACTIVE']);
  });

  test('names the vanished users who are billed or still have access', async () => {
    const billed = { userId: subscriber.userId, subscriptionId: subscriber.id, paymentId: null };
    expect(await vanished(live)).toEqual({
      count: 2,
      users: [
        { ...billed, email: expect.stringContaining('@') },
        {
          userId: member.id,
          subscriptionId: null,
          paymentId: expect.any(String),
          email: 'member@example.com',
        },
      ],
    });
    const { attention, vanishedUsers } = (await live.admin.get('/health')).data;
    expect(attention).toContainEqual({ concern: 'vanished_users', count: 2 });
    expect(vanishedUsers).toEqual(await vanished(live));
    const watcher = await live.login(['health.read']);
    const token = await client(live.app.url, live.admin.token).post('/admin/api-tokens', {
      name: 'monitor',
      type: 'read-only',
      lifespan: null,
    });
    for (const { data } of [
      await watcher.get('/health'),
      await client(live.app.url, token.data.accessKey).get('/api/pay-now/health'),
    ])
      expect(data.vanishedUsers.users.map(({ email }: any) => email)).toEqual([null, null]);

    const inDays = async (days: number) =>
      (await vanished(live, 'sandbox', +new Date(term.paidAt) + days * DAY_MS)).count;
    // The member's two months follow each other.
    expect([await inDays(50), await inDays(70)]).toEqual([2, 1]);
    expect((await vanished(live, 'live')).count).toBe(0);
  });

  test('takes users who were missing before the upgrade for deleted, unless they are billed', async () => {
    await live.app.run((strapi) =>
      strapi.db
        .getConnection('pay_now_settings')
        .where({ name: 'deletedUsersNotedSince' })
        .delete(),
    );
    await live.app.restart();
    expect(await vanished(live)).toMatchObject({
      count: 1,
      users: [{ userId: subscriber.userId }],
    });
  });

  test('counts a sale made during a transfer, and the earlier ones of a product that comes back', async () => {
    await stagingShop.sell({ name: 'Cap', stock: 5 }, { key: 'cap' });
    const from = live.app.log.length;
    const transfer = push(live, ['--throttle', '8']);
    await eventually(() => expect(live.app.log.slice(from)).toContain(KEPT), 100_000);
    await sleep(200);
    await Promise.all([live.comeBack(open), transfer]);
    await live.reaches(open, 'completed');
    expect(await product(live, 'mug')).toMatchObject({ stock: 16, reserved: 0, sold: 4 });
    expect(await product(live, 'cap')).toMatchObject({
      documentId: cap.documentId,
      stock: 3,
      sold: 2,
    });
  });

  describe('and an archive of itself', () => {
    const archive = () => path.join(live.folder, 'own.tar');
    let archived: string[];

    beforeAll(async () => {
      await annotate(live, 'Sale', sale);
      archived = await paymentIds(live);
      const file = archive().replace(/\.tar$/, '');
      await strapiCommand(live, ['export', '--no-encrypt', '--no-compress', '--file', file]);
      await shop.buy('mug');
    });

    test('keeps the later sale, and the links to its own payments', async () => {
      const ids = await paymentIds(live);
      expect(await restore(live, archive())).toContain(KEPT);
      expect(await paymentIds(live)).toEqual(ids);
      expect(await product(live, 'mug')).toMatchObject({ stock: 15, reserved: 0, sold: 5 });
      expect(await annotations(live)).toContainEqual(['Sale', sale.id]);
    });

    test('is as it was after an import that fails halfway', async () => {
      const state = async () => [await records(live), await find(live, 'plugin::pay-now.product')];
      const earlier = await state();
      const broken = path.join(live.folder, 'broken.tar');
      const bytes = fs.readFileSync(archive());
      bytes.write('!', bytes.indexOf('{"kind":"relation'));
      fs.writeFileSync(broken, bytes);
      await expect(restore(live, broken)).rejects.toThrow(KEPT);
      expect(await state()).toEqual(earlier);
    });

    test('goes back to the archive with PAY_NOW_REPLACE_RECORDS', async () => {
      const output = await restore(live, archive(), { PAY_NOW_REPLACE_RECORDS: 'true' });
      expect(output).toContain("are replaced by the source's");
      expect(await paymentIds(live)).toEqual(archived);
      expect(await product(live, 'mug')).toMatchObject({ stock: 16, sold: 4 });
    });
  });

  test("refuses Strapi's deletion when it comes in a way that the guard does not know", async () => {
    const ids = await paymentIds(live);
    const attempt = live.app.run((strapi) => {
      const { dirname, join } = require('node:path');
      const dist = dirname(require.resolve('@strapi/data-transfer'));
      const { createEntityQuery } = require(join(dist, 'strapi/queries/entity.js'));
      return createEntityQuery(strapi)('plugin::pay-now.payment').deleteMany();
    });
    await expect(attempt).rejects.toThrow('Pay Now stopped this import');
    expect(await paymentIds(live)).toEqual(ids);
  });

  const wipe = (names: string[]) =>
    live.app.run(async (strapi, input) => {
      for (const name of input) await strapi.db.query(`plugin::pay-now.${name}`).deleteMany();
    }, names);

  test("lets the site's own code delete records through the query engine", async () => {
    await wipe(['payment', 'subscription']);
    expect(await paymentIds(live)).toEqual([]);
  });

  test('with only credentials left, keeps them through a pull, and its tables persisted', async () => {
    const list = { type: 'core', key: 'persisted_tables' };
    await staging.app.run(
      (strapi, at) => strapi.store.set({ ...at, value: [{ name: 'theirs' }] }),
      list,
    );
    const earlier = await records(live);
    const pull = ['transfer', '--force', ...(await remote(staging, 'from'))];
    expect(await strapiCommand(live, pull)).toContain(KEPT);
    expect(await records(live)).toEqual(earlier);
    expect(await product(live, 'mug')).toMatchObject({ stock: 20, reserved: 0, sold: 0 });
    expect(await live.app.run((strapi, at) => strapi.store.get(at), list)).toEqual(
      expect.arrayContaining([{ name: 'theirs' }, { name: 'pay_now_payments' }]),
    );
  });

  test('with nothing left, takes everything from the next transfer', async () => {
    await wipe(['setting']);
    const from = live.app.log.length;
    await push(live, ['--only', 'content']);
    expect(await paymentIds(live)).toEqual(await paymentIds(staging));
    expect((await live.admin.get('/settings')).data.brandName).toBe('Staging');
    expect(await product(live, 'mug')).toMatchObject({
      documentId: stagingMug.documentId,
      stock: 19,
      reserved: 4,
      sold: 1,
    });
    expect(await annotations(live)).toEqual([['Trial', trial.id]]);
    expect(live.app.log.slice(from)).not.toContain(KEPT);
  });
});
