import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';

import knex from 'knex';

import { startSimulator } from '../../simulator';
import { expect, test } from '../support/browser';
import { createDatabase } from '../support/database';
import { client, request } from '../support/http';
import type { Env } from '../support/instance';
import { LIVED_IN_ENV } from '../support/lived-in';
import { apiToken, liveThroughStaging, type Place } from '../support/lived-in-story';
import { SANDBOX } from '../support/site';
import { freePort } from '../support/wait';
import { ADMIN, freshApp, provide, type App, type Setting } from './fresh-app';

// On PostgreSQL, where one refused link would end the whole import.
const common = { from: 'tarball', manager: 'npm', database: 'postgres' } as const;
const SETTINGS: Setting[] = [
  { ...common, strapi: '5.30.0', node: 20, graphql: '5.30.0' },
  { ...common, strapi: '5.61.0', node: 22, graphql: '5.54.0' },
];

type Simulator = Awaited<ReturnType<typeof startSimulator>>;

async function open(app: App, simulator: Simulator, database: Env): Promise<Place> {
  const PORT = String(await freePort());
  const { PAYPAL_BASE_URL } = simulator.env;
  const env = { ...LIVED_IN_ENV, PAYPAL_BASE_URL, PORT, SERVE_ADMIN: 'false', ...database };
  const server = app.launch('npx strapi start', env);
  await server.prints('Strapi started');
  const url = `http://127.0.0.1:${PORT}`;
  const admin = client(url, (await client(url).post('/admin/register-admin', ADMIN)).data.token);
  await admin.put('/pay-now/settings', { paypal: { sandbox: SANDBOX } });
  return {
    url,
    admin,
    log: () => server.output,
    strapi: (args, more) => app.run(`npx strapi ${args.join(' ')}`, { ...env, ...more }),
    sql(statement) {
      const connection = { host: '127.0.0.1', user: 'root', database: database.DATABASE_NAME };
      const db = knex({ client: 'pg', connection });
      return db
        .raw(statement)
        .then(({ rows }) => rows)
        .finally(() => db.destroy());
    },
    approve: ({ providerOrderId: orderId }) =>
      request(simulator.decide({ orderId, choice: 'approve' })!),
  };
}

/** The builder refuses a name that any content type has. */
async function checkNamesAreFree({ admin }: Place) {
  const ours = (await admin.get('/content-type-builder/content-types')).data.filter(
    ({ uid }: any) => uid.startsWith('plugin::pay-now.'),
  );
  const names = ours.flatMap(({ schema }: any) => [schema.singularName, schema.pluralName]);
  expect(names.length).toBeGreaterThan(0);
  expect(names.filter((name: string) => !name.startsWith('pay-now-'))).toEqual([]);
}

const STOREFRONT = [
  'CancelSubscription',
  'Checkout',
  'Confirm',
  'Me',
  'Payment',
  'Quote',
  'Subscribe',
];

async function checkGraphqlHasNoRecord(place: Place) {
  const query = '{ __schema { types { name fields { name } } } }';
  const { types } = (await (await apiToken(place, 'read-only')).post('/graphql', { query })).data
    .__schema;
  const fields = types.flatMap((type: any) => type.fields ?? []).map(({ name }: any) => name);
  expect(fields).toContain('articles');
  expect(
    fields.filter((name: string) => /payerEmail|paynow(?!.*(product|price))/i.test(name)).sort(),
  ).toEqual(STOREFRONT.map((name) => `payNow${name}`));
}

for (const setting of SETTINGS) {
  test(`a lived-in site, Strapi ${setting.strapi}, Node ${setting.node}`, async () => {
    const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'pay-now-install-'));
    const app = await freshApp(path.join(folder, 'my-strapi-app'), setting);
    const simulator = await startSimulator();
    const database = await createDatabase(folder, setting.database);
    try {
      const source = await provide(setting.from, path.join(folder, 'strapi-plugin-pay-now'));
      await app.run(`npm install --prefer-offline --ignore-scripts ${source}`);
      const live = await open(app, simulator, app.database);
      const staging = await open(app, simulator, database.env);
      await liveThroughStaging(live, staging, folder, expect);
      await checkNamesAreFree(live);
      await checkGraphqlHasNoRecord(live);
    } finally {
      await app.close();
      await simulator.close();
      await database.drop();
      fs.rmSync(folder, { recursive: true, force: true });
    }
  });
}
