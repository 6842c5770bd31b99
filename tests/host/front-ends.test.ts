import { execFile } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { promisify } from 'node:util';

import Ajv from 'ajv/dist/2020';

import { strapiCommand } from '../support/commands';
import { ROOT } from '../support/instance';
import { POST, PUBLISHER, publisherOf } from '../support/publisher';
import { useSite } from '../support/use-site';

const site = useSite({ ...PUBLISHER, env: { PAY_NOW_CHECKOUT_LIMIT: '12/900' } });
const { shop, publish, upload, graphql, entryOf, read, open } = publisherOf(site);
beforeAll(open);

const CLIENT = `
import createClient from 'openapi-fetch';
import type { paths } from './api';

export async function buy(baseUrl: string, jwt: string, id: string, approve: (order: string) => void) {
  const api = createClient<paths>({ baseUrl, headers: { Authorization: 'Bearer ' + jwt } });
  const { data: products } = await api.GET('/pay-now/products', { params: { query: { pageSize: 1 } } });
  const price = products!.data[0].prices[0].key;
  const items = [{ price, quantity: 2 }, { entry: { type: '${POST}', id } }];
  const { data: started } = await api.POST('/pay-now/checkout', { body: { items, provider: 'paypal' } });
  approve(started!.data.providerOrderId!);
  const params = { path: { id: started!.data.id } };
  const { data: paid } = await api.POST('/pay-now/payments/{id}/confirm', { params });
  return { state: paid!.data.state, amount: paid!.data.amount, files: paid!.data.downloads.length };
}

export function mistakes(api: ReturnType<typeof createClient<paths>>) {
  // @ts-expect-error There is no such provider.
  void api.POST('/pay-now/checkout', { body: { items: [], provider: 'cash' } });
  // @ts-expect-error An amount is text.
  return api.GET('/pay-now/products').then(({ data }): number => data!.data[0].prices[0].amount);
}
`;

describe('strapi openapi generate', () => {
  const at = (name: string) => path.join(site.app.folder!, 'client', name);
  const node = (script: string, ...args: string[]) =>
    promisify(execFile)(process.execPath, [path.join(ROOT, 'node_modules', script), ...args], {
      cwd: at(''),
    }).catch(({ stdout, stderr }) => Promise.reject(new Error(stdout + stderr)));
  beforeAll(() => strapiCommand(site, ['openapi', 'generate', '--output', at('api.json')]));

  test('gives a client that compiles under strict, and makes a purchase', async () => {
    fs.writeFileSync(at('buy.ts'), CLIENT);
    await node('openapi-typescript/bin/cli.js', 'api.json', '--output', 'api.d.ts');
    const compilerOptions = { strict: true, module: 'node16', target: 'es2022', types: [] };
    fs.writeFileSync(at('tsconfig.json'), JSON.stringify({ compilerOptions }));
    await node('typescript/bin/tsc');

    await shop.sell();
    const [post, { token }] = [await publish({ file: (await upload()).id }), await shop.member()];
    const approve = (providerOrderId: string) => site.choose({ providerOrderId });
    expect(
      await require(at('buy.js')).buy(`${site.app.url}/api`, token, post.documentId, approve),
    ).toEqual({ state: 'completed', amount: '25.00', files: 1 });
  });

  test('describes each answer as it is, with no field more or less', async () => {
    const { paths } = JSON.parse(fs.readFileSync(at('api.json'), 'utf8'));
    const [{ token }, monthly, yearly] = [
      await shop.member(),
      await shop.sell({}, { interval: 'month' }),
      await shop.sell({}, { interval: 'year' }),
    ];
    const seen: string[] = [];
    async function ask(method: string, route: string, body?: object, id = '') {
      const { text, data } = await shop
        .api(token)
        .send(method.toUpperCase(), route.replace('{id}', id), body);
      const { responses, requestBody } = paths[`/pay-now${route}`][method];
      const ajv = new Ajv({ strict: false });
      for (const [part, value] of [
        [responses[200], JSON.parse(text)],
        [requestBody, body],
      ])
        if (part && !ajv.validate(part.content['application/json'].schema, value))
          throw new Error(`${route}: ${ajv.errorsText()} in ${text}`);
      seen.push(route);
      return data;
    }
    const items = [entryOf(await publish({ file: (await upload()).id }))];
    await ask('post', '/quote', { items });
    const payment = await ask('post', '/checkout', { items });
    site.choose(payment);
    await ask('post', '/payments/{id}/confirm', undefined, payment.id);
    await ask('get', '/payments/{id}', undefined, payment.id);
    const { id, approvalUrl } = await ask('post', '/subscriptions', {
      price: monthly.key,
      provider: 'stripe',
    });
    await fetch(site.simulator.decideSubscription({ approvalUrl })!);
    for (const action of ['preview', 'change'])
      await ask('post', `/subscriptions/{id}/${action}`, { price: yearly.key }, id);
    for (const action of ['portal', 'cancel', 'reactivate'])
      await ask('post', `/subscriptions/{id}/${action}`, {}, id);
    for (const route of ['/products', '/config', '/me', '/me/payments']) await ask('get', route);
    await ask('post', '/account/link', { email: 'nobody@example.com' });
    const described = Object.entries<any>(paths).filter(
      ([route, all]) =>
        route.startsWith('/pay-now') &&
        Object.values<any>(all).some(({ responses }) => responses[200]),
    );
    expect(
      described.map(([route]) => route.slice(8)).filter((route) => !seen.includes(route)),
    ).toEqual(['/me/claim', '/locked']);
  });
});

