import { OPEN_SHOP } from '../tests/support/shop';
import { startSite, type Site, type SiteOptions } from '../tests/support/site';
import { sleep } from '../tests/support/wait';

/** Runs inside Strapi, and adds the routes that the plugin is compared with. */
function addBaselines(strapi: any) {
  const paypal = require('axios').create({ baseURL: process.env.PAYPAL_BASE_URL, proxy: false });
  const orders = () => strapi.documents('api::order.order');

  async function withToken() {
    const auth = { username: 'sandbox-client', password: 'sandbox-S3CRET-7f3a' };
    const { data } = await paypal.post('/v1/oauth2/token', 'grant_type=client_credentials', {
      auth,
    });
    return { headers: { Authorization: `Bearer ${data.access_token}` } };
  }

  const routes: Record<string, (ctx: any) => Promise<unknown>> = {
    'GET /nothing': async () => ({}),
    'GET /members': async () => strapi.controller('api::members.members').read(),
    'POST /document': (ctx) =>
      orders()
        .create({
          data: { summary: JSON.stringify(ctx.request.body), payment: ctx.request.body.id },
        })
        .then(() => ({})),
    'POST /insert': (ctx) =>
      strapi.db
        .getConnection('orders')
        .insert({ summary: JSON.stringify(ctx.request.body), payment: ctx.request.body.id })
        .then(() => ({})),

    // The flow that tutorials teach.
    async 'POST /create'() {
      const body = {
        intent: 'CAPTURE',
        purchase_units: [{ amount: { currency_code: 'USD', value: '10.00' } }],
        application_context: {
          return_url: `${strapi.config.get('server.absoluteUrl')}/api/bench/return`,
        },
      };
      const { data } = await paypal.post('/v2/checkout/orders', body, await withToken());
      const { documentId } = await orders().create({
        data: { payment: data.id, total: '10.00 USD', summary: 'created' },
      });
      return { data: { id: documentId, providerOrderId: data.id } };
    },
    async 'GET /return'({ query }) {
      const { data } = await paypal.post(
        `/v2/checkout/orders/${query.token}/capture`,
        {},
        await withToken(),
      );
      await orders().update({ documentId: query.id, data: { summary: data.status } });
      return {};
    },
  };

  for (const [name, handle] of Object.entries(routes)) {
    const [method, path] = name.split(' ');
    // Like the routes that they are compared with, these need a role's permission.
    const auth = ['/create', '/members'].includes(path) && { scope: ['api::members.members.read'] };
    const handler = async (ctx: any) => void (ctx.body = await handle(ctx));
    strapi.server.routes({
      type: 'content-api',
      routes: [{ method, path: `/bench${path}`, handler, config: { auth }, info: {} }],
    });
  }
}

/** A site as in production: the default intervals, and no log line for each request. */
export const startBenchSite = (
  database: string,
  { env, ...options }: SiteOptions = {},
): Promise<Site> =>
  startSite({
    database,
    plain: true,
    setup: addBaselines,
    env: {
      ...OPEN_SHOP,
      NODE_ENV: 'production',
      LOG_LEVEL: 'error',
      PAY_NOW_RECONCILE_SECONDS: '60',
      ...env,
    },
    ...options,
  });

export const countIn = (site: Site, table: string, where: object = {}): Promise<number> =>
  site.app.run(
    async (strapi, input) =>
      Number(
        (await strapi.db.getConnection(input.table).where(input.where).count({ n: '*' }))[0].n,
      ),
    { table, where },
  );

/** Waits until the background work on a table's rows has ended. */
export async function drained(site: Site, table: string): Promise<void> {
  while (await countIn(site, table, { state: 'waiting' })) await sleep(25);
}
