// The Content-Type Builder, through its own routes. The tests follow one site as it grows.
import fs from 'node:fs';
import path from 'node:path';

import { contentTypes } from '../../server/src/content-types';
import { client } from '../support/http';
import { strapiCommand } from '../support/commands';
import { OPEN_SHOP, shopOf } from '../support/shop';
import { useSite } from '../support/use-site';

const PRODUCT = 'plugin::pay-now.product';
const PRICE = 'plugin::pay-now.price';
const NAMES = Object.values(contentTypes).map(({ schema }) => schema.info);

const site = useSite({ livedIn: true, env: { ...OPEN_SHOP, TEST_BUILDER: 'true' } });
const shop = shopOf(site);
const admin = () => client(site.app.url, site.admin.token);
const inApp = (file: string) => path.join(site.app.folder, file);
const extension = (name: string) =>
  inApp(`src/extensions/pay-now/content-types/${name}/schema.json`);
const shown = async () => (await admin().get('/content-type-builder/schema')).data.contentTypes;

/** What the admin panel sends to save a type with these attributes added. */
function edited(
  { uid, kind, info, attributes, options, pluginOptions }: any,
  added: object,
  more = {},
) {
  return {
    action: 'update',
    uid,
    kind,
    displayName: info.displayName,
    draftAndPublish: options.draftAndPublish,
    pluginOptions,
    attributes: [
      ...attributes.map(({ name, ...properties }: any) => ({ action: 'update', name, properties })),
      ...Object.entries(added).map(([name, properties]) => ({
        action: 'create',
        name,
        properties,
      })),
    ],
    ...more,
  };
}

const relation = (kind: string, target: string, targetAttribute: string | null = null) => ({
  type: 'relation',
  relation: kind,
  target,
  targetAttribute,
});

const tablesOfCatalog = () =>
  site.app.run(async (strapi) => {
    const { schemaInspector } = strapi.db.dialect;
    const links = await schemaInspector.getColumns('pay_now_prices_product_lnk');
    const indexes = [
      ...(await schemaInspector.getIndexes('pay_now_products')),
      ...(await schemaInspector.getIndexes('pay_now_prices')),
    ];
    return {
      links: links.map(({ name }: any) => name).sort(),
      unique: indexes.flatMap(({ name, type }: any) => (type === 'unique' ? name : [])).sort(),
    };
  });
const RELEASED_TABLES = {
  links: ['id', 'price_id', 'price_ord', 'product_id'],
  unique: ['pay_now_prices_key', 'pay_now_products_slug'],
};

let gold: any;
beforeAll(async () => {
  gold = await shop.sell({ name: 'Gold', stock: 5, tier: 'gold' });
  await shop.open();
});

test('the admin panel is shown none of the names as taken by the plugin', async () => {
  const listed = (await admin().get('/content-type-builder/content-types')).data;
  const ours = ({ plugin }: any) => plugin === 'pay-now';
  const taken = [
    ...Object.values<any>(await shown())
      .filter(ours)
      .map((type) => ({ ...type, ...type.info })),
    ...listed.filter(ours).map(({ schema }: any) => schema),
  ].flatMap((type) => [type.singularName, type.pluralName, type.collectionName]);

  expect(taken).toHaveLength(NAMES.length * 6);
  const wanted = NAMES.flatMap(({ singularName, pluralName }) => [singularName, pluralName]);
  expect(wanted.filter((name) => taken.includes(name))).toEqual([]);
});

