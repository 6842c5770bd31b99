import { PERMISSIONS } from '../../contracts/permissions';
import { client } from '../support/http';
import { useSite } from '../support/use-site';

const ROUTES = {
  'GET /settings': 'credentials.manage',
  'PUT /settings': 'credentials.manage',
  'POST /settings/test': 'credentials.manage',
  'GET /status': 'payments.create',
  'POST /payments': 'payments.create',
  'GET /payments/:id/result': 'payments.create',
  'GET /payments': 'payments.read',
  'GET /payments/:id': 'payments.read',
  'POST /payments/:id/sync': 'payments.sync',
  'POST /settings/webhook': 'credentials.manage',
  'GET /webhooks': 'webhooks.read',
  'GET /webhooks/:id': 'webhooks.read',
  'POST /webhooks/:id/replay': 'webhooks.replay',
  'GET /deliveries': 'deliveries.read',
  'POST /deliveries/:id/retry': 'deliveries.retry',
  'POST /payments/:id/receipt': 'receipts.send',
  'GET /products/:id/links': 'reading products in the Content Manager',
  'GET /entries/:type': 'reading that type in the Content Manager',
  'GET /entries/:type/:id': 'reading that type in the Content Manager',
  'GET /health': 'health.read',
  'POST /health/clear-caches': 'health.clear',
  'POST /site/confirm': 'site.confirm',
  'POST /payments/:id/refunds': 'payments.refund',
  'POST /payments/:id/requests/:requestId/send': 'payments.refund',
  'POST /payments/:id/requests/:requestId/drop': 'payments.refund',
  'POST /payments/:id/capture': 'payments.capture',
  'POST /payments/:id/void': 'payments.void',
  'POST /payments/:id/reauthorize': 'payments.reauthorize',
  'POST /payments/:id/accept': 'payments.review',
  'POST /payments/:id/dismiss': 'payments.review',
  'POST /payments/:id/erase': 'payments.erase',
  'GET /exports/payments': 'payments.export',
  'GET /exports/refunds': 'payments.export',
  'GET /exports/tax': 'payments.export',
  'GET /discounts/:id/uses': 'reading codes in the Content Manager',
  'GET /invoices': 'invoices.read',
  'GET /invoices/:id': 'invoices.read',
  'POST /invoices/refresh': 'invoices.read',
  'POST /invoices': 'invoices.create',
  'POST /invoices/:id/sync': 'payments.sync',
  'POST /invoices/:id/send': 'invoices.send',
  'POST /invoices/:id/remind': 'invoices.remind',
  'POST /invoices/:id/cancel': 'invoices.cancel',
  'GET /overview': 'overview.read',
  'GET /disputes': 'disputes.read',
  'POST /audits': 'audits.run',
  'GET /audits/:id': 'audits.run',
  'POST /imports': 'audits.import',
  'GET /subscriptions': 'subscriptions.read',
  'GET /subscriptions/:id': 'subscriptions.read',
  'POST /subscriptions/:id/sync': 'payments.sync',
  'POST /subscriptions/:id/suspend': 'subscriptions.suspend',
  'POST /subscriptions/:id/resume': 'subscriptions.resume',
  'POST /subscriptions/:id/cancel': 'subscriptions.cancel',
  'GET /plans': 'plans.manage',
  'POST /plans': 'plans.manage',
  'GET /plans/provider': 'plans.manage',
  'POST /plans/provider/refresh': 'plans.manage',
  'POST /plans/import': 'plans.manage',
  'POST /settings/warnings': 'credentials.manage',
  'POST /subscribers/find': 'subscriptions.import',
  'POST /subscribers/import': 'subscriptions.import',
  'GET /customers': 'customers.read',
  'GET /customer': 'customers.read',
  'POST /customer/erase': 'payments.erase',
  'GET /access': 'access.read',
  'GET /members/:id': 'access.read',
  'GET /access/products': 'access.manage',
  'POST /access': 'access.manage',
  'POST /access/end': 'access.manage',
  'POST /deliveries/:id/drop': 'deliveries.retry',
  'GET /unreachable': 'health.read',
  'POST /unreachable/:id/close': 'records.close',
};

