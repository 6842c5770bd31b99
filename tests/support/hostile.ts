import http from 'node:http';
import { shopOf } from './shop';
import type { Site } from './site';

const JSON_TYPE = { 'Content-Type': 'application/json' };
const DEPTH = 100_000;
const lists = '['.repeat(DEPTH) + ']'.repeat(DEPTH);
const objects = `${'{"a":'.repeat(DEPTH)}1${'}'.repeat(DEPTH)}`;
const huge = Buffer.alloc(50_000_000, '1');

const BODIES: [name: string, body: string | Buffer, headers: object][] = [
  ['50 MB', huge, JSON_TYPE],
  ['50 MB of no stated length', huge, { ...JSON_TYPE, 'Transfer-Encoding': 'chunked' }],
  [
    'an upload',
    huge,
    { 'Content-Type': 'multipart/form-data; boundary=b', 'Transfer-Encoding': 'chunked' },
  ],
  ['nested lists', lists, JSON_TYPE],
  [
    'nested fields',
    `{"items":${lists},"price":${objects},"quantity":{"a":${'['.repeat(9999)}${']'.repeat(9999)}}}`,
    JSON_TYPE,
  ],
  ['a nested field that no route reads', `{"email":"a@example.com","extra":${lists}}`, JSON_TYPE],
  ['200,000 items', `{"quantity":"x","items":[${'{},'.repeat(200_000)}{}]}`, JSON_TYPE],
  [
    'a nested form',
    `quantity${'[a]'.repeat(10_000)}=1`,
    { 'Content-Type': 'application/x-www-form-urlencoded' },
  ],
];

/** Gives the status as soon as there is one, however much of the body has gone out by then. */
const post = (url: string, body: string | Buffer, headers: object): Promise<number> =>
  new Promise((resolve, reject) => {
    const request = http.request(
      url,
      { method: 'POST', agent: false, headers: { Connection: 'keep-alive', ...headers } },
      (answer) => {
        resolve(answer.statusCode!);
        request.destroy();
      },
    );
    request.on('error', reject).end(body);
  });

/** Each oversized or deeply nested body, for each public route that takes a body. */
export async function hostileRequests(site: Site) {
  const shop = shopOf(site);
  const [{ key }, { token }] = [await shop.sell(), await shop.member()];
  const paths: string[] = await site.app.run((strapi) =>
    strapi
      .plugin('pay-now')
      .routes['content-api'].routes.flatMap(({ method, path }: any) =>
        method === 'POST' ? path : [],
      ),
  );
  return paths.flatMap((path) => {
    const url = `${site.app.url}/api/pay-now${path
      .replace(/^\/pay-now/, '')
      .replace(':price', key)
      .replace(':id', 'unknown')}`;
    return BODIES.map(([name, body, headers]) => ({
      name: `${name} to ${path}`,
      send: () => post(url, body, { ...headers, Authorization: `Bearer ${token}` }),
    }));
  });
}
