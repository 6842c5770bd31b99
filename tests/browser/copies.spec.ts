import { button, expect, openAs, photograph, test, useSite } from '../support/browser';
import { LIVE } from '../support/site';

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
