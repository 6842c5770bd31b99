// The first release runs a site, and is killed with work of every kind open. Today's takes over.
import path from 'node:path';

import { clockOf, MOVABLE_CLOCK } from '../support/clock';
import { request } from '../support/http';
import { WHOLE_INVOICE } from '../support/invoices';
import { DAY, MINUTE } from '../support/members';
import { OPEN_SHOP, shopOf } from '../support/shop';
import { startSite, type Site } from '../support/site';
import { subscribersOf } from '../support/subscribers';
import { eventually } from '../support/wait';
import { buildRelease } from './release';

const CLIENTS = process.env.DATABASE_CLIENT?.split(',') ?? ['sqlite', 'postgres', 'mysql'];

/** In Strapi's change of the tables, and then in the plugin's step from format 1. */
const KILLS = [
  'create table .*pay_now_',
  '^(create|alter) .*pay_now_grants_request',
  'alter table .*pay_now_payments',
  '^update .*pay_now_grants',
  '^insert into .*pay_now_grants',
];

function fulfil(strapi: any) {
  const orders = strapi.documents('api::order.order');
  strapi
    .plugin('pay-now')
    .service('events')
    .on('payment.completed', 'fulfil', async ({ payment }: any) => {
      await orders.create({ data: { payment: payment.id } });
      if ((globalThis as any).isDown) throw new Error('The warehouse is closed.');
    });
}

async function missingIndexes(strapi: any) {
  const missing = [];
  for (const { collectionName, indexes = [] } of Object.values<any>(
    strapi.plugin('pay-now').contentTypes,
  )) {
    const found = await strapi.db.dialect.schemaInspector.getIndexes(collectionName);
    missing.push(
      ...indexes.filter(({ name }: any) => !found.some((each: any) => each.name === name)),
    );
  }
  return missing;
}

/** Members of 33 days' standing, and records that wait for a buyer, a provider or a handler. */
async function leaveOpen(site: Site, clock: ReturnType<typeof clockOf>) {
  const [shop, subscribers, { admin, simulator }] = [shopOf(site), subscribersOf(site), site];
  await shop.open();
  const sell = async (price: object) => (await shop.sell({ tier: 'basic' }, price)).key;
  const [monthly, trial, yearly, term] = [
    await sell({ interval: 'month' }),
    await sell({ interval: 'month', trialDays: 14 }),
    await sell({ interval: 'year' }),
    await sell({ months: 3 }),
  ];
  const renewing = await subscribers.subscribe(monthly);
  await clock.wait(33 * DAY);
  const [inTrial, cancelled] = [
    await subscribers.subscribe(trial),
    await subscribers.subscribe(yearly),
  ];
  await shop.api(cancelled.token).post(`/subscriptions/${cancelled.id}/cancel`);
  const [undecided, holder] = [await shop.member(), await shop.member()];
  const link = (await subscribers.start(monthly, undecided.token)).data;

  const mug = await shop.sell({ stock: 5 });
  const invoice = (await admin.post('/invoices', WHOLE_INVOICE)).data;
  await admin.post(`/invoices/${invoice.id}/send`);
  const payments: Record<string, any> = {
    term: await shop.buy(term, holder.token),
    refundedThere: await site.pay(),
    refundedHere: await site.pay(),
    hold: await site.pay({ intent: 'authorize' }),
    pending: await site.pay({}, 'pend'),
    approvedLater: (await shop.checkout(mug.key)).data,
    abandoned: (await shop.checkout(mug.key)).data,
    card: (await shop.checkout(mug.key, { provider: 'stripe' })).data,
    answerLost: await site.start(),
  };
  await clock.settle();
  await site.app.run(() => void ((globalThis as any).isDown = true));
  payments.undelivered = await site.pay();

  simulator.deliverWebhooks({ drop: 1 });
  simulator.addFault({ on: 'POST .*/(capture|refund)$', after: true, drop: true, chance: 1 });
  await admin.post(`/payments/${payments.refundedHere.id}/refunds`, { amount: '3' });
  simulator.addFault({ on: '^GET', drop: true, chance: 1 });
  await site.comeBack(payments.answerLost);
  simulator.deliverWebhooks({});
  simulator.refund({ orderId: payments.refundedThere.providerOrderId, amount: '4.00' });
  for (const list of ['webhooks', 'deliveries'])
    await eventually(async () =>
      expect((await admin.get(`/${list}?state=waiting`)).data).not.toEqual([]),
    );
  simulator.deliverWebhooks({ drop: 1 });
  return {
    payments,
    mug,
    invoice,
    link,
    members: [renewing, inTrial, cancelled, holder, undecided],
  };
}

