// Two instances of one site, whose clock moves with the providers'.
import { createHmac } from 'node:crypto';

import { startBalancer } from '../support/balancer';
import { clockOf, LEASE_MS, MOVABLE_CLOCK } from '../support/clock';
import { client, type Answer } from '../support/http';
import { ALL_MAILS, mailboxOf } from '../support/mail';
import { OPEN_SHOP, shopOf } from '../support/shop';
import { OTHER, SANDBOX, startSite, STRIPE } from '../support/site';
import { sleep } from '../support/wait';
import {
  CODES,
  ENTRIES,
  PRICES,
  PRODUCTS,
  TAXES,
  type Catalog,
  type Country,
  type Entry,
  type Product,
} from './catalog';
import type { Step } from './history';

const CALLS =
  '/v2/|/v1/(billing|checkout|payment_intents|refunds|subscription|invoice|customers|prices|products|coupons)';

async function addUsers(strapi: any, count: number) {
  const users = (name: string) => strapi.db.query(`plugin::users-permissions.${name}`);
  const role = (await users('role').findOne({ where: { type: 'authenticated' } })).id;
  const made = [];
  for (let n = 0; n < count; n++) {
    const data = { username: `user${n}`, email: `user${n}@example.com`, confirmed: true, role };
    const { id, documentId } = await users('user').create({ data });
    made.push({ id, documentId });
  }
  return made;
}

async function addEntries(strapi: any, sales: Record<string, object>) {
  const [type, made] = ['api::article.article', {} as any];
  for (const [title, sale] of Object.entries(sales)) {
    const data = { title, body: 'The text', sale };
    made[title] = {
      type,
      id: (await strapi.documents(type).create({ data, status: 'published' })).documentId,
    };
  }
  return made;
}

/** A login that never runs out. */
function tokenOf(id: number, secret: string) {
  const encoded = (value: object) => Buffer.from(JSON.stringify(value)).toString('base64url');
  const text = `${encoded({ alg: 'HS256', typ: 'JWT' })}.${encoded({ id })}`;
  return `${text}.${createHmac('sha256', secret).update(text).digest('base64url')}`;
}

