import { randomUUID } from 'node:crypto';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';

import { newSecrets } from '../../demo/launch/secrets';
import { startSimulator, type Choice, type SimulatorOptions } from '../../simulator';
import { createDatabase } from './database';
import { client, request } from './http';
import { Instance, type Env } from './instance';
import { assembleLivedIn, LIVED_IN_ENV, type Content } from './lived-in';
import { signingKey } from './signing-key';
import { takenAt } from './taken';
import { copyTemplate } from './template';
import { eventually, freePort } from './wait';

export const SANDBOX = { clientId: 'sandbox-client', clientSecret: 'sandbox-S3CRET-7f3a' };
export const LIVE = { clientId: 'live-client', clientSecret: 'live-S3CRET-91bc' };
/** A second merchant account at PayPal. */
export const OTHER = { clientId: 'other-client', clientSecret: 'other-S3CRET-5e08' };
export const STRIPE = {
  publishableKey: 'pk_test_shop',
  secretKey: 'sk_test_S3CRET4d2e',
  otherKey: 'sk_test_S3CRET77aa',
};
export const PASSWORD = 'Test-password-1';
/** `PASSWORD` at bcrypt's lowest cost, which a login then pays too. */
const PASSWORD_HASH = '$2a$04$UllF5/wTi7lsEZ8eGdRfl.HTbkRM64ub.9cS1JgOMZo05fhJxS76q';

export interface SiteOptions {
  env?: Env;
  /** The plugin's entry in config/plugins. */
  config?: object;
  /** Runs inside Strapi after every start, like an app's own bootstrap. */
  setup?: (strapi: any) => unknown;
  simulator?: SimulatorOptions;
  database?: string;
  adminEmail?: string;
  /** Leave the credentials unsaved. */
  bare?: boolean;
  /** Set up Stripe too. */
  stripe?: boolean;
  /** Trust the simulator's root and register the webhook. */
  webhooks?: boolean;
  /** Run tests/lived-in, with GraphQL and content types of its own, in place of the demo. */
  livedIn?: boolean;
  /** With `livedIn`, the content types and components that it has in place of its own. */
  content?: Content;
  /** Begin with no tables, for a test of the first start. On a database server, every site does. */
  newDatabase?: boolean;
  /** Run as a deployed site does: a new database, no cache of modules, and SQLite's fsync. */
  plain?: boolean;
  /** It will serve thousands of requests, which repays V8's optimiser. */
  busy?: boolean;
}

function createAdminUser(strapi: any, { email, hash, role, permissions }: any) {
  const roles = strapi.service('admin::role');
  const found = role
    ? roles.findOne({ code: role })
    : roles.create({ name: email }).then(async (made: any) => {
        const actions = permissions.map((name: string) => ({ action: `plugin::pay-now.${name}` }));
        if (actions.length) await roles.addPermissions(made.id, actions);
        return made;
      });
  return found.then(({ id }: any) =>
    strapi
      .service('admin::user')
      .create({ email, firstname: email.split('@')[0], isActive: true, roles: [id] })
      .then((user: any) =>
        strapi.db.getConnection('admin_users').where({ id: user.id }).update({ password: hash }),
      ),
  );
}

