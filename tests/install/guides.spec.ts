// The commands and code of docs/guides, with a browser for the steps that they give in words.
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';

import type { Page } from '@playwright/test';

import { button, expect, openAs, pick, saveCredentials, test } from '../support/browser';
import { launch } from '../support/processes';
import { freePort } from '../support/wait';
import { ADMIN, copySqlite, provide, QUIET_ADMIN } from './fresh-app';
import { terminalsIn } from './guide';

let folder: string, admin: string, terminals: ReturnType<typeof terminalsIn>;
const inApp = (name = '') => path.join(folder, 'my-site', name);

async function create(page: Page, type: string, fields: Record<string, string>) {
  await page.goto(`${admin}/content-manager/collection-types/${type}/create`);
  for (const [name, value] of Object.entries(fields))
    await page
      .getByRole('textbox', { name: new RegExp(`^${name}`) })
      .first()
      .fill(value);
}

async function save(page: Page, label = 'Save') {
  await button(page, label).click();
  await expect(page).not.toHaveURL(/create/);
}

async function createPrice(page: Page, product: string, fields: Record<string, string>) {
  await create(page, 'plugin::pay-now.price', { ...fields, Currency: 'EUR' });
  await page.getByRole('combobox', { name: 'Product' }).click();
  await page.getByRole('option', { name: product }).click();
}

async function allow(page: Page, role: string, actions: Record<string, string[]>) {
  await page.goto(`${admin}/settings/users-permissions/roles`);
  await page.getByRole('gridcell', { name: role, exact: true }).click();
  for (const [group, names] of Object.entries(actions)) {
    await button(page, new RegExp(`^${group}`)).click();
    for (const name of names)
      await page
        .getByRole('region', { name: new RegExp(`^${group}`) })
        .getByRole('checkbox', { name, exact: true })
        .check();
  }
  await button(page, 'Save').click();
  await expect(page.getByText('Role edited').first()).toBeVisible();
}

