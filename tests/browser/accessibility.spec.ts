import AxeBuilder from '@axe-core/playwright';
import type { Page } from '@playwright/test';
import { button, expect, openAs, photograph, PHOTOGRAPHS, test, useSite } from '../support/browser';
import { WHOLE_INVOICE } from '../support/invoices';
import { accountLinkIn, mailIn } from '../support/mail';
import { OPEN_SHOP, shopOf } from '../support/shop';
import { subscribersOf } from '../support/subscribers';
import { eventually } from '../support/wait';

const site = useSite({ stripe: true, webhooks: true, env: OPEN_SHOP });
const shop = shopOf(site);
const CONTROLS = 'a[href], button, input, textarea, [role=combobox]';

/** What axe finds against WCAG 2.1 AA, in light and in dark. */
async function violations(page: Page, part: string): Promise<string[]> {
  const found = [];
  for (const colorScheme of ['light', 'dark'] as const) {
    await page.emulateMedia({ colorScheme });
    await page.waitForTimeout(400);
    const result = await new AxeBuilder({ page })
      .setLegacyMode()
      .include(part)
      .withTags(['wcag2a', 'wcag2aa', 'wcag21a', 'wcag21aa'])
      .analyze();
    found.push(
      ...result.violations.flatMap(({ id, nodes }) =>
        nodes.map(
          ({ html, any }) =>
            `${colorScheme} ${id}: ${html.replace(/ class="[^"]*"/g, '').slice(0, 120)} ${any[0]?.message.slice(0, 150) ?? ''}`,
        ),
      ),
    );
  }
  return found;
}

/** The controls that Tab never comes to. */
async function unreachable(page: Page, part: string): Promise<string[]> {
  const controls = page
    .locator(part)
    .locator(CONTROLS)
    .filter({ visible: true })
    .and(
      page.locator(
        ':not(:disabled, [aria-disabled=true], [aria-hidden=true], [aria-hidden=true] *)',
      ),
    );
  const count = await controls.count();
  await controls.evaluateAll((all) => {
    const missed = ((window as any).missed = new Set(all));
    addEventListener('focusin', ({ target }) => missed.delete(target as HTMLElement));
    (document.activeElement as HTMLElement).blur();
    all[0]?.focus();
  });
  for (let presses = 0; presses < count + 10; presses++) await page.keyboard.press('Tab');
  return page.evaluate(() =>
    [...(window as any).missed].map(
      (each) => `no Tab to ${each.tagName} ${each.textContent || each.ariaLabel}`,
    ),
  );
}

/** What does not fit a phone. Leaves a picture of it at that width. */
async function overflow(page: Page, name: string): Promise<string[]> {
  const size = page.viewportSize()!;
  await page.setViewportSize({ width: 375, height: 800 });
  await page.waitForTimeout(200);
  const width = await page.evaluate(() => document.documentElement.scrollWidth);
  const cutOff = await page
    .locator('main')
    .locator(`${CONTROLS}, p`)
    .filter({ visible: true })
    .evaluateAll((all) =>
      all
        .filter((each) => each.getBoundingClientRect().right > 376)
        // A table with rows scrolls by itself.
        .filter((each) => !each.closest('[aria-hidden=true], td:not([colspan]), th'))
        .map((each) => `cut off on a phone: ${each.tagName} ${each.textContent || each.ariaLabel}`),
    );
  if (PHOTOGRAPHS)
    await page.screenshot({
      path: `test-results/screens/phone/${name.replace(/\W+/g, '-').slice(0, 50)}.png`,
    });
  await page.setViewportSize(size);
  return width > 375 ? [`${width} pixels wide on a phone`] : cutOff;
}