/** A real Strapi with a database of its own, an admin, and the offline providers. */
export async function startSite(options: SiteOptions = {}) {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'pay-now-'));
  const database = await createDatabase(folder, options.database);
  const accounts = Object.fromEntries(
    [SANDBOX, LIVE, OTHER].map((a) => [a.clientId, a.clientSecret]),
  );
  const simulator = await startSimulator({
    accounts,
    stripeKeys: [STRIPE.secretKey, STRIPE.otherKey],
    signingKey: signingKey(),
    ...options.simulator,
  });
  const port = await freePort();
  const usualEnv = {
    ...newSecrets(),
    ...database.env,
    NODE_ENV: 'test',
    PORT: String(port),
    SERVE_ADMIN: 'false',
    LIMIT_LOGINS: 'false',
    LOG_LEVEL: 'silly',
    MAILBOX: path.join(folder, 'mailbox'),
    STRAPI_TELEMETRY_DISABLED: 'true',
    // Nothing happens in the background unless a test asks for it.
    PAY_NOW_RECONCILE_SECONDS: '3600',
    TEST_QUICK: options.plain ? undefined : 'true',
    ...(options.livedIn && LIVED_IN_ENV),
  };
  const env: Env = {
    ...usualEnv,
    ...simulator.env,
    ...(!options.webhooks && { PAYPAL_WEBHOOK_CA_FILE: undefined }),
    PAY_NOW_CONFIG: JSON.stringify(options.config ?? {}),
    TEST_BUSY: options.busy ? 'true' : undefined,
    TEST_SETUP: options.setup?.toString(),
    ...options.env,
  };
  const appFolder = options.livedIn ? assembleLivedIn(folder, options.content) : undefined;
  const app = new Instance(env, appFolder);
  const instances = [app];

  async function stop() {
    await Promise.all(instances.map((instance) => instance.stop('SIGKILL')));
    await simulator.close();
    await database.drop();
    fs.rmSync(folder, { recursive: true, force: true });
  }

  /** Makes an admin user with a built-in role, or with just these permissions, and logs in. */
  async function login(access: string | string[], email = `${randomUUID()}@example.com`) {
    const rights = Array.isArray(access) ? { permissions: access } : { role: access };
    await app.run(createAdminUser, { email, hash: PASSWORD_HASH, ...rights });
    const answer = await client(app.url).post('/admin/login', { email, password: PASSWORD });
    return client(`${app.url}/pay-now`, answer.data.token);
  }

  try {
    const file = env.DATABASE_FILENAME;
    if (
      env.DATABASE_CLIENT === 'sqlite' &&
      !options.newDatabase &&
      !options.plain &&
      !options.env?.DATABASE_FILENAME
    ) {
      await copyTemplate(file!, usualEnv, appFolder, options.content);
      if (!appFolder) env.TEST_LIKE_TEMPLATE = 'true';
    }
    await app.start();
  } catch (error) {
    await stop();
    throw error;
  }
  const admin = await login('strapi-super-admin', options.adminEmail ?? 'admin@example.com');
  if (!options.bare) await admin.put('/settings', { paypal: { sandbox: SANDBOX } });
  const webhookId = options.webhooks && (await admin.post('/settings/webhook')).data.webhookId;
  if (options.stripe) {
    await admin.put('/settings', { stripe: { sandbox: { secretKey: STRIPE.secretKey } } });
    if (options.webhooks) await admin.post('/settings/webhook', { provider: 'stripe' });
  }

  async function start(body: object = {}) {
    const answer = await admin.post('/payments', { amount: '10.00', currency: 'USD', ...body });
    if (answer.status !== 201) throw new Error(`No payment: ${answer.text}`);
    return answer.data;
  }
  const read = async (payment: { id: string }) => (await admin.get(`/payments/${payment.id}`)).data;

  /** The buyer chooses at PayPal. Gives the address that they are sent back to. */
  const choose = (payment: any, choice: Choice = 'approve', more = {}) =>
    simulator.decide({ orderId: payment.providerOrderId, choice, ...more })!;

  return {
    app,
    admin,
    simulator,
    folder,
    visitor: client(app.url),
    webhookId: webhookId as string,
    login,
    start,
    read,
    choose,
    stop,

    /** The buyer chooses at PayPal and comes back. */
    comeBack: (payment: any, choice?: Choice, more = {}) => request(choose(payment, choice, more)),

    async pay(body: object = {}, choice?: Choice, more = {}) {
      const payment = await start(body);
      await request(choose(payment, choice, more));
      return read(payment);
    },

    sync: (payment: { id: string }) => admin.post(`/payments/${payment.id}/sync`),

    /** PayPal's own record of the money that it took for a payment. */
    captures: (payment: any) =>
      simulator
        .orders()
        .filter((order) => order.unit.custom_id === payment.id)
        .flatMap((order) => order.captures),

    /** What either provider has taken for a payment. */
    taken: (payment: { id: string }) =>
      takenAt(simulator).filter(({ paymentId }) => paymentId === payment.id),

    /** The API calls since the last `clearCalls`, as `METHOD /path` with `:id` for ids. */
    calls: () =>
      simulator
        .calls()
        .map(({ method, path }) => `${method} ${path.replace(/[A-Z0-9-]{17,}/, ':id')}`),

    /** Writes to a record's row, to stand in for time passing. */
    edit: (table: string, id: string, data: object) =>
      app.run(
        async (strapi, input: any) => {
          const rows = strapi.db.query(`plugin::pay-now.${input.table}`);
          const record = { documentId: input.id };
          // A check that is under way would write back what it has read.
          const isFollowed = ['payment', 'subscription', 'invoice'].includes(input.table);
          const where = isFollowed ? { ...record, leaseToken: null } : record;
          for (let tries = 0; tries < 100; tries++) {
            if ((await rows.updateMany({ where, data: input.data })).count) return;
            await new Promise((resume) => setTimeout(resume, 20));
          }
          await rows.updateMany({ where: record, data: input.data });
        },
        { table, id, data },
      ),

    /** Posts a webhook, signed by the simulator unless other headers are given. */
    deliver: (body: string, headers: object = simulator.sign({ webhookId, body }), to = app) =>
      request(`${to.url}/api/pay-now/paypal/webhook`, {
        method: 'POST',
        body,
        headers: { 'Content-Type': 'application/json', ...headers },
      }),

    /** Waits until the inbox and the outbox have nothing left to try. */
    idle: () =>
      eventually(async () => {
        for (const list of ['webhooks', 'deliveries']) {
          const { data } = await admin.get(`/${list}?state=waiting`);
          if (data.length) throw new Error(`Still waiting: ${JSON.stringify(data)}`);
        }
      }),

    reaches: (payment: { id: string }, state: string) =>
      eventually(async () => {
        const latest = await read(payment);
        if (latest.state !== state) throw new Error(`${latest.state}, and not ${state}`);
        return latest;
      }),

    /** What the demo's handler has made of a payment. */
    orders: (payment: { id: string }): Promise<any[]> =>
      app.run(
        (strapi, id) => strapi.db.query('api::order.order').findMany({ where: { payment: id } }),
        payment.id,
      ),

    /** Another process on the same database, behind the same public address. */
    async addInstance(env: Env = {}) {
      const PORT = String(await freePort());
      const instance = new Instance({ PUBLIC_URL: app.url, ...app.env, PORT, ...env }, app.folder);
      instances.push(instance);
      return instance.start();
    },
  };
}

export type Site = Awaited<ReturnType<typeof startSite>>;

export const TOKEN = 'POST /v1/oauth2/token';
export const CREATE = 'POST /v2/checkout/orders';
export const LOOK = 'GET /v2/checkout/orders/:id';
export const CAPTURE = 'POST /v2/checkout/orders/:id/capture';