test('Product and Price take one-way and two-way relations and new fields, and keep their own', async () => {
  const types = await shown();
  for (const uid of [PRODUCT, PRICE])
    expect(types[uid]).toMatchObject({ visible: true, restrictRelationsTo: null });
  expect(types['plugin::pay-now.payment'].restrictRelationsTo).toEqual([]);

  const withoutStock = types[PRODUCT].attributes.filter(({ name }: any) => name !== 'stock');
  const changes = [
    edited(
      { ...types[PRODUCT], attributes: withoutStock },
      { colour: { type: 'string' } },
      { draftAndPublish: true },
    ),
    edited(types['api::product.product'], {
      bundle: relation('manyToOne', PRODUCT, 'parts'),
      cheapest: relation('oneToOne', PRICE),
    }),
    edited(types['api::payment.payment'], { quoted: relation('manyToMany', PRICE, 'quotes') }),
  ];
  const saved = await admin().post('/content-type-builder/update-schema', {
    data: { contentTypes: changes, components: [] },
  });
  expect(saved.text).toBe('{}');
  expect(JSON.parse(fs.readFileSync(extension('product'), 'utf8')).attributes).toHaveProperty(
    'stock',
  );
  await site.app.restart();

  const bundle = await site.app.run(async (strapi, { documentId }: any) => {
    const data = { title: 'Lid', bundle: documentId };
    await strapi.documents('api::product.product').create({ data });
    const products = strapi.documents('plugin::pay-now.product');
    return products.update({ documentId, data: { colour: 'red' }, populate: '*' });
  }, gold);
  expect(bundle).toMatchObject({
    colour: 'red',
    stock: 5,
    parts: [{ title: 'Lid' }],
    prices: [{ key: gold.key }],
  });
  expect(await site.app.run((strapi) => strapi.db.query('plugin::pay-now.product').count())).toBe(
    1,
  );
  expect(await tablesOfCatalog()).toEqual(RELEASED_TABLES);
});

test('a duplicate leaves the site’s own entries with the original', async () => {
  await shop.save('product', 'clone', { documentId: gold.documentId, data: { name: 'Copy' } });
  const original = await shop.save('product', 'findOne', {
    documentId: gold.documentId,
    populate: 'parts',
  });
  expect(original.parts).toHaveLength(1);
});

test('generated types and GraphQL keep the released names', async () => {
  await strapiCommand(site, ['ts:generate-types']);
  const types = fs.readFileSync(inApp('types/generated/contentTypes.d.ts'), 'utf8');
  expect(types).toContain("'plugin::pay-now.product': PluginPayNowProduct;");
  expect(types).toContain("'api::product.product': ApiProductProduct;");

  const query = '{ __type(name: "PayNowProduct") { fields { name } } }';
  const { data } = await client(site.app.url).post('/graphql', { query });
  expect(data.__type.fields).toEqual(
    expect.arrayContaining([{ name: 'image' }, { name: 'colour' }]),
  );
});

test('the site sells with an extension that lacks our fields, and a relation that claims one', async () => {
  const change = (file: string, edit: (schema: any) => object) => {
    const schema = JSON.parse(fs.readFileSync(file, 'utf8'));
    fs.writeFileSync(file, JSON.stringify({ ...schema, ...edit(schema) }));
  };
  change(extension('product'), ({ attributes: { parts, colour } }) => ({
    attributes: { parts, colour, tier: { type: 'integer' } },
    indexes: [],
  }));
  change(extension('price'), ({ attributes: { quotes } }) => ({ attributes: { quotes } }));
  change(inApp('src/api/payment/content-types/payment/schema.json'), ({ attributes }) => ({
    attributes: {
      ...attributes,
      claim: { type: 'relation', relation: 'manyToOne', target: PRODUCT, inversedBy: 'prices' },
    },
  }));
  await site.app.restart();

  expect(await shop.buy(gold.key)).toMatchObject({ state: 'completed' });
  expect(await shop.product(gold)).toMatchObject({ colour: 'red', tier: 'gold', stock: 4 });
  const { data } = await shop.api().get('/products');
  expect(data.find(({ name }: any) => name === 'Gold').prices).toMatchObject([{ key: gold.key }]);
  expect(await tablesOfCatalog()).toEqual(RELEASED_TABLES);
  expect(site.app.log).toContain(
    'the relation "claim" of api::payment.payment is treated as one-way',
  );
});

test('a type of each name is created, and works beside ours', async () => {
  for (const folder of ['api/product', 'api/payment', 'extensions'])
    fs.rmSync(inApp(`src/${folder}`), { recursive: true, force: true });
  await site.app.restart();

  const refused = [];
  for (const { singularName, pluralName, displayName } of NAMES) {
    const contentType = {
      singularName,
      pluralName,
      displayName,
      attributes: { title: { type: 'string' } },
    };
    const { status } = await admin().post('/content-type-builder/content-types', { contentType });
    if (status !== 201) refused.push(singularName);
  }
  expect(refused).toEqual([]);
  await site.app.restart();

  for (const { singularName: name } of NAMES) {
    const made = await admin().post(`/content-manager/collection-types/api::${name}.${name}`, {
      title: name,
    });
    expect(made.data.title).toBe(name);
  }
  expect(await site.pay()).toMatchObject({ state: 'completed' });
});
