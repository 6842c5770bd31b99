import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';

import { newSecrets } from '../../demo/launch/secrets';
import { button, expect, openAs, saveCredentials, test } from '../support/browser';
import { client } from '../support/http';
import { ROOT } from '../support/instance';
import { launch } from '../support/processes';
import { PASSWORD } from '../support/site';
import { eventually, freePort } from '../support/wait';
import { writeFreshApp } from './fresh-app';

const SQLITE_BINARY = 'node_modules/better-sqlite3/build/Release/better_sqlite3.node';

test('the packed plugin takes a payment in a fresh app', async ({ page }) => {
  const app = fs.mkdtempSync(path.join(os.tmpdir(), 'pay-now-app-'));
  const port = await freePort();
  const env = { ...newSecrets(), PORT: String(port) };
  const run = (command: string) => launch(command, app, env).succeeds();
  const running = [];
  try {
    writeFreshApp(app, '5.54.0');
    await launch(`npm pack --pack-destination ${app}`, ROOT).succeeds();
    // Compiling SQLite again would take minutes and say nothing about the plugin.
    await run('npm install --prefer-offline --ignore-scripts');
    fs.cpSync(path.join(ROOT, SQLITE_BINARY), path.join(app, SQLITE_BINARY));
    await run('npm install --prefer-offline ./strapi-plugin-pay-now-*.tgz');
    expect((await run('npm ls react --parseable')).trim().split('\n')).toHaveLength(1);
    await run('npx strapi build');

    const simulator = launch('npx pay-now-simulator --port 0', app);
    running.push(simulator);
    const PAYPAL_BASE_URL = await eventually(
      () => /PAYPAL_BASE_URL=(\S+)/.exec(simulator.output)![1],
    );
    running.push(
      launch('npx strapi start', app, { ...env, PAYPAL_BASE_URL, NODE_ENV: 'development' }),
    );
    const url = `http://localhost:${port}`;
    const admin = { firstname: 'Admin', email: 'admin@example.com', password: PASSWORD };
    await eventually(() => client(url).post('/admin/register-admin', admin), 120_000);

    await openAs(page, `${url}/admin/settings/pay-now/credentials`);
    await saveCredentials(page, { clientId: 'any', clientSecret: 'any' });
    await page.getByRole('link', { name: 'Pay Now' }).click();
    await button(page, 'Pay Now').click();
    await button(page, 'Approve').click();
    await expect(page.getByText('1.00 USD was paid.')).toBeVisible();
    await page.getByRole('link', { name: 'All payments' }).click();
    await page.getByRole('link', { name: '1.00 USD' }).click();
    await expect(page.getByText('buyer@example.com')).toBeVisible();
  } finally {
    await Promise.all(running.map((process) => process.stop()));
    fs.rmSync(app, { recursive: true, force: true });
  }
});
