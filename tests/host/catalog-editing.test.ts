// Products and prices as admins change them, through the Content Manager's routes.
import { randomUUID } from 'node:crypto';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { gunzipSync } from 'node:zlib';

import { ENCRYPTION_KEY } from '../stored/sample';
import { client, request, type Client } from '../support/http';
import { ROOT } from '../support/instance';
import { OPEN_SHOP, shopOf } from '../support/shop';
import type { Site } from '../support/site';
import { subscribersOf } from '../support/subscribers';
import { useSite } from '../support/use-site';

const PRODUCT = 'plugin::pay-now.product';
const PRICE = 'plugin::pay-now.price';
const PIXEL = 'R0lGODlhAQABAIAAAAAAAP///yH5BAEAAAAALAAAAAABAAEAAAIBRAA7';

function managerOf(site: Site, { token }: Client) {
  const of = (uid: string) =>
    client(`${site.app.url}/content-manager/collection-types/${uid}`, token);
  return {
    products: of(PRODUCT),
    prices: of(PRICE),
    codes: of('plugin::pay-now.discount'),
    rates: of('plugin::pay-now.tax-rate'),
  };
}
const rightsCheck = async (site: Site) =>
  (await site.admin.get('/health')).data.checklist.find(
    ({ name }: any) => name === 'catalogRights',
  );
const cheap = (product?: string) => ({
  key: randomUUID(),
  amount: '0.01',
  currency: 'USD',
  product: { connect: product ? [{ documentId: product }] : [] },
});

