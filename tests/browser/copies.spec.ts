import { button, expect, openAs, photograph, section, test, useSite } from '../support/browser';
import { shopOf } from '../support/shop';
import { LIVE } from '../support/site';
import { subscribersOf } from '../support/subscribers';

const site = useSite({ env: { PUBLIC_URL: 'https://shop.example' } });

test('at another address the overview leads to Health, where the move is confirmed', async ({
  page,
}) => {
  await site.admin.put('/settings', { environment: 'live', paypal: { live: LIVE } });
  await site.start();
  await site.app.restart({ PUBLIC_URL: '' });

  await openAs(page, `${site.app.url}/admin/plugins/pay-now/overview`);
  await page
    .getByRole('link', { name: 'Live records from another address are left alone' })
    .click();
  const notice = page.getByText('took live money at https://shop.example');
  await expect(notice).toBeVisible();
  await photograph(page, 'other-address');
  await button(page, 'The site has moved').click();
  await photograph(page, 'other-address-confirm');
  await button(page, 'Take the records over').click();

  await expect(notice).toHaveCount(0);
});

test('Health names a paying user who has vanished, and leads to their subscription', async ({
  page,
}) => {
  const shop = shopOf(site);
  await site.app.restart({ PUBLIC_URL: '' });
  await shop.open();
  await subscribersOf(site).subscribe((await shop.sell({}, { interval: 'month' })).key);
  await site.app.run((strapi) => strapi.db.getConnection('up_users').delete());

  await openAs(page, `${site.app.url}/admin/plugins/pay-now/health`);
  const vanished = section(page, 'Paying users who have vanished');
  await expect(vanished).toContainText('@example.com');
  await photograph(page, 'vanished-users', 1200);
  await vanished.getByRole('link', { name: 'A subscription' }).click();
  await expect(button(page, 'Suspend')).toBeVisible();
});
