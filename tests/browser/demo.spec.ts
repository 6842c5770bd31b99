import fs from 'node:fs';
import path from 'node:path';

import { startSimulator } from '../../simulator';
import { button, expect, openAs, photograph, section, test } from '../support/browser';
import { startDemo } from '../support/demo';
import { ROOT } from '../support/instance';

test('npm run demo prints an address and logins that take a payment', async ({ page }) => {
  const demo = await startDemo();
  try {
    expect(demo.output).toContain('editor@example.com');
    await openAs(page, demo.address, 'admin@example.com', demo.password);
    await button(page, 'Pay Now').click();
    await button(page, 'Approve').click();
    await expect(page.getByText('1.00 USD was paid.')).toBeVisible();
  } finally {
    await demo.stop();
  }
});

test('with credentials in the environment, the demo uses them and starts no simulator', async ({
  page,
}) => {
  const standIn = await startSimulator({ accounts: { mine: 'secret' } });
  const demo = await startDemo({
    PAYPAL_CLIENT_ID: 'mine',
    PAYPAL_CLIENT_SECRET: 'secret',
    PAYPAL_BASE_URL: standIn.url,
  });
  try {
    expect(demo.output).not.toContain('offline');
    await openAs(page, demo.address, 'admin@example.com', demo.password);
    await button(page, 'Pay Now').click();
    await expect(button(page, 'Approve')).toBeVisible();
    expect(standIn.orders().map(({ account }) => account)).toEqual(['mine']);
  } finally {
    await demo.stop();
    await standIn.close();
  }
});

test('the demo starts with weeks of payments and subscribers on the overview and the home page', async ({
  page,
}) => {
  const demo = await startDemo();
  try {
    await openAs(page, new URL('/admin', demo.address).href, 'admin@example.com', demo.password);
    await page.getByRole('link', { name: '1 dispute is open' }).scrollIntoViewIfNeeded();
    await photograph(page, 'home');
    await page.getByRole('link', { name: 'Open the overview' }).click();
    await expect(page.getByRole('img', { name: /for each day/ })).toHaveCount(2);
    await expect(section(page, 'Sales')).toContainText(
      /New subscribers6Lost subscribers1On trial now1/,
    );
    await photograph(page, 'overview');
    await page.getByRole('link', { name: 'Subscriptions', exact: true }).click();
    for (const [name, count] of [
      ['PayPal', 2],
      ['Stripe', 4],
    ] as const)
      await expect(page.getByRole('row', { name })).toHaveCount(count);
    await photograph(page, 'demo-subscriptions');
  } finally {
    await demo.stop();
  }
});

test('the admin bundle holds no secret and reads none from the environment', () => {
  const folder = path.join(ROOT, 'demo/dist/build');
  const scripts = fs.readdirSync(folder).filter((name) => name.endsWith('.js'));
  const bundle = scripts.map((name) => fs.readFileSync(path.join(folder, name), 'utf8')).join();
  expect(bundle.includes('pay.preview')).toBe(true);
  expect(bundle.match(/S3CRET|PAYPAL_CLIENT_SECRET|PAYPAL_SECRET_KEY/)).toBeNull();
});