describe('in a new site', () => {
  const site = useSite({ newDatabase: true, livedIn: true, env: OPEN_SHOP });
  const shop = shopOf(site);
  const keysOf = async ({ documentId }: any) =>
    (await shop.save('product', 'findOne', { documentId, populate: 'prices' })).prices.map(
      ({ key }: any) => key,
    );
  let editor: ReturnType<typeof managerOf>;

  /** An admin who may do everything with prices, and with the products that they have made. */
  async function seller() {
    const name = `${randomUUID()}@example.com`;
    const login = await site.login([], name);
    await site.app.run(async (strapi, roleName) => {
      const roles = strapi.service('admin::role');
      const permissions = ['create', 'read', 'update', 'delete'].flatMap((verb) =>
        ['product', 'price', 'discount'].map((type) => ({
          action: `plugin::content-manager.explorer.${verb}`,
          subject: `plugin::pay-now.${type}`,
          conditions: type === 'product' ? ['admin::is-creator'] : [],
        })),
      );
      await roles.addPermissions((await roles.findOne({ name: roleName })).id, permissions);
    }, name);
    return managerOf(site, login);
  }

  beforeAll(async () => {
    await shop.open();
    editor = managerOf(site, await site.login('strapi-editor'));
  });

  test('an Author has no catalog rights, and keeps those to the site’s content', async () => {
    const gold = await shop.sell();
    const login = await site.login('strapi-author');
    const author = managerOf(site, login);
    expect((await author.prices.post('', cheap())).status).toBe(403);
    expect((await author.products.post('', { name: 'Mine' })).status).toBe(403);
    const own = '/content-manager/collection-types/api::product.product';
    expect((await client(site.app.url, login.token).post(own, { title: 'Mine' })).status).toBe(201);
    expect((await editor.prices.post('', cheap(gold.documentId))).status).toBe(201);
    expect(await rightsCheck(site)).toMatchObject({ problem: null });
  });

  describe('an admin who may update only their own products', () => {
    let admin: ReturnType<typeof managerOf>;
    beforeAll(async () => (admin = await seller()));

    const connect = (documentId: string) => ({ connect: [{ documentId }] });
    const attempts: Record<string, (gold: any, mine: any) => Promise<{ status: number }>> = {
      'create a price': (gold) => admin.prices.post('', cheap(gold.documentId)),
      'create one by row number': (gold) => admin.prices.post('', { ...cheap(), product: gold.id }),
      'edit its price': (gold) => admin.prices.put(`/${gold.priceId}`, { amount: '0.01' }),
      'clone its price': (gold) =>
        admin.prices.post(`/clone/${gold.priceId}`, { key: randomUUID() }),
      'auto-clone its price': (gold) => admin.prices.post(`/auto-clone/${gold.priceId}`),
      'delete its price': (gold) => admin.prices.send('DELETE', `/${gold.priceId}`),
      'bulk-delete its price': (gold, mine) =>
        admin.prices.post('/actions/bulkDelete', { documentIds: [mine.priceId, gold.priceId] }),
      'move a price to it': (gold, mine) =>
        admin.prices.put(`/${mine.priceId}`, { product: connect(gold.documentId) }),
      'move its price away': (gold, mine) =>
        admin.prices.put(`/${gold.priceId}`, { product: connect(mine.documentId) }),
      'connect its price to their product': (gold, mine) =>
        admin.products.put(`/${mine.documentId}`, { prices: connect(gold.priceId) }),
      'connect its price to a new product': (gold) =>
        admin.products.post('', { name: 'New', prices: connect(gold.priceId) }),
      'connect its price to a duplicate': (gold, mine) =>
        admin.products.post(`/clone/${mine.documentId}`, { prices: connect(gold.priceId) }),
    };

    async function own() {
      const { documentId } = (await admin.products.post('', { name: 'Mine' })).data;
      return {
        documentId,
        priceId: (await admin.prices.post('', cheap(documentId))).data.documentId,
      };
    }

    test.each(Object.keys(attempts))('cannot, for another’s product, %s', async (name) => {
      const gold = await shop.sell({ name: 'Gold' }, { amount: '1500' });
      expect((await attempts[name](gold, await own())).status).toBe(403);
      expect(await keysOf(gold)).toEqual([gold.key]);
      expect((await shop.checkout(gold.key)).data.amount).toBe('1500.00');
    });

    test('cannot make a code, even with the permission for codes', async () => {
      const { error } = await (await seller()).codes.post('', { code: 'MINE', percentOff: '100' });
      expect(error).toMatchObject({ status: 403 });
    });

    test('changes, moves and deletes the prices of their own', async () => {
      const [first, second] = [await own(), await own()];
      const answers = [
        await admin.prices.put(`/${first.priceId}`, { amount: '2' }),
        await admin.products.put(`/${second.documentId}`, { prices: connect(first.priceId) }),
        await admin.prices.send('DELETE', `/${second.priceId}`),
      ];
      expect(answers.map(({ status }) => status)).toEqual([200, 200, 200]);
      expect([await keysOf(first), await keysOf(second)]).toEqual([[], [answers[0].data.key]]);
    });
  });

  test.each<[string, (gold: any) => object]>([
    ['are left out', () => ({})],
    ['are untouched', () => ({ prices: { connect: [], disconnect: [] } })],
    ['are sent along', ({ priceId }) => ({ prices: { connect: [{ documentId: priceId }] } })],
  ])('a duplicate leaves the original its prices and links when they %s', async (_, form) => {
    const gold = await shop.sell({ name: 'Gold' });
    const copy = await editor.products.post(`/clone/${gold.documentId}`, {
      name: 'Silver',
      ...form(gold),
    });
    expect([await keysOf(gold), await keysOf(copy.data)]).toEqual([[gold.key], []]);
    expect((await shop.api().get(`/pay/${gold.key}`)).text).toContain('<h1>Gold</h1>');
  });

  test('a duplicate gets a price that was chosen for it in the form', async () => {
    const gold = await shop.sell();
    const spare = (await editor.prices.post('', cheap())).data;
    const connect = [
      { documentId: gold.priceId },
      { id: spare.id, position: { after: gold.priceId } },
    ];
    const copy = await editor.products.post(`/clone/${gold.documentId}`, { prices: { connect } });
    expect([await keysOf(gold), await keysOf(copy.data)]).toEqual([[gold.key], [spare.key]]);
  });

  test('a price that is duplicated from the list gets its own key, and is not on sale', async () => {
    const gold = await shop.sell({}, { key: 'gold' });
    const duplicate = async () => (await editor.prices.post(`/auto-clone/${gold.priceId}`)).data;
    expect(await duplicate()).toMatchObject({ key: 'gold-copy', active: false, amount: '10.00' });
    await duplicate();
    expect(await keysOf(gold)).toEqual(['gold', 'gold-copy', expect.stringMatching(/^gold-copy-/)]);
  });

  test('deleting products frees their keys, and leaves other products their prices', async () => {
    const [one, two, three, kept] = [
      await shop.sell(),
      await shop.sell(),
      await shop.sell(),
      await shop.sell(),
    ];
    await editor.products.send('DELETE', `/${one.documentId}`);
    await editor.products.post('/actions/bulkDelete', {
      documentIds: [two.documentId, three.documentId],
    });
    await shop.save('product', 'delete', {
      documentId: kept.documentId,
      filters: { name: 'Another' },
    });
    for (const { key } of [one, two, three]) {
      expect((await shop.api().get(`/pay/${key}`)).status).toBe(404);
      await shop.sell({}, { key });
    }
    expect(await keysOf(kept)).toEqual([kept.key]);
  });

  test('a buyer, a member and a subscriber of a deleted product keep what they pay for', async () => {
    const subscribers = subscribersOf(site);
    const gold = await shop.sell({ name: 'Gold', tier: 'gold', stock: 5 }, { months: 1 });
    const monthly = { ...cheap(gold.documentId), amount: '5', interval: 'month' };
    await editor.prices.post('', monthly);
    const member = await shop.member();
    await shop.buy(gold.key, member.token);
    const subscriber = await subscribers.subscribe(monthly.key);
    const open = (await shop.checkout(gold.key)).data;

    await editor.products.send('DELETE', `/${gold.documentId}`);

    await site.comeBack(open);
    expect(await site.read(open)).toMatchObject({ state: 'completed', reason: null });
    await site.admin.post(`/subscriptions/${subscriber.id}/sync`);
    for (const { token } of [member, subscriber])
      expect((await subscribers.me(token)).tier).toBe('gold');
    await site.admin.post(`/payments/${open.id}/refunds`, { restock: true });
    expect(await site.read(open)).toMatchObject({ state: 'refunded' });
  });

  test('a product’s image is in the list and on its link, whose policy admits that host alone', async () => {
    const body = new FormData();
    body.set('files', new Blob([Buffer.from(PIXEL, 'base64')], { type: 'image/gif' }), 'dot.gif');
    body.set('fileInfo', JSON.stringify({ alternativeText: 'A "dot"' }));
    const headers = { Authorization: `Bearer ${site.admin.token}` };
    const [file] = JSON.parse(
      (await request(`${site.app.url}/upload`, { method: 'POST', body, headers })).text,
    );
    const { documentId, key } = await shop.sell({ name: 'A picture' });
    await editor.products.put(`/${documentId}`, { image: file.id });

    async function expectShown(url: string, sources: string) {
      const listed = (await shop.api().get('/products')).data.find(
        ({ id }: any) => id === documentId,
      );
      expect(listed.image).toEqual({ url, alternativeText: 'A "dot"', width: 1, height: 1 });
      const refusal = await shop.api().post(`/pay/${key}`, { quantity: '0' });
      for (const page of [await shop.api().get(`/pay/${key}`), refusal]) {
        expect(page.text).toMatch(new RegExp(`<img\\s+src="${url}"\\s+alt="A &#34;dot&#34;"`));
        expect(page.headers.get('content-security-policy')?.split('img-src ')[1]).toBe(sources);
      }
    }
    await expectShown(site.app.url + file.url, `data: ${site.app.url}`);
    expect((await request(site.app.url + file.url)).status).toBe(200);

    for (const [url, sources] of [
      ['https://cdn.example.com/dot.gif', 'data: https://cdn.example.com'],
      ['https://a;script-src.example.com/dot.gif', 'data:'],
    ]) {
      await site.app.run(
        (strapi, data) => strapi.db.query('plugin::upload.file').updateMany({ data }),
        { url },
      );
      await expectShown(url, sources);
    }
  });
});

