import { randomInt } from 'node:crypto';

import { ON_SERVER, REDIS_URL } from '../support/services';
import { shopOf } from '../support/shop';
import { useSite } from '../support/use-site';
import { freePort } from '../support/wait';

const LIMITED = { PAY_NOW_CHECKOUT_LIMIT: '3/600', TRUST_PROXY: 'true' };
const newAddress = () => `198.18.${randomInt(256)}.${randomInt(256)}`;

function useShop(options: any) {
  const site = useSite(options);
  const shop = shopOf(site);
  beforeAll(async () => {
    await shop.open();
    await shop.sell({}, { key: 'book' });
  });
  const from = (address: string, more = {}, url?: string) =>
    shop
      .api(undefined, url)
      .post('/checkout', { items: [{ price: 'book' }], ...more }, { 'X-Forwarded-For': address });
  const statuses = async (addresses: string[], more = {}) => {
    const found = [];
    for (const address of addresses) found.push((await from(address, more)).status);
    return found;
  };
  return { site, shop, from, statuses };
}

describe('with Redis configured and down', () => {
  const { site, from, statuses } = useShop(async () => ({
    env: { ...LIMITED, PAY_NOW_REDIS_URL: `redis://127.0.0.1:${await freePort()}` },
  }));

  test('the limit comes before every other check, and says how long to wait', async () => {
    const address = newAddress();
    expect(await statuses(Array(3).fill(address), { items: [] })).toEqual([400, 400, 400]);
    const { status, headers } = await from(address, { _hp: 'x' });
    expect(status).toBe(429);
    expect(Number(headers.get('retry-after'))).toBeGreaterThan(500);
    expect((await from(newAddress())).status).toBe(201);
  });

  test('an IPv6 client is counted by its prefix', async () => {
    const inOne = [1, 2, 3, 4].map((n) => `2001:db8:0:1:${n}::${n}`);
    expect(await statuses([...inOne, '2001:db8:0:2::1'])).toEqual([201, 201, 201, 429, 201]);
  });

  test('a forwarded address counts only when the proxy is trusted', async () => {
    await site.app.restart({ TRUST_PROXY: 'false', PAY_NOW_REDIS_URL: undefined });
    expect(await statuses(Array.from({ length: 4 }, newAddress))).toEqual([201, 201, 201, 429]);
  });
});

ON_SERVER('with Redis', () => {
  const { site, from } = useShop({ env: { ...LIMITED, PAY_NOW_REDIS_URL: REDIS_URL } });

  test('the limit holds across two instances', async () => {
    const urls = [site.app.url, (await site.addInstance()).url];
    const address = newAddress();
    const answers = await Promise.all(
      [0, 1, 0, 1, 0, 1, 0, 1].map((n) => from(address, {}, urls[n])),
    );
    expect(answers.map(({ status }) => status).sort()).toEqual([
      201, 201, 201, 429, 429, 429, 429, 429,
    ]);
  });
});

describe("with the site's own guard", () => {
  const checkoutGuard = async ({ body, ip, via }: any) =>
    body.captcha === 'solved' || (body.captcha ? `No ${via} from ${ip}.` : false);
  const { site, shop } = useShop({ env: { TEST_GUARD: checkoutGuard.toString() } });

  test('it lets through, refuses, or refuses with its own words', async () => {
    expect((await shop.checkout('book')).status).toBe(403);
    expect((await shop.checkout('book', { captcha: 'x' })).error.message).toBe(
      'No checkout from 127.0.0.1.',
    );
    expect(site.calls()).toEqual([]);
    expect((await shop.checkout('book', { captcha: 'solved' })).status).toBe(201);
  });

  test('the default limit is ten', async () => {
    const found = [];
    for (let n = 3; n < 11; n++) found.push((await shop.checkout('book')).status);
    expect(found.slice(-2)).toEqual([403, 429]);
  });
});
