import path from 'node:path';

import { client, type Client } from './http';
import type { Env } from './instance';
import { PASSWORD } from './site';
import { eventually } from './wait';

/** A running copy of tests/lived-in, with a database of its own and saved credentials. */
export interface Place {
  url: string;
  /** The super admin, admin@example.com, whose paths begin at the site's root. */
  admin: Client;
  log(): string;
  /** Runs the `strapi` command on this site's database. Gives what it printed. */
  strapi(args: string[], env?: Env): Promise<string>;
  /** Gives the rows. No route ties an entry to one of the plugin's records. */
  sql(statement: string): Promise<unknown>;
  /** The buyer approves at the provider and comes back. */
  approve(payment: any): Promise<unknown>;
}

export const KEPT = 'keeps its Pay Now records and settings';
const CONTENT = '/content-manager/collection-types';

function made({ data, text }: { data: any; text: string }) {
  if (!data) throw new Error(text);
  return data;
}

export const transferToken = async (admin: Client): Promise<string> =>
  made(
    await admin.post('/admin/transfer/tokens', {
      name: `Transfer ${Date.now()}`,
      permissions: ['push', 'pull'],
    }),
  ).accessKey;

export async function apiToken({ admin, url }: Place, type: string) {
  const body = { name: `${type} ${Date.now()}`, type, lifespan: null };
  return client(url, made(await admin.post('/admin/api-tokens', body)).accessKey);
}

async function colleague({ admin, url }: Place, code: string) {
  const role = made(await admin.get('/admin/roles')).find((each: any) => each.code === code);
  const person = { firstname: code, lastname: 'Colleague' };
  const { registrationToken } = made(
    await admin.post('/admin/users', { ...person, email: `${code}@example.com`, roles: [role.id] }),
  );
  const userInfo = { ...person, password: PASSWORD };
  made(await client(url).post('/admin/register', { registrationToken, userInfo }));
}

async function logIn({ url }: Place, name: string) {
  const login = { email: `${name}@example.com`, password: PASSWORD };
  return client(url, made(await client(url).post('/admin/login', login)).token);
}

/** Each site makes its own mug, so the two have the same slug and key, and other ids. */
async function sellMugs(place: Place, amount: string, quantity: number) {
  const save = async (uid: string, data: object) =>
    made(await place.admin.post(`${CONTENT}/${uid}`, data));
  const mug = await save('plugin::pay-now.product', { name: 'Mug', stock: 10 });
  const price = { key: 'mug', amount, currency: 'USD', product: mug.documentId };
  const { documentId: priceId } = await save('plugin::pay-now.price', price);
  const shop = await apiToken(place, 'full-access');
  const payment = made(
    await shop.post('/api/pay-now/checkout', { items: [{ price: 'mug', quantity }] }),
  );
  await place.approve(payment);
  return { save, mug, priceId, payment };
}

/**
 * A site takes a payment, staging's content is imported and then transferred into it, and the
 * payment is refunded. It needs no code inside Strapi, so it also runs on an installed package.
 */
export async function liveThroughStaging(live: Place, staging: Place, folder: string, expect: any) {
  await colleague(live, 'strapi-editor');
  await colleague(live, 'strapi-author');
  const reader = await apiToken(live, 'read-only');
  await live.admin.put('/pay-now/settings', { brandName: 'Live' });
  const { payment, mug } = await sellMugs(live, '5', 2);
  const books = async () => ({
    ids: made(await live.admin.get('/pay-now/payments')).map(({ id }: any) => id),
    payment: made(await live.admin.get(`/pay-now/payments/${payment.id}`)),
    settings: made(await live.admin.get('/pay-now/settings')),
  });
  await eventually(async () =>
    expect(made(await live.admin.get('/pay-now/deliveries?state=waiting'))).toEqual([]),
  );
  const before = await books();
  expect(before.payment).toMatchObject({ state: 'completed', amount: '10.00' });

  await staging.admin.put('/pay-now/settings', { brandName: 'Staging' });
  const staged = await sellMugs(staging, '6', 1);
  const soldAs = staged.mug.documentId;
  await staged.save('api::product.product', { title: 'Our mug', soldAs, offers: [staged.priceId] });
  await staged.save('api::payment.payment', { note: 'A trial', price: staged.priceId });
  // The two sites' payments have the same row id.
  await staging.sql(
    'insert into payments_record_lnk (payment_id, inv_payment_id) select own.id, ours.id from payments own, pay_now_payments ours',
  );
  const publish = (title: string, locale: string) =>
    staged.save(`api::article.article/actions/publish?locale=${locale}`, {
      title,
      promotes: soldAs,
    });

  async function expectStagingContent(locale: string, title: string) {
    await eventually(async () => {
      const query = `{ articles(locale: "${locale}") { title } }`;
      expect(made(await reader.post('/graphql', { query }))).toEqual({ articles: [{ title }] });
    });
    // In Strapi 5.30 an import ends every admin's session.
    live.admin = await logIn(live, 'admin');
    expect(await books()).toEqual(before);
    expect(await live.sql('select * from payments_record_lnk')).toEqual([]);
    expect(made(await reader.get('/api/payments?populate=price'))).toMatchObject([
      { note: 'A trial', price: { key: 'mug' } },
    ]);
    expect(made(await reader.get('/api/products?populate=*'))).toMatchObject([
      {
        title: 'Our mug',
        soldAs: { documentId: mug.documentId, stock: 8, reserved: 0, sold: 2 },
        offers: [{ amount: '6.00' }],
      },
    ]);
  }

  await publish('Imported', 'en');
  const file = path.join(folder, 'staging');
  await staging.strapi(['export', '--no-encrypt', '--file', file]);
  expect(await live.strapi(['import', '--force', '--file', `${file}.tar.gz`])).toContain(KEPT);
  await expectStagingContent('en', 'Imported');

  await publish('Übertragen', 'de');
  const [url, token] = [`${live.url}/admin`, await transferToken(live.admin)];
  // Without the variables, Strapi 5.30 asks for both although they are given.
  await staging.strapi(['transfer', '--force', '--to', url, '--to-token', token], {
    STRAPI_TRANSFER_URL: url,
    STRAPI_TRANSFER_TOKEN: token,
  });
  await expectStagingContent('de', 'Übertragen');
  expect(live.log()).toContain(KEPT);

  const editor = await logIn(live, 'strapi-editor');
  const author = await logIn(live, 'strapi-author');
  const articles = `${CONTENT}/api::article.article`;
  expect((await editor.get(articles)).status).toBe(200);
  expect((await author.post(`/pay-now/payments/${payment.id}/refunds`)).status).toBe(403);

  const refund = await live.admin.post(`/pay-now/payments/${payment.id}/refunds`, {
    restock: true,
  });
  expect(made(refund)).toMatchObject({ state: 'completed', amount: '10.00' });
  expect((await books()).payment.state).toBe('refunded');
  expect(made(await reader.get('/api/products?populate=soldAs'))).toMatchObject([
    { soldAs: { stock: 10, sold: 0 } },
  ]);
}
