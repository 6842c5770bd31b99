import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { button, expect, openAs, saveCredentials, test } from '../support/browser';
import { client } from '../support/http';
import { eventually } from '../support/wait';
import { ADMIN, freshApp, provide, type Setting } from './fresh-app';
import { checkMoving } from './moving';
import { checkContents, checkTypes } from './package';

const SETTINGS: Setting[] = [
  { from: 'tarball', strapi: '5.54.0', node: 20, manager: 'npm', database: 'sqlite' },
  { from: 'git', strapi: '5.54.0', node: 20, manager: 'npm', database: 'sqlite', moves: true },
  { from: 'tarball', strapi: '5.61.0', node: 22, manager: 'npm', database: 'postgres' },
  {
    from: 'tarball',
    strapi: '5.30.0',
    node: 20,
    manager: 'npm',
    database: 'sqlite',
    hasUsers: false,
  },
  { from: 'tarball', strapi: '5.54.0', node: 20, manager: 'pnpm', database: 'postgres' },
];

for (const setting of SETTINGS) {
  const { from, strapi, node, manager, hasUsers = true } = setting;

  test(`${from}, ${manager}, Strapi ${strapi}, Node ${node}${hasUsers ? '' : ', no Users & Permissions'}`, async ({
    page,
  }) => {
    const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'pay-now-install-'));
    const app = await freshApp(path.join(folder, 'my-strapi-app'), setting);
    try {
      await app.run(
        `${manager} ${manager === 'npm' ? 'install --prefer-offline' : 'add'} ${await provide(from, path.join(folder, 'strapi-plugin-pay-now'))}`,
      );
      checkContents(path.join(app.folder, 'node_modules/strapi-plugin-pay-now'));
      await checkTypes(app);
      await app.run('npx strapi build');

      const simulator = app.launch('npx pay-now-simulator --port 0');
      const PAYPAL_BASE_URL = await eventually(
        () => /PAYPAL_BASE_URL=(\S+)/.exec(simulator.output)![1],
      );
      const server = app.launch('npx strapi start', { PAYPAL_BASE_URL });
      await server.prints('Strapi started');
      const { token } = (await client(app.url).post('/admin/register-admin', ADMIN)).data;

      const scripts: string[] = [];
      page.on('request', (request) => scripts.push(request.url()));
      const isLoaded = (name: string) => scripts.some((url) => url.includes(`/${name}-`));
      await openAs(page, `${app.url}/admin/settings/pay-now/credentials`);
      await saveCredentials(page, { clientId: 'any', clientSecret: 'any' });
      expect([isLoaded('CredentialsPage'), isLoaded('PayNowPage')]).toEqual([true, false]);
      await page.getByRole('link', { name: 'Pay Now' }).click();
      await button(page, 'Pay Now').click();
      await button(page, 'Approve').click();
      await expect(page.getByText('1.00 USD was paid.')).toBeVisible();
      await page.getByRole('link', { name: 'All payments' }).click();
      await page.getByRole('link', { name: '1.00 USD' }).click();
      await expect(page.getByText('buyer@example.com')).toBeVisible();
      await page.getByRole('link', { name: 'Health' }).click();
      await expect(page.getByText('Last reconciler pass')).toBeVisible();
      await page.close();

      // Selling to a guest needs no site user: an API token opens the storefront.
      const admin = client(app.url, token);
      const save = (type: string, data: object) =>
        admin.post(`/content-manager/collection-types/plugin::pay-now.${type}`, data);
      const product = (await save('product', { name: 'Mug' })).data;
      await save('price', {
        key: 'mug',
        amount: '5',
        currency: 'USD',
        product: product.documentId,
      });
      const { accessKey } = (
        await admin.post('/admin/api-tokens', { name: 'Shop', type: 'full-access' })
      ).data;
      const sale = await client(app.url, accessKey).post('/api/pay-now/checkout', {
        items: [{ price: 'mug' }],
      });
      expect(sale.data ?? sale.text).toMatchObject({ state: 'awaiting_approval', amount: '5.00' });

      if (setting.moves)
        await checkMoving(app, { server, admin, login: ADMIN, env: { PAYPAL_BASE_URL } });
    } finally {
      await app.close();
      fs.rmSync(folder, { recursive: true, force: true });
    }
  });
}
