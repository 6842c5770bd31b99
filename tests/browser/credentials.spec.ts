import {
  button,
  expect,
  openAs,
  photograph,
  pick,
  saveCredentials,
  section,
  test,
  useSite,
} from '../support/browser';
import { shopOf } from '../support/shop';
import { SANDBOX } from '../support/site';

const site = useSite({ bare: true });
const payPage = () => `${site.app.url}/admin/settings/pay-now/pay`;

test('without credentials the page says what to do', async ({ page }) => {
  await openAs(page, payPage());
  await expect(page.getByText('Enter the client ID and secret')).toBeVisible();
  await expect(button(page, 'Pay Now')).toBeDisabled();
  await expect(page.getByText('No payments yet.')).toBeVisible();
  await photograph(page, 'pay-now-empty');
  await page.getByRole('link', { name: 'Open Credentials' }).click();
  await expect(page.getByRole('heading', { name: 'Credentials', level: 1 })).toBeVisible();
});

test('an editor tests and saves credentials, and can do nothing else', async ({ page }) => {
  await site.login('strapi-editor', 'editor@example.com');
  await openAs(page, `${site.app.url}/admin`, 'editor@example.com');
  await page.getByRole('link', { name: 'Settings' }).first().click();
  await page.getByRole('link', { name: 'Credentials' }).click();
  await expect(page.getByRole('link', { name: /^(Pay Now|Payments)$/ })).toHaveCount(0);

  const sandbox = section(page, 'PayPal sandbox');
  await sandbox.getByLabel('Client ID').fill(SANDBOX.clientId);
  await sandbox.getByLabel('Secret').fill('wrong');
  await sandbox.getByRole('button', { name: 'Test connection' }).click();
  await expect(sandbox.getByText('PayPal refused these sandbox credentials')).toBeVisible();

  await page.getByLabel('Brand name').fill('Demo shop');
  await saveCredentials(page, {
    clientId: ` ${SANDBOX.clientId} `,
    clientSecret: `${SANDBOX.clientSecret} `,
  });
  await expect(sandbox.getByLabel('Secret')).toHaveValue('');
  await expect(section(page, 'Changes')).toContainText('Secret (PayPal sandbox) was changed');
  await expect(section(page, 'Changes')).toContainText('editor@example.com');
  await page.reload();
  await sandbox.getByRole('button', { name: 'Test connection' }).click();
  await expect(sandbox.getByText('PayPal accepted')).toBeVisible();
  await page.setViewportSize({ width: 1360, height: 1700 });
  await photograph(page, 'credentials');

  await page.goto(payPage());
  await expect(page.getByText("You don't have the permissions")).toBeVisible();
});

test("a new site's home page and overview lead from no credentials to a first sale", async ({
  page,
}) => {
  const shop = shopOf(site);
  const steps = section(page, 'Your first sale');
  async function expectDone(count: number) {
    await page.goto(`${site.app.url}/admin/plugins/pay-now`);
    await expect(steps.getByRole('img', { name: 'To do' })).toHaveCount(5 - count);
  }
  await openAs(page, `${site.app.url}/admin`);
  const first = page.getByRole('link', { name: 'Enter your credentials' });
  await first.scrollIntoViewIfNeeded();
  await photograph(page, 'home-new');
  await first.click();
  await section(page, 'PayPal sandbox').getByLabel('Client ID').fill(SANDBOX.clientId);
  await section(page, 'PayPal sandbox').getByLabel('Secret').fill(SANDBOX.clientSecret);
  await section(page, 'Stripe live').scrollIntoViewIfNeeded();
  // A click would scroll back to the top.
  await button(page, 'Save').last().dispatchEvent('click');
  const next = section(page, 'The next step to your first sale');
  await expect(next).toContainText('Make a test payment');
  await expect(next).toBeInViewport({ ratio: 1 });
  await photograph(page, 'next-step-credentials');
  await expectDone(1);
  await photograph(page, 'first-steps');

  await steps.getByRole('link', { name: 'Make a test payment' }).click();
  await button(page, 'Pay Now').click();
  await button(page, 'Approve').click();
  await expect(page.getByText('1.00 USD was paid.')).toBeVisible();
  await expect(next).toContainText('Put something on sale');
  await photograph(page, 'next-step');
  const { key } = await shop.sell();
  await expectDone(3);

  await steps.getByRole('link', { name: 'Let visitors pay' }).click();
  await expect(page.getByRole('gridcell', { name: 'Public', exact: true })).toBeVisible();
  await shop.open();
  await expectDone(4);
  await steps.getByRole('link', { name: 'Share a payment link' }).click();
  await expect(page.getByRole('gridcell', { name: 'Thing', exact: true }).first()).toBeVisible();

  await shop.buy(key);
  await page.goto(`${site.app.url}/admin/plugins/pay-now`);
  await expect(section(page, 'Sales')).toBeVisible();
  await expect(steps).toHaveCount(0);

  await page.setViewportSize({ width: 375, height: 800 });
  await pick(page, 'Pay Now', 'Payments');
  await expect(page.getByRole('link', { name: '10.00 USD' })).toBeVisible();
  await photograph(page, 'payments-phone');
});
