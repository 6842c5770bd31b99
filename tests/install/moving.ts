import { expect } from '../support/browser';
import { client, type Client } from '../support/http';
import type { Env } from '../support/instance';
import { KEPT } from '../support/lived-in-story';
import { eventually, freePort } from '../support/wait';
import type { App } from './fresh-app';

const PRODUCTS = '/content-manager/collection-types/plugin::pay-now.product';

interface Source {
  server: ReturnType<App['launch']>;
  admin: Client;
  login: object;
  env: Env;
}

/** What `strapi export`, `import` and `transfer` do to payments and settings. */
export async function checkMoving(app: App, { server, admin, login, env }: Source) {
  const read = async (from: Client) => {
    const list = (await from.get('/pay-now/payments')).data;
    const { data: paid } = await from.get(`/pay-now/payments/${list.at(-1).id}`);
    const { data: settings } = await from.get('/pay-now/settings');
    // Strapi stamps `updatedAt` anew.
    return {
      list: list.map(({ updatedAt, ...rest }: any) => rest),
      timeline: paid.timeline,
      captures: paid.captures,
      keys: settings.paypal.sandbox,
    };
  };
  const before = await read(admin);
  await server.stop();

  async function start(more: Env, entry = 'register-admin') {
    const PORT = String(await freePort());
    const running = app.launch('npx strapi start', { ...env, ...more, PORT });
    await running.prints('Strapi started');
    const url = `http://127.0.0.1:${PORT}`;
    const { token } = (await client(url).post(`/admin/${entry}`, login)).data;
    return { running, url, admin: client(url, token) };
  }

  await app.run('npx strapi export --no-encrypt --file backup');
  const imported = { DATABASE_FILENAME: '.tmp/imported.db' };
  await app.run('npx strapi import --force --file backup.tar.gz', imported);
  const copy = await start(imported);
  expect(await read(copy.admin)).toEqual(before);
  const refund = await copy.admin.post(`/pay-now/payments/${before.list.at(-1).id}/refunds`);
  expect(refund.data).toMatchObject({ state: 'completed' });
  await copy.running.stop();

  const elsewhere = { DATABASE_FILENAME: '.tmp/remote.db', ENCRYPTION_KEY: 'another key' };
  const remote = await start(elsewhere);
  await remote.admin.put('/pay-now/settings', {
    paypal: { sandbox: { clientId: 'remote', clientSecret: 'remote' } },
  });
  const own = (await remote.admin.post('/pay-now/payments', { amount: '7', currency: 'USD' })).data;
  const { accessKey } = (
    await remote.admin.post('/admin/transfer/tokens', { name: 'Push', permissions: ['push'] })
  ).data;
  const transfer = (url: string) =>
    app.run(`npx strapi transfer --force --to ${url}/admin --to-token ${accessKey}`);
  const kept = await read(remote.admin);
  await transfer(remote.url);
  await eventually(async () =>
    expect((await remote.admin.get(PRODUCTS)).text).toContain('"name":"Mug"'),
  );
  expect(await read(remote.admin)).toEqual(kept);
  expect(remote.running.output).toContain(KEPT);
  await remote.running.stop();

  const replaced = await start({ ...elsewhere, PAY_NOW_REPLACE_RECORDS: 'true' }, 'login');
  await transfer(replaced.url);
  await eventually(async () =>
    expect(await read(replaced.admin)).toEqual({
      ...before,
      keys: { ...before.keys, problem: 'encryptionKeyChanged' },
    }),
  );
  expect((await replaced.admin.get(`/pay-now/payments/${own.id}`)).status).toBe(404);
}