export async function startStage(seed: number) {
  const targets: string[] = [];
  const balancer = await startBalancer(targets);
  const site = await startSite({
    busy: true,
    database: process.env.DATABASE_CLIENT ?? 'postgres',
    webhooks: true,
    stripe: true,
    simulator: { seed, siteSharesClock: true },
    env: {
      ...OPEN_SHOP,
      PUBLIC_URL: balancer.url,
      ...MOVABLE_CLOCK,
      LOG_LEVEL: 'error',
      ...ALL_MAILS,
      // Instances are killed, and the database is not.
      PGOPTIONS: '-c synchronous_commit=off',
    },
  });
  const { simulator, app } = site;
  const instances = [app, await site.addInstance()];
  targets.push(...instances.map(({ url }) => url));

  const shop = shopOf(site);
  await shop.open();
  const catalog = {} as Catalog;
  const ids: Record<string, string> = {};
  for (const [name, fields] of Object.entries(PRODUCTS)) {
    const made = await shop.save('product', 'create', { data: { name, ...fields } });
    ids[name] = made.documentId;
    catalog[name as Product] = { slug: made.slug, tier: made.tier, rank: made.rank ?? 0 };
  }
  for (const [key, { product, amount, ...rest }] of Object.entries(PRICES)) {
    const data = { key, product: ids[product], amount: String(amount), currency: 'USD', ...rest };
    ids[key] = (await shop.save('price', 'create', { data })).documentId;
  }

  for (const [code, terms] of Object.entries(CODES))
    await shop.save('discount', 'create', { data: { code, ...terms } });
  for (const [country, tenths] of Object.entries(TAXES))
    if (tenths) await shop.save('tax-rate', 'create', { data: { country, percent: tenths / 10 } });

  const entries: Record<Entry, object> = await app.run(addEntries, ENTRIES);

  const clock = clockOf(site, () => instances);
  let [edits, rise] = [0, 0];

  const stage = {
    site,
    simulator,
    catalog,
    entries,
    now: clock.now,
    admin: await clock.logIn(balancer.url),
    isOtherAccount: false,
    isOtherStripeAccount: false,
    mailTo: mailboxOf(site.folder),
    url: balancer.url,
    errors: () =>
      instances.flatMap(({ log }) => log.split('\n').filter((line) => /\berror\b/i.test(line))),
    /** Today's price, in cents. */
    listed: (key: string) => PRICES[key].amount * 100 + rise,
    mugs: () => shop.counts({ documentId: ids.Mug }),

    async addUsers(count: number) {
      const users: { id: number; documentId: string }[] = await app.run(addUsers, count);
      return users.map(({ id, documentId }, index) => ({
        country: Object.keys(TAXES)[index % 3] as Country,
        userId: documentId,
        api: client(`${balancer.url}/api/pay-now`, tokenOf(id, app.env.JWT_SECRET!)),
      }));
    },

    /** Repeats a request whose connection broke, as a person would. */
    async ask(send: () => Promise<Answer>): Promise<Answer> {
      for (;;) {
        const answer = await send().catch(() => undefined);
        if (answer) return answer;
        await sleep(50);
      }
    },

    async wait(ms: number) {
      await clock.move(ms);
      stage.admin = await clock.logIn(balancer.url);
      await clock.settle();
    },

    async saveCredentials(isOther: boolean, alsoStripe = false) {
      const { status, text } = await stage.admin.put('/settings', {
        paypal: { sandbox: isOther ? OTHER : SANDBOX },
        stripe: { sandbox: { secretKey: alsoStripe ? STRIPE.otherKey : STRIPE.secretKey } },
      });
      if (status !== 200) throw new Error(text);
      Object.assign(stage, { isOtherAccount: isOther, isOtherStripeAccount: alsoStripe });
    },

    setAfterRetries: (afterRetries: 'unpaid' | 'canceled') =>
      simulator.configureStripe({ account: STRIPE.secretKey, afterRetries }),

    setWebhooks: (how: Step['webhooks']) =>
      simulator.deliverWebhooks(
        how === 'on'
          ? {}
          : how === 'off'
            ? { drop: 1 }
            : { drop: 0.3, repeat: 0.3, maxDelayMs: 80 },
      ),

    loseAnswers() {
      simulator.addFault({ on: `POST .*(${CALLS})`, chance: 0.1, after: true, drop: true });
      simulator.addFault({ on: CALLS, chance: 0.04, after: true, status: 500 });
      simulator.addFault({ on: CALLS, chance: 0.04, status: 503 });
    },

    /** Kills the second instance, lets its leases run out, and starts it again. */
    async kill() {
      const [, victim] = instances;
      await victim.stop('SIGKILL');
      await clock.move(LEASE_MS, [app]);
      await victim.start({ TEST_CLOCK: String(clock.now()) });
      await clock.set();
    },

    async edit(what: Step['edit']) {
      edits++;
      if (what === 'prices') rise = edits * 10;
      const update = (type: string, name: string, data: object) =>
        shop.save(type, 'update', { documentId: ids[name], data });
      if (what === 'prices')
        await app.run(
          (strapi, { type, id: documentId, amount }: any) =>
            strapi
              .documents(type)
              .update({ documentId, data: { sale: { amount } }, status: 'published' }),
          { ...entries.Single, amount: 4 + edits },
        );
      if (what === 'prices')
        for (const [key, { amount }] of Object.entries(PRICES))
          await update('price', key, { amount: (amount + edits / 10).toFixed(2) });
      for (const name of what === 'prices' ? [] : (['Basic', 'Pro'] as const)) {
        const product = catalog[name];
        // Most edits keep the order of the ranks, and the third turns it round.
        if (what === 'ranks') product.rank = edits === 7 ? 20 - product.rank : product.rank + 1;
        else product.slug = `${name.toLowerCase()}-${edits}`;
        await update('product', name, { rank: product.rank, slug: product.slug });
      }
    },

    async stop() {
      await site.stop();
      balancer.close();
    },
  };
  return stage;
}

export type Stage = Awaited<ReturnType<typeof startStage>>;