let release: string;
beforeAll(() => void (release = buildRelease('1f8c39f')));

test.each(CLIENTS)(
  'on %s, what the first release left open comes to its right end, through kills in the upgrade',
  async (database) => {
    const site = await startSite({
      ...{ database, newDatabase: true, livedIn: true, stripe: true, webhooks: true },
      content: { 'api::order.order': { attributes: { payment: { type: 'string' } } } },
      setup: fulfil,
      simulator: { siteSharesClock: true },
      env: { ...OPEN_SHOP, ...MOVABLE_CLOCK, TEST_PLUGIN_DIR: release },
    });
    try {
      const [shop, subscribers, clock] = [shopOf(site), subscribersOf(site), clockOf(site)];
      const { admin, app, simulator } = site;
      const { payments, mug, invoice, link, members } = await leaveOpen(site, clock);
      const held = () =>
        Promise.all(members.map(async ({ token }) => (await subscribers.me(token)).access));
      async function states() {
        const found: Record<string, string> = {};
        for (const [name, payment] of Object.entries(payments)) {
          const { state, refundedAmount } = await site.read(payment);
          found[name] = `${state} ${refundedAmount}`;
        }
        return found;
      }
      const before = await held();
      expect(before.map(({ length }) => length)).toEqual([1, 1, 1, 1, 0]);
      expect((await admin.get('/access')).status).toBe(404);
      expect(await states()).toMatchObject({
        answerLost: 'confirming 0.00',
        pending: 'pending 0.00',
        refundedThere: 'completed 0.00',
      });

      await app.stop('SIGKILL');
      simulator.clearFaults();
      site.choose(payments.card);
      simulator.resolvePending({ orderId: payments.pending.providerOrderId });
      const NODE_OPTIONS = `--require "${path.join(__dirname, 'kill-at.js')}"`;
      const today = () => ({ TEST_PLUGIN_DIR: undefined, TEST_CLOCK: String(clock.now()) });
      for (const TEST_KILL_AT of KILLS) {
        const end = await app
          .start({ ...today(), NODE_OPTIONS, TEST_KILL_AT })
          .then(() => 'It started.', String);
        expect([TEST_KILL_AT, end]).toEqual([
          TEST_KILL_AT,
          expect.stringContaining('Killed on purpose.'),
        ]);
      }
      await app.start({ ...today(), NODE_OPTIONS: undefined });
      expect(await app.run(missingIndexes)).toEqual([]);
      await clock.set();
      expect(await held()).toEqual(before);

      await clock.wait(MINUTE);
      await site.comeBack(payments.approvedLater);
      await request(subscribers.approve(link));
      await admin.post(`/payments/${payments.hold.id}/capture`);
      simulator.payInvoice({ id: simulator.invoices()[0].id });
      for (const wait of [30 * MINUTE, DAY, 15 * DAY, 15 * DAY, DAY]) await clock.wait(wait);

      const paid = 'completed 0.00';
      expect(await states()).toEqual({
        ...{ term: paid, hold: paid, pending: paid, approvedLater: paid, card: paid },
        ...{ answerLost: paid, undelivered: paid, abandoned: 'expired 0.00' },
        refundedThere: 'partially_refunded 4.00',
        refundedHere: 'partially_refunded 3.00',
      });
      expect((await admin.get(`/invoices/${invoice.id}`)).data.state).toBe('paid');
      expect(await shop.counts(mug)).toEqual({ stock: 3, reserved: 0, sold: 2 });
      const subscriptions = await Promise.all([...members.slice(0, 3), link].map(subscribers.read));
      expect(subscriptions.map(({ state }) => state)).toEqual([
        'active',
        'active',
        'cancelled',
        'active',
      ]);
      const after = await held();
      expect(after.map(({ length }) => length)).toEqual([1, 1, 1, 1, 1]);
      expect(after.slice(2, 4)).toEqual(before.slice(2, 4));

      // Nine one-off payments, the invoice's, and the subscribers' 3 + 1 + 1 + 2 charges.
      const all = (await admin.get('/payments?pageSize=100')).data.filter(
        ({ state }: any) => state !== 'expired',
      );
      const orders = await app.run((strapi) => strapi.db.query('api::order.order').findMany());
      expect(all).toHaveLength(17);
      expect(orders.map(({ payment }: any) => payment).sort()).toEqual(
        all.map(({ id }: any) => id).sort(),
      );
      for (const [name, { id }] of Object.entries(payments))
        expect([name, site.taken({ id }).length]).toEqual([name, name === 'abandoned' ? 0 : 1]);
      expect((await admin.get('/overview')).data.attention).toEqual([]);
    } finally {
      await site.stop();
    }
  },
  600_000,
);
