import fs from 'node:fs';

import type { Page } from '@playwright/test';

import {
  button,
  expect,
  openAs,
  photograph,
  pick,
  section,
  test,
  useSite,
} from '../support/browser';

const site = useSite({ webhooks: true });
const open = (page: Page, path: string) =>
  openAs(page, `${site.app.url}/admin/plugins/pay-now/${path}`);
const dialog = (page: Page) => page.getByRole('dialog');

test('a partial refund states its amount, and shows with who made it', async ({ page }) => {
  const payment = await site.pay({ amount: '40' });
  await open(page, `payments/${payment.id}`);
  await button(page, 'Refund').click();
  await dialog(page).getByLabel('Amount').fill('41');
  await expect(dialog(page)).toContainText('At most 40.00 USD.');
  await dialog(page).getByLabel('Amount').fill('12,5');
  await dialog(page).getByLabel('Note to the payer').fill('Arrived late');
  await photograph(page, 'refund');
  await button(page, 'Refund 12.50 USD').dblclick();

  await expect(section(page, 'Refunds')).toContainText('Arrived late');
  await expect(section(page, 'Timeline')).toContainText('Refund of 12.50 USD: completed');
  expect(site.captures(payment)[0].refunds).toHaveLength(1);
  site.simulator.openDispute({ orderId: payment.providerOrderId });
  await page.getByRole('link', { name: 'Disputes' }).click();
  await expect(page.getByText('Needs a response').last()).toBeVisible();
  await photograph(page, 'disputes');
});

test('a hold is made with Pay Now, and captured in two parts', async ({ page }) => {
  await openAs(page, `${site.app.url}/admin/settings/pay-now/pay`);
  await page.getByLabel('Amount').fill('100');
  await pick(page, 'When to take the money', 'Hold it, and capture later');
  await button(page, 'Pay Now').click();
  await button(page, 'Approve').click();
  await page.getByRole('link', { name: 'Details' }).click();
  await expect(page.getByText('This hold lapses on')).toBeVisible();

  await button(page, 'Capture').click();
  await dialog(page).getByLabel('Amount').fill('60');
  await button(page, 'Capture 60.00 USD').click();
  await expect(section(page, 'Captures')).toContainText('60.00 USD');
  await photograph(page, 'hold');
  await button(page, 'Capture').click();
  await button(page, 'Capture 40.00 USD').click();
  await expect(page.getByText('This hold lapses on')).toHaveCount(0);
  await expect(section(page, 'Timeline')).toContainText('Completed');
});

test('an invoice is written, sent and paid', async ({ page, context }) => {
  await open(page, 'invoices');
  await page.getByRole('link', { name: 'New invoice' }).click();
  await section(page, 'Recipient').getByLabel('E-mail').fill('accounts@example.com');
  await button(page, 'Add an item').click();
  for (const [place, name, price] of [
    [1, 'Design', '120'],
    [2, 'Hosting', '1,234'],
  ] as const) {
    const item = page.getByRole('group', { name: `Item ${place}` });
    await item.getByLabel('Item').fill(name);
    await item.getByLabel('Unit price').fill(price);
    await item.getByLabel('Tax %').fill('10');
  }
  await button(page, 'Save draft').click();
  await expect(page.getByRole('group', { name: 'Item 2' })).toContainText('ambiguous');
  await photograph(page, 'invoice-form', 2100);
  await page.getByLabel('Unit price').last().fill('30');
  await button(page, 'Save draft').click();
  await button(page, 'Send').click();
  await button(page, 'Send for 165.00 USD').click();

  const payer = await context.newPage();
  await payer.goto(await page.getByRole('textbox', { name: 'Payer’s link' }).inputValue());
  await button(payer, 'Pay the invoice').click();
  await payer.close();
  await button(page, 'Sync').click();
  await expect(section(page, 'Payments')).toContainText('165.00 USD');
  await photograph(page, 'invoice');
  await page.getByRole('link', { name: 'Invoices' }).click();
  await expect(page.getByRole('row', { name: /Paid.*accounts@/ })).toBeVisible();
  await photograph(page, 'invoices');
});

test('a mismatch is reached from the overview, and accepted with a reason', async ({ page }) => {
  await site.pay({}, 'approve', { captureAmount: { currency_code: 'USD', value: '9.00' } });
  await open(page, 'overview');
  await page.getByRole('link', { name: '1 payment needs review' }).click();
  await page.getByRole('link', { name: '10.00 USD' }).click();
  await button(page, 'Accept').click();
  await expect(button(page, 'Accept 9.00 USD')).toBeDisabled();
  await dialog(page).getByLabel('Reason').fill('Agreed by phone');
  await page.keyboard.press('Enter');
  await expect(section(page, 'Timeline')).toContainText('Agreed by phone');
  await button(page, 'Erase personal data').click();
  await button(page, 'Erase').click();
  await expect(page.getByText('buyer@example.com')).toHaveCount(0);
});

test("the export has the list's filters, and Health clears its caches", async ({ page }) => {
  await site.pay();
  await site.admin.post(`/payments/${(await site.pay()).id}/refunds`, { amount: '1' });
  await open(page, 'payments?state=partially_refunded');
  await button(page, 'Export').click();
  await photograph(page, 'export');
  const download = page.waitForEvent('download');
  await page.getByRole('menuitem', { name: 'Payments as CSV' }).click();
  expect(
    fs
      .readFileSync(await (await download).path(), 'utf8')
      .trim()
      .split('\r\n'),
  ).toHaveLength(2);

  await page.getByRole('link', { name: 'Health' }).click();
  await expect(section(page, 'Set-up')).toContainText('Closed to the public');
  await photograph(page, 'health', 1400);
  await button(page, 'Clear caches').click();
  await expect(section(page, 'PayPal')).not.toContainText('min');
});
