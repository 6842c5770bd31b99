import fs from 'node:fs';
import path from 'node:path';
import { expect } from '../support/browser';
import { ROOT } from '../support/instance';
import type { App } from './fresh-app';

export function checkContents(installed: string) {
  const files = (fs.readdirSync(installed, { recursive: true }) as string[]).filter(
    (name) => !name.startsWith('node_modules') && fs.statSync(path.join(installed, name)).isFile(),
  );
  const needed =
    /^(LICENSE|README\.md|package\.json|bin\/[\w-]+\.js|dist\/(?!.*(tests|demo|bench)\/).*\.(m?js|d\.ts))$/;
  expect(files.filter((name) => !needed.test(name))).toEqual([]);
}

const USAGE = `
import type { Core } from '@strapi/strapi';
import type { CheckoutService, EventsService, PayNowConfig, RefundsService } from 'strapi-plugin-pay-now/strapi-server';
import { startSimulator } from 'strapi-plugin-pay-now/simulator';

export const config: PayNowConfig = { environment: 'live', stripe: { secretKey: 'sk_live_1' } };
// @ts-expect-error There is no such setting.
export const misspelt: PayNowConfig = { enviroment: 'live' };

export async function use(strapi: Core.Strapi): Promise<string | undefined> {
  const service = <Service>(name: string) => strapi.plugin('pay-now').service(name) as unknown as Service;
  service<EventsService>('events').on('payment.completed', 'refund', async ({ payment }, { trx }) => {
    if (trx) await strapi.db.connection('orders').transacting(trx);
    // @ts-expect-error An amount is text.
    const amount: number = payment.amount;
    await service<RefundsService>('refunds').create(payment.id, { amount });
  });
  // @ts-expect-error There is no such event.
  service<EventsService>('events').on('payment.paid', 'x', () => {});
  // @ts-expect-error There is no such choice.
  (await startSimulator()).decide({ orderId: '1', choice: 'maybe' });
  return (await service<CheckoutService>('checkout').create({ items: [{ price: 'mug' }], provider: 'stripe' })).clientSecret;
}`;

/** The expected errors show that the types arrive as themselves, and not as \`any\`. */
export async function checkTypes(app: App) {
  const file = path.join(app.folder, 'usage.ts');
  fs.writeFileSync(file, USAGE);
  const tsc = `node ${path.join(ROOT, 'node_modules/typescript/bin/tsc')} usage.ts --noEmit --strict --skipLibCheck --esModuleInterop --target es2022`;
  // The second is what a new Strapi app's tsconfig.json has.
  for (const modules of ['--module node16', '--module commonjs --moduleResolution node'])
    await app.run(`${tsc} ${modules}`);
  fs.rmSync(file);
}
