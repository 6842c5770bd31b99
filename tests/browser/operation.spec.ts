import { button, expect, openAs, photograph, section, test, useSite } from '../support/browser';
import { eventBody } from '../support/events';

function setup(strapi: any) {
  const tellWarehouse = () => {
    if (!(globalThis as any).mended) throw new Error('The warehouse answered <b>503</b>.');
  };
  const events = strapi.plugin('pay-now').service('events');
  events.on('payment.completed', 'tell-warehouse', tellWarehouse, { transactional: false });
}

const site = useSite({ webhooks: true, setup, env: { PAY_NOW_MAX_TRIES: '1' } });

test('an admin registers the webhook from the Credentials page', async ({ page }) => {
  await site.admin.put('/settings', { paypal: { sandbox: { webhookId: null } } });
  await openAs(page, `${site.app.url}/admin/settings/pay-now/credentials`);
  const webhook = section(page, 'PayPal webhook');
  await expect(webhook.getByRole('textbox').first()).toHaveValue(/pay-now\/paypal\/webhook$/);
  await expect(webhook.getByRole('button', { name: 'Register for live' })).toBeDisabled();
  await webhook.getByRole('button', { name: 'Register for sandbox' }).click();
  await expect(webhook.getByLabel('Webhook ID (Sandbox)')).toHaveValue(site.webhookId);
  await photograph(page, 'credentials-webhook');
});

test('webhooks are listed with their outcome and body, and can be replayed', async ({ page }) => {
  await openAs(page, `${site.app.url}/admin/plugins/pay-now/webhooks`);
  await expect(page.getByText('No webhook has arrived yet')).toBeVisible();
  await site.deliver(eventBody());
  const payment = await site.start();
  site.choose(payment);
  await expect(page.getByText('Already known')).toBeVisible();
  await photograph(page, 'webhooks');

  await page.getByRole('link', { name: 'PAYMENT.CAPTURE.COMPLETED' }).click();
  await expect(section(page, 'Body')).toContainText(payment.providerOrderId);
  await button(page, 'Replay').click();
  await expect(section(page, 'PayPal')).toContainText('Checked with the provider');
  await photograph(page, 'webhook');
});

test('a failed delivery shows its error as text, and Retry delivers it', async ({ page }) => {
  await site.pay();
  await site.idle();
  await openAs(page, `${site.app.url}/admin/plugins/pay-now/payments`);
  await page.getByRole('link', { name: 'Event deliveries' }).click();
  await expect(page.getByText('The warehouse answered <b>503</b>.')).toBeVisible();
  await photograph(page, 'deliveries');
  await site.app.run(() => void ((globalThis as any).mended = true));
  await button(page, 'Retry').click();
  await expect(page.getByRole('row', { name: /tell-warehouse.*Delivered/ })).toBeVisible();
});