const editorActions = (strapi: any) =>
  strapi.db
    .query('admin::permission')
    .findMany({
      where: { role: { code: 'strapi-editor' }, action: { $startsWith: 'plugin::pay-now' } },
    })
    .then((rows: any[]) => rows.map(({ action }) => action));

describe('by default', () => {
  const site = useSite({ newDatabase: true, busy: true });

  async function statuses(caller: ReturnType<typeof client>, id = 'unknown') {
    const found: Record<string, number> = {};
    for (const route of Object.keys(ROUTES)) {
      const [method, path] = route.replace(':id', id).split(' ');
      const answer = await caller.send(method, path, method === 'GET' ? undefined : {});
      expect(answer.text).not.toContain('S3CRET');
      found[route] = answer.status;
    }
    return found;
  }

  test('the table above has every admin route', async () => {
    const routes = await site.app.run((strapi) =>
      strapi.plugin('pay-now').routes.admin.routes.map((r: any) => `${r.method} ${r.path}`),
    );
    expect(routes.sort()).toEqual(Object.keys(ROUTES).sort());
  });

  test('a visitor, a site user and an API token are refused everywhere', async () => {
    const payment = await site.pay();
    const user = await site.visitor.post('/api/auth/local/register', {
      username: 'member',
      email: 'member@example.com',
      password: 'Member-password-1',
    });
    const apiToken = await client(site.app.url, site.admin.token).post('/admin/api-tokens', {
      name: 'all',
      type: 'full-access',
      lifespan: null,
    });
    const tokens = [JSON.parse(user.text).jwt, apiToken.data.accessKey];
    expect(tokens).toEqual([expect.any(String), expect.any(String)]);

    for (const token of [undefined, ...tokens]) {
      const found = await statuses(client(`${site.app.url}/pay-now`, token), payment.id);
      expect(new Set(Object.values(found))).toEqual(new Set([401]));
    }
  });

  test.each([null, ...Object.keys(PERMISSIONS)])(
    'an admin with only %s gets only its routes',
    async (held) => {
      const found = await statuses(await site.login(held ? [held] : []));
      const allowed = Object.keys(found).filter((route) => found[route] !== 403);
      expect(allowed).toEqual(
        Object.keys(ROUTES).filter((route) => (ROUTES as any)[route] === held),
      );
      expect(Object.values(found)).not.toContain(401);
    },
  );

  test('someone who may only pay sees the result of their own payment, without the payer', async () => {
    const payer = await site.login(['payments.create']);
    const own = (await payer.post('/payments', { amount: '1', currency: 'USD' })).data;
    await site.comeBack(own);

    const result = await payer.get(`/payments/${own.id}/result`);

    expect(result.data.state).toBe('completed');
    expect(result.text).not.toContain('buyer@example.com');
    expect((await payer.get(`/payments/${(await site.pay()).id}/result`)).status).toBe(404);
  });

  test('the Editor role gets the credentials permission once, and taking it away lasts', async () => {
    await site.app.restart();
    expect(await site.app.run(editorActions)).toEqual(['plugin::pay-now.credentials.manage']);

    await site.app.run(async (strapi) => {
      const roles = strapi.service('admin::role');
      await roles.assignPermissions((await roles.findOne({ code: 'strapi-editor' })).id, []);
    });
    await site.app.restart();
    expect(await site.app.run(editorActions)).toEqual([]);
  });
});

describe('with the grant turned off', () => {
  const site = useSite({ newDatabase: true, config: { grantEditorCredentials: false } });

  test('the Editor role gets nothing', async () => {
    expect(await site.app.run(editorActions)).toEqual([]);
  });
});

describe('installed in an app that already has roles', () => {
  const site = useSite({ newDatabase: true, bare: true, env: { PAY_NOW_ENABLED: 'false' } });

  test('the Editor role gets the permission on the first start', async () => {
    await site.app.restart({ PAY_NOW_ENABLED: 'true' });
    expect(await site.app.run(editorActions)).toEqual(['plugin::pay-now.credentials.manage']);
  });
});
