import {
  button,
  expect,
  fillLogin,
  openAs,
  photograph,
  pick,
  section,
  test,
  useSite,
} from '../support/browser';

const site = useSite();
const payPage = () => `${site.app.url}/admin/settings/pay-now/pay`;

for (const locale of ['de-DE', 'en-US']) {
  test.describe(`in a ${locale} browser`, () => {
    test.use({ locale });
    test('the amount is shown back before paying', async ({ page }) => {
      await openAs(page, payPage());
      await expect(page.getByText('You will pay 1.00 USD')).toBeVisible();
      const amounts = {
        '12,50': '12.50',
        '12.50': '12.50',
        '1.234,50': '1,234.50',
        '1,234.50': '1,234.50',
        '1 234,50': '1,234.50',
        ' $5 ': '5.00',
      };
      for (const [typed, shown] of Object.entries(amounts)) {
        await page.getByLabel('Amount').fill('1,234');
        await expect(page.getByText('This is ambiguous')).toBeVisible();
        await expect(button(page, 'Pay Now')).toBeDisabled();
        await page.getByLabel('Amount').fill(typed);
        await expect(page.getByText(`You will pay ${shown} USD`)).toBeVisible();
      }
    });
  });
}

test('an admin pays; a double click, a reload and going back charge once', async ({ page }) => {
  await openAs(page, payPage());
  await page.getByLabel('Amount').fill('19,99');
  await pick(page, 'Currency', /^EUR/);
  await page.getByLabel('Description').fill('Two tickets');
  await button(page, 'Pay Now').dblclick();
  await expect(page.getByRole('heading', { name: '19.99 EUR' })).toBeVisible();
  await photograph(page, 'simulator');
  await button(page, 'Approve').click();
  await expect(page.getByText('19.99 EUR was paid.')).toBeVisible();

  await page.reload();
  await expect(page.getByText('Payment completed')).toBeVisible();
  await page.goBack();
  await button(page, /^(Approve|Back to the site)$/).click();
  await expect(page.getByText('Payment completed')).toBeVisible();
  expect(site.simulator.orders().map(({ captures }) => captures.length)).toEqual([1]);
});

test('an admin cancels, tries again, is declined and then succeeds', async ({ page }) => {
  await site.pay();
  await openAs(page, payPage());
  await page.getByLabel('Amount').fill('4.35');
  await page.keyboard.press('Enter');
  await button(page, 'Cancel').click();
  await expect(page.getByText('Payment cancelled')).toBeVisible();

  await button(page, 'Try again').click();
  await button(page, 'Decline for good').click();
  await expect(page.getByText('Payment declined')).toBeVisible();
  await photograph(page, 'pay-now-declined');

  await button(page, 'Try again').click();
  await button(page, 'Decline the funding').click();
  await expect(page.getByText('The last attempt was declined')).toBeVisible();
  await button(page, 'Approve').click();
  await expect(page.getByText('4.35 USD was paid.')).toBeVisible();
  await expect(section(page, 'Recent payments').getByText('Completed')).toHaveCount(2);
  await photograph(page, 'pay-now');
});

test('a pending payment shows as pending, until Sync learns more', async ({ page }) => {
  await openAs(page, payPage());
  await button(page, 'Pay Now').click();
  await button(page, 'Approve, held as pending').click();
  await expect(page.getByText('Payment pending')).toBeVisible();

  await page.getByRole('link', { name: 'Details' }).click();
  site.simulator.resolvePending({ orderId: site.simulator.orders().at(-1)!.id });
  await button(page, 'Sync').click();
  await expect(section(page, 'Timeline')).toContainText('Completed');
  await expect(section(page, 'Payment')).toContainText('0.67 USD');
  await expect(section(page, 'PayPal')).toContainText('buyer@example.com');
  await page.setViewportSize({ width: 1360, height: 1200 });
  await photograph(page, 'payment');
});

test('a query parameter alone never shows success', async ({ page }) => {
  const unpaid = await site.start();
  await openAs(page, `${payPage()}?payment=${unpaid.id}&state=completed&status=success`);
  await expect(page.getByText('has not been paid yet')).toBeVisible();
  await page.goto(`${payPage()}?payment=invented&state=completed`);
  await expect(page.getByText('There is no payment with this id.')).toBeVisible();
  await expect(page.getByText('Payment completed')).toHaveCount(0);
});

test('if the session ends at PayPal, the payment is captured and shows after login', async ({
  page,
  context,
}) => {
  await openAs(page, payPage());
  await button(page, 'Pay Now').click();
  await expect(button(page, 'Approve')).toBeVisible();
  await context.clearCookies();
  await button(page, 'Approve').click();

  await expect(page).toHaveURL(/auth\/login/);
  expect(site.simulator.orders().at(-1)!.captures).toHaveLength(1);
  await fillLogin(page);
  await expect(page.getByText('Payment completed')).toBeVisible();
});

test('the list keeps its search, filters and page in the address', async ({ page }) => {
  for (let i = 0; i < 7; i++) await (i % 2 ? site.start() : site.pay());
  for (let i = 0; i < 11; i++) await site.pay({ description: `R&D #${i}` });
  await openAs(page, `${site.app.url}/admin/plugins/pay-now/payments?pageSize=10`);
  await expect(page.getByText('18 payments')).toBeVisible();
  await photograph(page, 'payments');

  await button(page, 'Search').click();
  await page.keyboard.type('R&D #');
  await page.keyboard.press('Enter');
  await pick(page, 'State', 'Completed');
  await page.getByRole('combobox', { name: 'To', exact: true }).click();
  await page.locator('[role=gridcell][aria-selected=true]').click();
  await expect(page).toHaveURL(new RegExp(`to=${new Date().toLocaleDateString('sv')}`));
  await page.getByRole('link', { name: 'Go to page 2' }).click();
  await page.reload();
  await expect(page.getByText('11 payments')).toBeVisible();
  await expect(page.getByText('R&D #')).toHaveText(['R&D #0']);

  await pick(page, 'Environment', 'Live');
  await expect(page.getByText('No payment matches')).toBeVisible();
  await page.goto(`${site.app.url}/admin/plugins/pay-now/payments?state=nonsense`);
  await expect(page.getByText('The list could not be loaded')).toBeVisible();
});

test('an admin who may only read gets no Sync and no Pay Now', async ({ page }) => {
  await site.start();
  await site.login(['payments.read'], 'reader@example.com');
  await openAs(page, `${site.app.url}/admin/plugins/pay-now`, 'reader@example.com');
  await page.getByRole('link', { name: '10.00 USD' }).first().click();
  await expect(section(page, 'Timeline')).toBeVisible();
  await expect(button(page, 'Sync')).toHaveCount(0);
  await expect(page.getByRole('link', { name: 'Pay Now' })).toHaveCount(0);
});

test('going live asks first, and changes the badge', async ({ page }) => {
  await openAs(page, `${site.app.url}/admin/settings/pay-now/credentials`);
  await pick(page, 'Environment', 'Live');
  await page.getByRole('link', { name: 'Pay Now' }).click();
  await button(page, 'Stay').click();
  await button(page, 'Save').click();
  await button(page, 'Confirm').click();
  await expect(page.getByText('The settings are saved.').first()).toBeVisible();
  await page.getByRole('link', { name: 'Pay Now' }).click();
  await expect(page.getByText('Real money moves.', { exact: false })).toBeVisible();
  await expect(page.getByText('your PayPal live app')).toBeVisible();
});
