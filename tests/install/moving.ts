import { expect } from '../support/browser';
import { client, type Client } from '../support/http';
import type { Env } from '../support/instance';
import { freePort } from '../support/wait';
import type { App } from './fresh-app';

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

  async function start(more: Env) {
    const PORT = String(await freePort());
    const running = app.launch('npx strapi start', { ...env, ...more, PORT });
    await running.prints('Strapi started');
    const url = `http://127.0.0.1:${PORT}`;
    return {
      running,
      url,
      admin: client(url, (await client(url).post('/admin/register-admin', login)).data.token),
    };
  }

  await app.run('npx strapi export --no-encrypt --file backup');
  const imported = { DATABASE_FILENAME: '.tmp/imported.db' };
  await app.run('npx strapi import --force --file backup.tar.gz', imported);
  const copy = await start(imported);
  expect(await read(copy.admin)).toEqual(before);
  const refund = await copy.admin.post(`/pay-now/payments/${before.list.at(-1).id}/refunds`);
  expect(refund.data).toMatchObject({ state: 'completed' });
  await copy.running.stop();

  const remote = await start({
    DATABASE_FILENAME: '.tmp/remote.db',
    ENCRYPTION_KEY: 'another key',
  });
  await remote.admin.put('/pay-now/settings', {
    paypal: { sandbox: { clientId: 'remote', clientSecret: 'remote' } },
  });
  const own = (await remote.admin.post('/pay-now/payments', { amount: '7', currency: 'USD' })).data;
  const { accessKey } = (
    await remote.admin.post('/admin/transfer/tokens', { name: 'Push', permissions: ['push'] })
  ).data;
  await app.run(`npx strapi transfer --force --to ${remote.url}/admin --to-token ${accessKey}`);
  expect(await read(remote.admin)).toEqual({
    ...before,
    keys: { ...before.keys, problem: 'encryptionKeyChanged' },
  });
  expect((await remote.admin.get(`/pay-now/payments/${own.id}`)).status).toBe(404);
}