test('every page passes the accessibility checker, can be reached by keyboard, and fits a phone', async ({
  page,
}) => {
  test.setTimeout(420_000);
  await shop.open();
  const { key } = await shop.sell();
  const sale = await shop.buy(key);
  await site.admin.post(`/payments/${sale.id}/refunds`, { amount: '1' });
  site.simulator.openDispute({ orderId: sale.providerOrderId });
  const subscription = await subscribersOf(site).subscribe(
    (await shop.sell({}, { interval: 'month' })).key,
  );
  const { userEmail } = await subscribersOf(site).read(subscription);
  const invoice = (await site.admin.post('/invoices', WHOLE_INVOICE)).data;
  const [event] = (await site.admin.get('/webhooks')).data;

  const problems: string[] = [];
  async function check(name: string, part = 'main') {
    await expect(page.locator(part).getByRole('heading').first()).toBeVisible();
    await page.waitForLoadState('networkidle');
    problems.push(
      ...[
        ...(await violations(page, part)),
        ...(await unreachable(page, part)),
        ...(await overflow(page, name)),
      ].map((problem) => `${name}: ${problem}`),
    );
  }

  await openAs(page, `${site.app.url}/admin`);
  const pages = [
    ...['pay', 'credentials', 'shop'].map((name) => `settings/pay-now/${name}`),
    ...[
      ...[
        'overview',
        'payments',
        'customers',
        'subscriptions',
        'plans',
        'access',
        'invoices',
        'disputes',
        'audit',
        'webhooks',
        'deliveries?pageSize=1',
        'disputes?state=resolved',
        'health',
      ],
      ...[
        'invoices/new',
        'subscriptions/import',
        `customers/person?email=${userEmail}`,
        `invoices/${invoice.id}`,
        `subscriptions/${subscription.id}`,
        `access/${subscription.userId}`,
        `webhooks/${event.id}`,
        `payments/${sale.id}`,
      ],
    ].map((name) => `plugins/pay-now/${name}`),
  ];
  for (const path of pages) {
    await page.goto(`${site.app.url}/admin/${path}`);
    await check(path);
  }

  await button(page, 'Refund').focus();
  await page.keyboard.press('Enter');
  await check('the refund dialog', '[role=dialog]');
  await page.keyboard.press('Escape');
  await expect(button(page, 'Refund')).toBeFocused();

  await shop.api().post('/account/link', { email: userEmail });
  const { token } = await eventually(() => accountLinkIn(mailIn(site.folder, userEmail)[0]));
  await shop.save('tax-rate', 'create', { data: { country: 'DE', percent: '19' } });
  await shop.save('discount', 'create', { data: { code: 'TEN', percentOff: '10' } });
  const tip = await shop.sell({}, { buyerChooses: true, suggestions: '10; 20' });
  await page.goto(`${site.app.url}/api/pay-now/pay/${tip.key}`);
  await page.getByLabel('20.00 USD').check();
  await page.getByLabel('Country').selectOption('DE');
  await button(page, 'Continue').click();
  await expect(page.getByRole('status')).toContainText('Total');
  await check('a link with its total', 'body');
  for (const path of [`pay/${key}`, `result/${sale.id}`, 'account', `account/${token}`]) {
    await page.goto(`${site.app.url}/api/pay-now/${path}`);
    await check(path, 'body');
  }
  expect(problems).toEqual([]);
});

test('the keyboard keeps its place through paging and a question about unsaved changes', async ({
  page,
}) => {
  for (let n = 0; n < 11; n++) await site.start();
  await openAs(page, `${site.app.url}/admin/plugins/pay-now/payments?pageSize=1`);
  await page.setViewportSize({ width: 375, height: 800 });
  const next = page.getByRole('link', { name: 'Go to next page' });
  await next.press('Enter');
  await expect(page).toHaveURL(/page=2/);
  await expect(page.getByRole('link', { name: '10.00 USD' })).toBeVisible();
  await expect(next).toBeFocused();
  await expect(next).toBeInViewport({ ratio: 1 });
  await photograph(page, 'paging-phone', 1100);
  await page.goto(`${site.app.url}/admin/plugins/pay-now/payments?page=9&pageSize=10`);
  await expect(page).toHaveURL(/page=2&/);
  await expect(page.getByRole('link', { name: '10.00 USD' })).toBeVisible();

  await page.setViewportSize({ width: 1360, height: 860 });
  await page.goto(`${site.app.url}/admin/settings/pay-now/shop`);
  await page.getByRole('textbox', { name: 'Colour' }).fill('#112233');
  const away = page.getByRole('link', { name: 'Credentials' });
  await away.press('Enter');
  await expect(page.getByRole('alertdialog')).toBeVisible();
  await page.keyboard.press('Escape');
  await expect(away).toBeFocused();
});
