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
import { shopOf } from '../support/shop';
import { OTHER } from '../support/site';
import { subscribersOf } from '../support/subscribers';

const site = useSite({ env: { PAY_NOW_SWEEP_SECONDS: '1', PAY_NOW_RECONCILE_SECONDS: '1' } });
const shop = shopOf(site);
const { subscribe, read, atPayPal } = subscribersOf(site);
const at = (path: string) => `${site.app.url}/admin/plugins/pay-now/${path}`;
const confirm = (page: Page, name: string) =>
  page.getByRole('dialog').getByRole('button', { name, exact: true }).click();

async function subscriber() {
  await shop.open();
  return subscribe((await shop.sell({ name: 'Gold', tier: 'gold' }, { interval: 'month' })).key);
}

test('an admin gives, extends and ends access', async ({ page }) => {
  const { userEmail } = await read(await subscriber());
  await shop.sell({ name: 'Course' });
  await openAs(page, at('access'));
  await button(page, 'Give access').click();
  await page.getByRole('dialog').getByLabel('User').fill('nobody@example.com');
  await pick(page, 'Product', 'Course');
  await page.getByLabel('Reason').fill('Paid by bank transfer');
  await confirm(page, 'Give access');
  await expect(page.getByText('No user has this e-mail address')).toBeVisible();
  await photograph(page, 'access-give');
  await page.getByRole('dialog').getByLabel('User').fill(userEmail);
  await confirm(page, 'Give access');
  await expect(page.getByRole('row', { name: 'Given by hand' })).toContainText('1 month');
  await photograph(page, 'access');

  await page.getByRole('link', { name: userEmail }).first().click();
  const held = (product: string) => section(page, 'Access now').getByRole('row', { name: product });
  await held('course').getByRole('button', { name: 'Extend access' }).click();
  await page.getByLabel('Length').fill('10');
  await pick(page, 'Unit', 'Days');
  await page.getByLabel('Reason').fill('For the outage');
  await confirm(page, 'Extend access');
  await expect(
    section(page, 'Paid time').getByRole('row', { name: 'For the outage' }),
  ).toContainText('10 days');
  await photograph(page, 'member');

  await held('gold').getByRole('button', { name: 'End access', exact: true }).click();
  await page.getByLabel('Reason').fill('Shared the password');
  await confirm(page, 'End access');
  await expect(held('gold')).toHaveCount(0);
});

test('other credentials are warned of, and what they do not reach is closed under Health', async ({
  page,
}) => {
  const subscription = await subscriber();
  await site.pay({ intent: 'authorize' });
  await openAs(page, `${site.app.url}/admin/settings/pay-now/credentials`);
  await section(page, 'PayPal sandbox').getByLabel('Client ID').fill(OTHER.clientId);
  await section(page, 'PayPal sandbox').getByLabel('Secret').fill(OTHER.clientSecret);
  await button(page, 'Save').click();
  await expect(page.getByText('do not find the 2 open subscriptions')).toBeVisible();
  await photograph(page, 'credentials-warning');
  await button(page, 'Confirm').click();
  await expect.poll(async () => (await site.admin.get('/unreachable')).data.length).toBe(2);

  await page.goto(at(`subscriptions/${subscription.id}`));
  await expect(page.getByText('do not find this subscription')).toBeVisible();
  await photograph(page, 'subscription-unreachable');
  await page.goto(at('health'));
  const listed = section(page, 'Records out of reach');
  await expect(listed.getByRole('row')).toHaveCount(3);
  await photograph(page, 'unreachable', 1200);
  await listed.getByRole('row', { name: 'Subscription' }).getByRole('button').click();
  await page.getByLabel('Reason').fill('Cancelled in the old account');
  await confirm(page, 'Close here');
  await expect(listed.getByRole('row')).toHaveCount(2);
  await page.goto(at(`subscriptions/${subscription.id}`));
  await expect(section(page, 'Timeline')).toContainText('Cancelled in the old account');
});

test('without Transaction Search, Health says so, and a refund is added by its id', async ({
  page,
}) => {
  site.simulator.configurePayPal({ transactionSearch: false });
  const subscription = await subscriber();
  const refundId = site.simulator.refund({
    orderId: atPayPal(subscription).charges[0].id,
    amount: '4.00',
  });
  await site.sync((await read(subscription)).payments[0]);
  await openAs(page, at('health'));
  await expect(page.getByText('Turn on Transaction Search')).toBeVisible();
  await photograph(page, 'health-sweep', 1200);
  await page.getByRole('link', { name: 'a refund of an unknown amount' }).click();
  await expect(page.getByText('does not say how much').first()).toBeVisible();
  await photograph(page, 'payment-unlisted');
  await button(page, 'Add the refund').click();
  await page.getByLabel('transaction ID').fill(` ${refundId} `);
  await confirm(page, 'Add the refund');
  await expect(section(page, 'Refunds')).toContainText('4.00 USD');
});

test('a delivery for a handler that is gone is dropped', async ({ page }) => {
  await site.app.run((strapi) => {
    const remove = strapi
      .plugin('pay-now')
      .service('events')
      .on('payment.completed', 'old-name', () => {
        remove();
        throw new Error('Not now.');
      });
  });
  await site.pay();
  await openAs(page, at('deliveries'));
  const row = page.getByRole('row', { name: 'old-name' });
  await expect(row).toContainText('No handler of this name');
  await photograph(page, 'deliveries-orphaned');
  await row.getByRole('button', { name: 'Drop' }).click();
  await confirm(page, 'Drop');
  await expect(row).toContainText('Dropped');
});