describe('GraphQL', () => {
  const CHECKOUT = `mutation ($input: PayNowCheckoutInput!, $key: String) {
    payNowCheckout(input: $input, idempotencyKey: $key) { id state amount providerOrderId downloads { url } } }`;
  const checkout = (input: object, token?: string, key?: string) =>
    graphql(CHECKOUT, token, { input, key });
  const errorOf = ({ errors }: any) => `${errors[0].extensions.code} ${errors[0].message}`;

  test('lists products, buys once for one key, and reads the payment', async () => {
    const [{ key }, post, { token }] = [
      await shop.sell({ name: 'A first' }),
      await publish({}),
      await shop.member(),
    ];
    expect(
      (await graphql('{ payNowProducts(pageSize: 1) { name prices { key amount } } }')).data,
    ).toEqual({
      payNowProducts: [{ name: 'A first', prices: [{ key, amount: '10.00' }] }],
    });
    const input = {
      items: [{ price: key, entry: null, quantity: null }, entryOf(post)],
      provider: null,
    };
    const payment = (await checkout(input, token, 'one')).data.payNowCheckout;
    expect((await checkout(input, token, 'one')).data.payNowCheckout).toEqual({
      ...payment,
      amount: '15.00',
    });
    site.choose(payment);
    await graphql(`mutation { payNowConfirm(id: "${payment.id}") { state } }`, token);
    const { data, headers } = await graphql(`{ payNowPayment(id: "${payment.id}") { state } }`);
    expect([
      data.payNowPayment.state,
      headers.get('cache-control'),
      (await read(post, token)).body,
    ]).toEqual(['completed', 'private, no-store', 'The secret']);
  });

  test('subscribes and cancels for a user, and for nobody else', async () => {
    const [{ key }, { token }] = [
      await shop.sell({ tier: 'club' }, { interval: 'month' }),
      await shop.member(),
    ];
    const subscribe = `mutation { payNowSubscribe(input: { price: "${key}" }) { id approvalUrl } }`;
    const me = '{ payNowMe { tier subscriptions { state } } }';
    for (const query of [subscribe, me])
      expect(errorOf(await graphql(query))).toContain('Log in first');
    const { id, approvalUrl } = (await graphql(subscribe, token)).data.payNowSubscribe;
    await fetch(site.simulator.decideSubscription({ approvalUrl })!);
    const cancel = `mutation { payNowCancelSubscription(id: "${id}") { state } }`;
    expect(errorOf(await graphql(cancel, (await shop.member()).token))).toContain(
      'no subscription',
    );
    await graphql(cancel, token);
    expect((await graphql(me, token)).data.payNowMe).toEqual({
      tier: 'club',
      subscriptions: [{ state: 'cancelled' }],
    });
  });

  test('has the guards of the routes, and counts each alias against the limit', async () => {
    const { key } = await shop.sell();
    const items = [{ price: key }];
    const memo = await publish({ sale: { amount: '1' } }, 'api::memo.memo');
    expect(errorOf(await checkout({ items, returnUrl: 'https://elsewhere.test/' }))).toMatch(
      /^BAD_USER_INPUT returnUrl/,
    );
    expect(errorOf(await checkout({ items: [entryOf(memo)] }))).toContain('is on sale');
    const aliases = Array.from(
      { length: 12 },
      (_, n) => `a${n}: payNowCheckout(input: { items: [{ price: "${key}" }] }) { id }`,
    );
    expect(errorOf(await graphql(`mutation { ${aliases.join(' ')} }`))).toContain(
      'too many attempts',
    );
  });

  test('has the permissions of the routes', async () => {
    await site.app.run((strapi) =>
      strapi.db
        .query('plugin::users-permissions.permission')
        .deleteMany({ where: { action: { $endsWith: 'storefront.products' } } }),
    );
    expect(errorOf(await graphql('{ payNowProducts { name } }'))).toMatch(/^FORBIDDEN/);
    expect(
      (await graphql('{ payNowMe { tier } }', (await shop.member()).token)).errors,
    ).toBeUndefined();
  });
});
