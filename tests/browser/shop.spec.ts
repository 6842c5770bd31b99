import type { Page } from '@playwright/test';

import { button, expect, openAs, photograph, section, showMail, test } from '../support/browser';
import { startDemo, type Demo } from '../support/demo';
import { mailIn } from '../support/mail';

// The demo takes long to start, so these tests share it. Each makes the purchase that it checks.
let demo: Demo;
test.beforeAll(async () => void (demo = await startDemo()));
test.afterAll(() => demo.stop());

const admin = (path: string) => new URL(`/admin${path}`, demo.address).href;
const mailTo = (address: string) => mailIn(demo.folder).filter(({ to }) => to === address);

async function logIn(page: Page, email = 'member@example.com') {
  await page.goto(demo.shop);
  await page.getByLabel('E-mail').fill(email);
  await page.getByLabel('Password').fill(demo.password);
  await button(page, 'Log in').click();
  await expect(page.getByText('Your tier')).toBeVisible();
}

test("a member buys by redirect, gets a receipt and reaches the members' route", async ({
  page,
}) => {
  await logIn(page);
  await button(page, 'Enter the members’ area').click();
  await expect(page.getByRole('status')).toContainText('have paid');

  await button(page, /Buy Members’ pass.*3 months/).click();
  await button(page, 'Approve').click();
  await expect(page.getByRole('status')).toContainText('completed');
  await button(page, 'Enter the members’ area').click();
  await expect(page.getByRole('status')).toContainText('Welcome');
  await photograph(page, 'shop');

  const receipts = () => mailIn(demo.folder).filter(({ subject }) => subject.includes('66.00'));
  await expect.poll(receipts).toMatchObject([{ subject: 'Your receipt for 66.00 USD' }]);
  await showMail(page, receipts()[0].html);
  await photograph(page, 'receipt');
});

test('an editor makes a product and a price, and copies a link that works', async ({
  page,
  context,
}) => {
  await context.grantPermissions(['clipboard-read', 'clipboard-write']);
  await context.addInitScript(() =>
    localStorage.setItem(
      'STRAPI_GUIDED_TOUR',
      '{"enabled":false,"tours":{},"completedActions":[]}',
    ),
  );
  const manager = '/content-manager/collection-types/plugin::pay-now.';
  await openAs(page, admin(`${manager}product/create`), 'editor@example.com', demo.password);
  await page.getByRole('textbox', { name: 'Name' }).fill('Concert ticket');
  await button(page, 'Save').click();
  await expect(page.getByText('has no price')).toBeVisible();
  const product = page.url();

  await page.goto(admin(`${manager}price/create`));
  await page.getByRole('combobox', { name: 'Product' }).click();
  await page.getByRole('option', { name: 'Concert ticket' }).click();
  await page.getByRole('textbox', { name: 'Key' }).fill('ticket');
  await page.getByRole('textbox', { name: /^Amount/ }).fill('1,234');
  await page.getByRole('textbox', { name: 'Currency' }).fill('eur');
  await button(page, 'Save').click();
  await expect(page.getByText('This amount is ambiguous').first()).toBeVisible();
  await photograph(page, 'price');
  await page.getByRole('textbox', { name: /^Amount/ }).fill('12,5');
  await button(page, 'Save').click();
  await expect(page).not.toHaveURL(/create/);

  await page.goto(product);
  await button(page, 'Copy: 12.50 EUR').click();
  await photograph(page, 'product');
  await page.goto(await page.evaluate(() => navigator.clipboard.readText()));
  await expect(page.getByRole('heading', { name: 'Concert ticket' })).toBeVisible();
});

test('the edit form sends the counts that keep a sale from being undone', async ({ page }) => {
  await openAs(
    page,
    admin('/content-manager/collection-types/plugin::pay-now.product'),
    'editor@example.com',
    demo.password,
  );
  await page.getByText('Enamel mug').waitFor();
  await photograph(page, 'products');
  await page.getByText('Enamel mug').click();
  await page.getByRole('textbox', { name: 'Description' }).fill('Holds 350 ml.');
  const saving = page.waitForRequest((request) => request.method() === 'PUT');
  await button(page, 'Save').click();
  expect((await saving).postDataJSON()).toMatchObject({
    stock: expect.any(Number),
    sold: expect.any(Number),
  });
});

test.describe('on a phone without JavaScript', () => {
  test.use({ javaScriptEnabled: false, viewport: { width: 375, height: 700 } });

  test('a guest buys by link', async ({ page }) => {
    await page.goto(new URL('/api/pay-now/pay/mug', demo.shop).href);
    await page.getByLabel('Name').fill('Zoë O’Neil');
    await page.getByLabel('E-mail').fill('zoe@example');
    await button(page, 'Pay with PayPal').click();
    await expect(page.getByRole('alert')).toContainText('name@example.com');
    await photograph(page, 'link');
    await page.getByLabel('E-mail').fill('zoe@example.com');
    await button(page, 'Pay with PayPal').click();
    await button(page, 'Approve').click();

    const id = new URL(page.url()).searchParams.get('payment');
    await page.goto(new URL(`/api/pay-now/result/${id}`, demo.shop).href);
    await expect(page.getByRole('heading', { name: 'Thank you' })).toBeVisible();
    await photograph(page, 'result');
    await expect.poll(() => mailIn(demo.folder).map(({ to }) => to)).toContain('zoe@example.com');
  });
});