describe('in a site that began with the first release', () => {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'pay-now-upgraded-'));
  const site = useSite(async () => {
    const DATABASE_FILENAME = path.join(folder, 'data.db');
    const packed = fs.readFileSync(path.join(ROOT, 'tests/stored/format-1.db.gz'));
    fs.writeFileSync(DATABASE_FILENAME, gunzipSync(packed));
    const env = { DATABASE_FILENAME, ENCRYPTION_KEY };
    return { database: 'sqlite', bare: true, adminEmail: 'later@example.com', env };
  });
  afterAll(() => fs.rmSync(folder, { recursive: true }));

  test('an Author cannot price another’s product, and Health names the role until it is changed', async () => {
    const gold = await shopOf(site).sell({}, { amount: '1500' });
    const author = managerOf(site, await site.login('strapi-author'));
    expect((await author.prices.post('', cheap(gold.documentId))).status).toBe(403);
    expect(await rightsCheck(site)).toMatchObject({ problem: 'authors', detail: 'Author' });

    const admin = client(`${site.app.url}/admin/roles`, site.admin.token);
    const { id } = (await admin.get('')).data.find(({ name }: any) => name === 'Author');
    await admin.put(`/${id}/permissions`, { permissions: [] });
    expect(await rightsCheck(site)).toMatchObject({ problem: null });
  });

  test('an Editor may keep codes and rates, and an Author may not', async () => {
    const [editor, author] = [
      managerOf(site, await site.login('strapi-editor')),
      managerOf(site, await site.login('strapi-author')),
    ];
    const tries = ({ codes, rates }: typeof editor) => [
      codes.post('', { code: 'ALL', percentOff: '100' }),
      rates.post('', { country: 'DE', percent: '19' }),
    ];
    const answers = [...(await Promise.all(tries(author))), ...(await Promise.all(tries(editor)))];
    expect(answers.map(({ status }) => status)).toEqual([403, 403, 201, 201]);
  });

  test('an Editor finds the image in the product’s form, and may set it', async () => {
    const editor = client(site.app.url, (await site.login('strapi-editor')).token);
    const { data } = await editor.get(`/content-manager/content-types/${PRODUCT}/configuration`);
    expect(data.contentType.layouts.edit.flat()).toContainEqual(
      expect.objectContaining({ name: 'image' }),
    );
    const update = (await editor.get('/admin/users/me/permissions')).data.find(
      ({ action, subject }: any) => subject === PRODUCT && action.endsWith('.update'),
    );
    expect(update.properties.fields).toContain('image');
  });
});