test.describe.serial('the guides', () => {
  test.beforeAll(async () => {
    folder = fs.mkdtempSync(path.join(os.tmpdir(), 'pay-now-guides-'));
    const ports = { 1337: await freePort(), 3000: await freePort(), 4010: await freePort() };
    admin = `http://localhost:${ports[1337]}/admin`;
    terminals = terminalsIn(folder, ports, {
      ...{ HOST: '127.0.0.1', PORT: String(ports[1337]) },
      // Nothing is to call home, and SQLite is not to be downloaded or compiled again.
      STRAPI_ANALYTICS_URL: `http://127.0.0.1:${await freePort()}`,
      NEXT_TELEMETRY_DISABLED: '1',
      FORCE_COLOR: '0',
      npm_config_ignore_scripts: 'true',
      npm_config_prefer_offline: 'true',
      npm_config_audit: 'false',
    });
  });
  test.afterAll(async () => {
    await terminals.close();
    fs.rmSync(folder, { recursive: true, force: true });
  });
  test.beforeEach(({ context }) =>
    context.addInitScript(() =>
      localStorage.setItem(
        'STRAPI_GUIDED_TOUR',
        '{"enabled":false,"tours":{},"completedActions":[]}',
      ),
    ),
  );

  /** The app as the first guide has left it. */
  async function beginAfresh() {
    await terminals.stop('npm start');
    terminals.goTo(inApp());
    await launch('rm -rf src/api .tmp && cp -r ../begun .tmp', inApp()).succeeds();
  }

  test('from an empty folder to a first payment', async ({ page }) => {
    await provide('tarball', path.join(folder, 'strapi-plugin-pay-now'));
    const readTo = terminals.open('start');
    await readTo('Make the app');
    copySqlite(inApp());
    // Strapi and its admin then do not look for a newer version.
    fs.writeFileSync(inApp('src/admin/app.js'), QUIET_ADMIN);
    fs.writeFileSync(
      inApp('.strapi-updater.json'),
      JSON.stringify({ lastUpdateCheck: Date.now() }),
    );
    await readTo();

    await page.goto(admin);
    for (const [name, value] of Object.entries({ ...ADMIN, confirmPassword: ADMIN.password }))
      await page.locator(`input[name=${name}]`).fill(value);
    await button(page, /^Let.s start$/).click();
    await page.getByRole('link', { name: 'Enter your credentials' }).click();
    await saveCredentials(page, { clientId: 'any', clientSecret: 'any' });
    await page.getByRole('link', { name: 'Pay Now' }).click();
    await button(page, 'Pay Now').click();
    await button(page, 'Approve').click();
    await expect(page.getByText('1.00 USD was paid.')).toBeVisible();
    await page.close();
    await terminals.stop('npm start');
    fs.cpSync(inApp('.tmp'), path.join(folder, 'begun'), { recursive: true });
  });

  test('sell a download by link', async ({ page, browser }) => {
    await beginAfresh();
    await terminals.start('npm start');
    await openAs(page, admin);
    const link = await terminals.open('download')();
    await create(page, 'plugin::pay-now.product', { Name: 'Sowing calendar' });
    await page
      .getByRole('region', { name: 'Download' })
      .getByRole('button', { name: /add an asset/ })
      .click();
    await button(page, 'Add more assets').click();
    await page.locator('input[type=file]').setInputFiles(inApp('calendar.txt'));
    await button(page, /^Upload 1 asset/).click();
    await button(page, 'Finish').click();
    await save(page);
    await createPrice(page, 'Sowing calendar', { Key: 'calendar', Amount: '4.50' });
    await save(page);
    await allow(page, 'Public', { 'Pay-now': ['pay'] });

    const visitor = await browser.newPage();
    await visitor.goto(link);
    await visitor.getByLabel('E-mail').fill('visitor@example.com');
    await button(visitor, 'Pay with PayPal').click();
    await button(visitor, 'Approve').click();
    const file = (await visitor.getByRole('link', { name: /calendar\.txt/ }).getAttribute('href'))!;
    expect(await (await fetch(file)).text()).toBe('Sow peas in March.\n');

    await page.goto(`${admin}/plugins/pay-now/payments`);
    await page.getByRole('link', { name: '4.50 EUR' }).click();
    await button(page, 'Refund').click();
    await button(page, 'Refund 4.50 EUR').click();
    await expect.poll(async () => (await fetch(file)).status).toBe(410);
  });

  test('run a membership', async ({ page }) => {
    await beginAfresh();
    const readTo = terminals.open('membership');
    await readTo("Write the members' route");
    await openAs(page, admin);
    await create(page, 'plugin::pay-now.product', { Name: 'Garden club', Tier: 'member' });
    await save(page);
    await createPrice(page, 'Garden club', { Key: 'club', Amount: '5' });
    await pick(page, 'Interval', 'month');
    await save(page);
    await allow(page, 'Authenticated', {
      Club: ['news'],
      'Pay-now': ['subscribe', 'me', 'cancelSubscription'],
    });
    await page.goto(await readTo('Subscribe'));
    await button(page, 'Approve').click();
    await page.waitForURL(/api\/pay-now/);
    await readTo();
  });

  test('lock an article behind a Next.js page', async ({ page }) => {
    await beginAfresh();
    const readTo = terminals.open('article');
    await readTo('Add the content type');
    await openAs(page, admin);
    await create(page, 'api::article.article', {
      title: 'Peas',
      teaser: 'When to sow.',
      body: 'In March.',
      Price: '2',
    });
    await save(page, 'Publish');
    await allow(page, 'Public', { Article: ['find'] });
    await allow(page, 'Authenticated', { Article: ['find'], 'Pay-now': ['checkout'] });

    await page.goto(await readTo());
    await expect(page.getByText('When to sow.')).toBeVisible();
    expect(await page.content()).not.toContain('In March.');
    await page.getByPlaceholder('E-mail').fill('reader@example.com');
    await page.getByPlaceholder('Password').fill('A-long-password-1');
    await button(page, 'Log in').click();
    await button(page, 'Read on for 2.00 USD').click();
    await button(page, 'Approve').click();
    await expect(page.getByText('In March.')).toBeVisible();
  });
});