test('an admin sees what was bought, resends the receipt and edits the shop settings', async ({
  page,
}) => {
  await page.goto(new URL('/api/pay-now/pay/mug', demo.shop).href);
  await page.getByLabel('Name').fill('Ada Byron');
  await page.getByLabel('E-mail').fill('ada@example.com');
  await button(page, 'Pay with PayPal').click();
  await button(page, 'Approve').click();
  await expect.poll(() => mailTo('ada@example.com')).toHaveLength(1);

  await openAs(
    page,
    admin('/plugins/pay-now/payments?_q=ada@example.com'),
    'admin@example.com',
    demo.password,
  );
  await page.getByRole('link', { name: '14.50 USD' }).click();
  await expect(section(page, 'Customer')).toContainText('1 Example Street');
  await button(page, 'Send receipt').click();
  await expect(section(page, 'Timeline').getByText('The receipt was sent')).toHaveCount(2);
  await page.setViewportSize({ width: 1360, height: 1300 });
  await photograph(page, 'purchase');
  await page.setViewportSize({ width: 1360, height: 860 });

  await page.goto(admin('/settings/pay-now/shop'));
  await page.getByLabel('Front end address').fill('shop.test/ok');
  await button(page, 'Save').click();
  await expect(section(page, 'Return addresses')).toContainText('begins with https://');
  await photograph(page, 'shop-settings');
});

test('a member subscribes, reaches the route and cancels; an admin sees it', async ({ page }) => {
  const account = { username: 'reader', email: 'reader@example.com', password: demo.password };
  await page.request.post(new URL('/api/auth/local/register', demo.shop).href, { data: account });
  await logIn(page, account.email);
  await expect(page.getByText('Your tier: free')).toBeVisible();
  await expect(section(page, 'Basic')).toContainText('19.99 USD');

  await button(page, /Subscribe Pro, 29.99/).click();
  await button(page, 'Approve').click();
  await expect(page.getByText('Your tier: pro')).toBeVisible();
  await button(page, 'Cancel subscription').click();
  await expect(page.getByText('Pro: cancelled')).toBeVisible();
  await button(page, 'Enter the members’ area').click();
  await expect(page.getByRole('status')).toContainText('Welcome');

  await openAs(page, admin('/plugins/pay-now/subscriptions'), 'admin@example.com', demo.password);
  await page.getByRole('link', { name: account.email }).waitFor();
  await photograph(page, 'subscriptions');
  await page.getByRole('link', { name: account.email }).click();
  await expect(section(page, 'Payments')).toContainText('29.99 USD');
  await photograph(page, 'subscription');
  await page.getByRole('link', { name: 'Plans' }).click();
  await button(page, 'Make the plan').click();
  await expect(button(page, 'Make the plan')).toHaveCount(0);
  await button(page, 'Refresh').click();
  await expect(section(page, 'Plans at PayPal')).toContainText('basic-monthly');
  await photograph(page, 'plans');
});

test('a guest buys access at a link, and claims it through the mail', async ({ page }) => {
  const [guest, member] = ['guest@example.com', 'claimant@example.com'];
  await page.request.post(new URL('/api/auth/local/register', demo.shop).href, {
    data: { username: 'claimant', email: member, password: demo.password },
  });
  await page.goto(new URL('/api/pay-now/pay/pass-1', demo.shop).href);
  await page.getByLabel('E-mail').fill(guest);
  await photograph(page, 'link-for-access');
  await button(page, 'Pay by card').click();
  await button(page, 'Pay').click();
  await expect(page.getByRole('status')).toContainText('completed');

  const claimMail = () => mailTo(guest).find(({ subject }) => subject.includes('Start using'));
  await expect.poll(claimMail).toBeDefined();
  await showMail(page, claimMail().html);
  await page.getByRole('link', { name: 'Claim your purchase' }).click();
  await photograph(page, 'account-claim');
  await page.getByRole('link', { name: 'Claim it' }).click();
  await expect(page.getByRole('status')).toContainText('Log in to add');
  await page.getByLabel('E-mail').fill(member);
  await page.getByLabel('Password').fill(demo.password);
  await button(page, 'Log in').click();
  await expect(page.getByRole('status')).toContainText('now in your account');
  await button(page, 'Enter the members’ area').click();
  await expect(page.getByRole('status')).toContainText('Welcome');
});
