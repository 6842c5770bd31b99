import { SANDBOX, startSite } from '../support/site';
import { useSite } from '../support/use-site';
import { eventually } from '../support/wait';

const site = useSite({ webhooks: true });
const register = () => site.admin.post('/settings/webhook');

test('registering stores the id, and doing it again makes no second webhook', async () => {
  expect((await register()).data).toEqual({ webhookId: site.webhookId, created: false });
  const { data } = await site.admin.get('/settings');
  expect(site.simulator.webhooks()).toMatchObject([
    { id: data.paypal.sandbox.webhookId, url: data.webhookAddresses.paypal.url },
  ]);
  expect(data.history[0].changes).toMatchObject([{ setting: 'paypal.sandbox.webhookId' }]);
});

test('missing event types are added, and those added by hand stay', async () => {
  const [webhook] = site.simulator.webhooks();
  const wanted = webhook.types;
  webhook.types = ['CATALOG.PRODUCT.CREATED'];
  await register();
  expect(webhook.types).toEqual(['CATALOG.PRODUCT.CREATED', ...wanted]);
});

test("staging, with production's app and saved id, gets its own webhook and ignores its events", async () => {
  const staging = await startSite({ env: site.simulator.env });
  try {
    await staging.admin.put('/settings', { paypal: { sandbox: { webhookId: site.webhookId } } });
    site.simulator.addFault({ on: 'POST /v1/notifications/webhooks', after: true, drop: true });
    const { data } = await staging.admin.post('/settings/webhook');
    expect(site.simulator.webhooks().map(({ id, url }) => [id, new URL(url).origin])).toEqual([
      [site.webhookId, site.app.url],
      [data.webhookId, staging.app.url],
    ]);

    await site.pay();
    await eventually(async () => {
      const ignored = await staging.admin.get('/webhooks?state=ignored');
      expect(ignored.data).toMatchObject([{ outcome: 'other_site' }, { outcome: 'other_site' }]);
    });
    expect((await staging.admin.get('/payments')).data).toEqual([]);
  } finally {
    await staging.stop();
  }
});

test('an id that is set outside the admin is not replaced, and the right one is named', async () => {
  await site.app.restart({ PAYPAL_WEBHOOK_ID: 'OLD' });
  expect((await register()).error.message).toMatch(`${site.webhookId}. Set PAYPAL_WEBHOOK_ID`);
});

test("PayPal's limit of ten webhooks is explained", async () => {
  await site.app.restart({ PAYPAL_WEBHOOK_ID: undefined, API_PREFIX: '/moved' });
  for (let n = site.simulator.webhooks().length; n < 10; n++) {
    site.simulator.addWebhook({ account: SANDBOX.clientId, url: `${site.simulator.url}/${n}` });
  }
  expect((await register()).error.message).toContain('Delete one');
});

test('an address that PayPal could not reach is refused with the reason', async () => {
  await site.app.restart({ PAYPAL_BASE_URL: undefined });
  expect((await site.admin.get('/settings')).data.webhookAddresses.paypal.problem).toBe(
    'notPublic',
  );
  expect((await register()).error.message).toMatch(/cannot be reached.*config\/server/);
});
