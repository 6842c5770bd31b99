import { once } from 'node:events';
import { rmSync } from 'node:fs';
import { createRequire } from 'node:module';
import { createServer } from 'node:net';
import path from 'node:path';

import { createStrapi, type Core } from '@strapi/strapi';

import type * as Simulator from '../../dist/simulator/index.js';
import { HISTORY_DAYS, makeHistory } from './history';
import { createLogins, LOGINS } from './logins';
import { keptSecrets } from './secrets';
import { MEMBER, openShop } from './shop';

const appDir = path.resolve(__dirname, '../..');

// From the checkout's own package, as an app that installed it would.
const { startSimulator } = createRequire(path.join(appDir, '../package.json'))(
  'strapi-plugin-pay-now/simulator',
) as typeof Simulator;

const ACTOR = { id: 'demo', name: 'Demo set-up' };

async function checkPortIsFree(port: number): Promise<void> {
  const probe = createServer().listen(port, '127.0.0.1');
  await once(probe, 'listening').catch(() => {
    throw new Error(`Port ${port} is in use. Choose another: PORT=${port + 1} npm run demo`);
  });
  await once(probe.close(), 'close');
}

async function connectToSimulator(strapi: Core.Strapi): Promise<void> {
  const payNow = strapi.plugin('pay-now');
  const sandbox = { clientId: 'demo-client-id', clientSecret: 'demo-secret' };
  await payNow
    .service('credentials')
    .update({ paypal: { sandbox }, stripe: { sandbox: { secretKey: 'sk_test_demo' } } }, ACTOR);
  for (const provider of ['paypal', 'stripe'])
    await payNow.service('webhooks').register(provider, 'sandbox', ACTOR);
}

async function main(): Promise<void> {
  const { env } = process;
  const port = Number(env.PORT || 1337);
  await checkPortIsFree(port);
  const hasSecret = Boolean(env.PAYPAL_CLIENT_SECRET || env.PAYPAL_SECRET_KEY);
  const isOffline = !env.PAYPAL_CLIENT_ID;
  if (isOffline === hasSecret) {
    throw new Error(
      "Set both PAYPAL_CLIENT_ID and PAYPAL_CLIENT_SECRET to use PayPal's sandbox, or neither.",
    );
  }

  const folder = path.resolve(appDir, env.DEMO_DATA ?? '.tmp');
  const secrets = keptSecrets(folder);
  const data = path.join(folder, isOffline ? 'offline' : 'sandbox');
  // The simulator forgets its orders when it stops, so the site's records go with them.
  if (isOffline) rmSync(data, { recursive: true, force: true });
  const historySeconds = HISTORY_DAYS * 86_400;
  const simulator = isOffline
    ? await startSimulator({
        secondsBehind: historySeconds,
        tokenSeconds: historySeconds + 9 * 3600,
      })
    : undefined;
  Object.assign(env, secrets, simulator?.env, {
    DATABASE_CLIENT: 'sqlite',
    DATABASE_FILENAME: path.join(data, 'data.db'),
    MAILBOX: path.join(data, 'mailbox'),
    PORT: String(port),
    PUBLIC_URL: env.PUBLIC_URL || `http://localhost:${port}`,
    LOG_LEVEL: env.LOG_LEVEL || 'warn',
    PAY_NOW_CHECKOUT_LIMIT: env.PAY_NOW_CHECKOUT_LIMIT || '100/900',
    STRAPI_TELEMETRY_DISABLED: 'true',
    ...(!isOffline && { PAYPAL_ENVIRONMENT: 'sandbox' }),
  });

  console.log('Starting Strapi…');
  process.chdir(appDir);
  const strapi = await createStrapi({ appDir, distDir: path.join(appDir, 'dist') }).load();
  await createLogins(strapi, secrets.DEMO_PASSWORD);
  if (simulator) await connectToSimulator(strapi);
  await openShop(strapi, secrets.DEMO_PASSWORD);
  await strapi.start();
  if (simulator) await makeHistory(strapi, simulator);
  const frontendUrl = `${env.PUBLIC_URL}/shop/`;
  const shop = { brandName: 'The Balcony Garden', frontendUrl, sendReceipts: true };
  await strapi.plugin('pay-now').service('credentials').update(shop, ACTOR);

  console.log(`
Pay Now is running: ${env.PUBLIC_URL}/admin/settings/pay-now/pay

${[...LOGINS, { firstname: 'Member', ...MEMBER }].map(({ firstname, email }) => `  ${firstname.padEnd(8)}${email.padEnd(20)}${secrets.DEMO_PASSWORD}`).join('\n')}

  Site    ${env.PUBLIC_URL}/articles/
  Shop    ${frontendUrl}
  Mail    ${env.MAILBOX}
  PayPal  ${simulator ? `offline simulator at ${simulator.url}; each run starts afresh` : "PayPal's real sandbox"}

Press Ctrl+C to stop.`);
}

main().catch((error: unknown) => {
  console.error(error instanceof Error ? error.message : error);
  process.exit(1);
});
