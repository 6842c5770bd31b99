import { contentTypes } from '../../server/src/content-types';
import { client, type Client } from '../support/http';
import { inhabitants, type Inhabitants } from '../support/lived-in';
import { shopOf } from '../support/shop';
import { useSite } from '../support/use-site';

const BUYER = 'Ada Secret';

const site = useSite({ newDatabase: true, livedIn: true });
const shop = shopOf(site);
let people: Inhabitants;
let payment: any;
let gold: any;
let own: { product: string; payment: string };

async function fill(strapi: any, { record, product, price }: any) {
  const create = (name: string, data: object) =>
    strapi.documents(`api::${name}.${name}`).create({ data, status: 'published' });
  const sponsor = { name: 'Sponsor', record };
  const blocks = [{ __component: 'shared.sponsor', ...sponsor }];
  await create('article', { title: 'News', promotes: product, sponsor, blocks });
  const ownProduct = await create('product', { title: 'Own', soldAs: product, offers: [price] });
  const ownPayment = await create('payment', { note: 'Own', record });

  const { id } = await strapi.documents('plugin::pay-now.payment').findOne({ documentId: record });
  const related = [
    { __type: 'plugin::pay-now.payment', id, __pivot: { field: 'scan' } },
    { __type: 'api::payment.payment', id: ownPayment.id, __pivot: { field: 'scan' } },
  ];
  const file = { name: 'a', hash: 'a', mime: 'text/plain', size: 1, url: '/a', provider: 'local' };
  await strapi.db
    .query('plugin::upload.file')
    .create({ data: { ...file, folderPath: '/', related } });
  return { product: ownProduct.documentId, payment: ownPayment.documentId };
}

beforeAll(async () => {
  people = await inhabitants(site);
  gold = await shop.sell({ name: 'Gold' });
  payment = await site.pay({ description: BUYER });
  const ids = { record: payment.id, product: gold.documentId, price: gold.priceId };
  own = await site.app.run(fill, ids);
});

const graphql = (reader: Client, query: string) => reader.post('/graphql', { query });

test('GraphQL has only the storefront of ours, and no type of a record, a code or a rate', async () => {
  const { data } = await graphql(
    people.readOnly,
    '{ __schema { types { name } queryType { fields { name } } mutationType { fields { name } } } }',
  );
  const { types, queryType, mutationType } = data.__schema;
  const roots = [...queryType.fields, ...mutationType.fields].map(({ name }) => name);
  expect(roots).toContain('payments');
  const storefront = 'Products Payment Quote Me Checkout Confirm Subscribe CancelSubscription';
  expect(roots.filter((name) => /payNow/i.test(name))).toEqual(
    storefront.split(' ').map((name) => `payNow${name}`),
  );

  const typeNames = types.map(({ name }: any) => name.toLowerCase());
  const has = (name: string) => typeNames.includes(`paynow${name.replace('-', '')}`);
  expect(Object.keys(contentTypes).filter(has)).toEqual(['price', 'product']);
});

test.each([
  '/api/payments?populate=*',
  '/api/payments?populate=record',
  '/api/payments?populate[record][fields][0]=description',
  '/api/open?populate=*',
  '/api/open?populate=record',
  '/api/articles?populate=sponsor.record',
  '/api/articles?populate[sponsor][populate]=*',
  '/api/articles?populate[blocks][on][shared.sponsor][populate]=*',
  '/api/upload/files?populate=*',
  '/api/upload/files?populate[related][on][plugin::pay-now.payment]=true',
  '/api/upload/files?populate[related][on][api::payment.payment][populate]=*',
])('%s shows no record to any token', async (address) => {
  for (const reader of [people.readOnly, people.fullAccess]) {
    const { status, text } = await reader.get(address);
    expect([200, 400]).toContain(status);
    expect(text).not.toMatch(new RegExp(`${BUYER}|${payment.id}`));
  }
});

test.each([
  '/api/payments?filters[record][description][$startsWith]=Ada',
  '/api/payments?filters[$or][0][record][state]=completed',
  '/api/payments?sort=record.description',
  '/api/open?filters[record][description][$startsWith]=Ada',
  '/api/articles?filters[sponsor][record][description][$startsWith]=Ada',
])('%s is refused', async (address) => {
  expect((await people.fullAccess.get(address)).status).toBe(400);
});

test('a file’s other relations stay', async () => {
  const { text } = await people.fullAccess.get('/api/upload/files?populate=related');
  expect(JSON.parse(text)[0].related).toMatchObject([{ note: 'Own' }]);
});

test('the Content Manager tells an Editor nothing of a related record', async () => {
  const list = '/content-manager/collection-types/api::payment.payment';
  const listed = await people.editor.get(list);
  expect(listed.text).toContain('"note":"Own"');
  expect(listed.text).not.toContain(BUYER);
  const probe = async (start: string) =>
    (await people.editor.get(`${list}?filters[record][description][$startsWith]=${start}`)).text;
  expect(await probe('Ada')).toBe(await probe('Bob'));

  const picker = '/content-manager/relations/api::payment.payment/record';
  expect((await people.editor.get(picker)).status).toBe(403);
  expect((await people.superAdmin.get(picker)).text).toContain(payment.id);
});

test('server code reads a record, directly and through a relation', async () => {
  const found = await site.app.run(async (strapi) => [
    await strapi.documents('plugin::pay-now.payment').findFirst(),
    (
      await strapi
        .documents('api::payment.payment')
        .findFirst({ filters: { record: { state: 'completed' } }, populate: 'record' })
    ).record,
  ]);
  expect(found).toMatchObject([{ description: BUYER }, { description: BUYER }]);
});

test('Product and Price are read through a relation by a token, and by a role once it is allowed', async () => {
  const promotes = { name: 'Gold', prices: [{ amount: '10.00' }] };
  const query = '{ articles { promotes { name prices { amount } } } }';
  expect((await graphql(people.readOnly, query)).data).toEqual({ articles: [{ promotes }] });

  const { superAdmin } = people;
  const { roles } = (await superAdmin.get('/users-permissions/roles')) as any;
  const address = `/users-permissions/roles/${roles.find(({ type }: any) => type === 'public').id}`;
  const { role } = (await superAdmin.get(address)) as any;
  const read = () => client(site.app.url).get('/api/articles?populate=promotes.prices');

  role.permissions['api::article'].controllers.article.find.enabled = true;
  await superAdmin.put(address, role);
  expect((await read()).text).not.toContain('Gold');

  const { product, price } = role.permissions['plugin::pay-now'].controllers;
  product.find.enabled = price.find.enabled = true;
  await superAdmin.put(address, role);
  await site.app.restart();
  expect((await read()).data).toMatchObject([{ promotes }]);
});

test('no write through a relation moves a price', async () => {
  const other = await shop.sell({ name: 'Other' });
  const soldAs = { documentId: other.documentId, prices: { connect: [gold.priceId] } };
  const offers = { set: [{ documentId: gold.priceId, product: other.documentId }] };
  const written = await people.fullAccess.put(`/api/products/${own.product}`, {
    data: { soldAs, offers },
  });
  expect(written.status).toBe(200);
  await graphql(
    people.fullAccess,
    `mutation { updatePayNowPrice(documentId: "${gold.priceId}", data: { product: "${other.documentId}" }) { key } }`,
  );
  const price = await shop.save('price', 'findOne', {
    documentId: gold.priceId,
    populate: 'product',
  });
  expect(price.product.name).toBe('Gold');
});
