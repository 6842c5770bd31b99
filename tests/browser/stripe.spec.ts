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
import { OPEN_SHOP, shopOf } from '../support/shop';
import { STRIPE } from '../support/site';

test.describe('with PayPal alone', () => {
  const site = useSite();

  test('an admin sets Stripe up, and pays with Pay Now', async ({ page }) => {
    await openAs(page, `${site.app.url}/admin/settings/pay-now/credentials`);
    const live = section(page, 'Stripe live').getByLabel('Secret key');
    await live.fill(STRIPE.secretKey);
    await button(page, 'Save').click();
    await expect(section(page, 'Stripe live').getByText('This is a Stripe test key')).toBeVisible();
    await live.fill('');

    const sandbox = section(page, 'Stripe sandbox');
    await sandbox.getByLabel('Secret key').fill(STRIPE.secretKey);
    await sandbox.getByRole('button', { name: 'Test connection' }).click();
    await expect(page.getByText('Stripe accepted these sandbox credentials.')).toBeVisible();
    await button(page, 'Save').click();
    await section(page, 'Stripe webhook')
      .getByRole('button', { name: 'Register for sandbox' })
      .click();
    await expect(page.getByText('Signing secret (Stripe sandbox) was changed')).toBeVisible();
    await photograph(page, 'credentials-stripe', 3000);

    await page.goto(`${site.app.url}/admin/settings/pay-now/pay`);
    await pick(page, 'Provider', 'Stripe');
    await photograph(page, 'pay-now-stripe');
    await button(page, 'Pay Now').click();
    await button(page, 'Pay').click();
    await expect(page.getByText('1.00 USD was paid.')).toBeVisible();
  });
});

test.describe('with Stripe set up', () => {
  const site = useSite({ stripe: true, webhooks: true, env: OPEN_SHOP });
  const shop = shopOf(site);

  test('a visitor pays a link by card, and an admin refunds it', async ({ page }) => {
    await shop.open();
    const { key } = await shop.sell({ name: 'Field guide' }, { amount: '9' });
    await page.goto(`${site.app.url}/api/pay-now/pay/${key}`);
    await expect(page.getByRole('button')).toHaveText(['Pay with PayPal', 'Pay by card']);
    await photograph(page, 'link-both');
    await button(page, 'Pay by card').click();
    await button(page, 'Decline the card').click();
    await expect(page.getByRole('alert')).toContainText('declined');
    await button(page, 'Pay').click();
    await expect(page).toHaveURL(/\/result\//);
    const payment = await site.read({ id: page.url().split('/').at(-1)! });
    expect(payment).toMatchObject({ provider: 'stripe', state: 'completed' });

    await openAs(page, `${site.app.url}/admin/plugins/pay-now/payments/${payment.id}`);
    await button(page, 'Refund').click();
    await button(page, 'Refund 9.00 USD').click();
    await site.reaches(payment, 'refunded');
    await expect(page.getByRole('dialog')).toBeHidden();
    await photograph(page, 'payment-stripe', 1400);
    expect(site.taken(payment)[0].refunds).toMatchObject([{ minor: 900 }]);
  });

  test('an admin drops one refund that is in doubt, and sends another', async ({ page }) => {
    const payment = await site.pay({ provider: 'stripe' });
    site.simulator.addFault({ on: 'POST /v1/refunds', status: 500, stored: true, times: 9 });
    for (const amount of ['4', '1'])
      await site.admin.post(`/payments/${payment.id}/refunds`, { amount });
    site.simulator.clearFaults();
    site.simulator.refund({ orderId: payment.providerOrderId, amount: '4.00' });
    await site.sync(payment);

    await openAs(page, `${site.app.url}/admin/plugins/pay-now/payments/${payment.id}`);
    await expect(page.getByText('A refund of 1.00 USD is in doubt')).toBeVisible();
    await photograph(page, 'payment-in-doubt', 1700);
    await button(page, 'Drop it').first().click();
    await button(page, 'Drop the request for 4.00 USD').click();
    await expect(page.getByText('The request for 4.00 USD was dropped')).toBeVisible();
    await button(page, 'Send it now').click();
    await button(page, 'Send the request for 1.00 USD').click();
    await expect(page.getByText('The request for 1.00 USD was sent again')).toBeVisible();
    await expect(button(page, 'Send it now')).toBeHidden();
    expect(site.taken(payment)[0].refunds).toMatchObject([{ minor: 400 }, { minor: 100 }]);
  });
});
