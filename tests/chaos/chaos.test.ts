import { createRandom } from '../../simulator/random';
import { startBalancer } from '../support/balancer';
import { OPEN_SHOP } from '../support/shop';
import { startSite } from '../support/site';
import { eventually, sleep, times } from '../support/wait';

import { compareBooks } from './books';
import { buy, tally, type Buyer } from './buyer';
import { refundInDoubt } from './doubt';
import { openShop, totalsOf } from './totals';

const PAYMENTS = Number(process.env.PAYMENTS ?? 2000);
const SEED = Number(process.env.SEED ?? 20261218);
const KILLS = Math.max(20, Math.ceil(PAYMENTS / 200));
// Half of the buyers want the code, so it runs out under load.
const MAX_USES = Math.ceil(PAYMENTS / 4);
const BUYERS_AT_ONCE = 16;
const CALLS = '/v2/|/v1/(checkout|payment_intents|refunds)';

/** Makes the demo's handler throw now and then, after it has written its order. */
function setup(strapi: any) {
  let calls = 0;
  strapi.documents.use(async ({ uid }: any, next: any) => {
    const result = await next();
    if (uid === 'api::order.order' && ++calls % 7 === 0) throw new Error('The handler broke.');
    return result;
  });
}

jest.setTimeout(Math.max(3_600_000, PAYMENTS * 1000));

test(`${PAYMENTS} payments through two failing processes: none lost, none doubled (seed ${SEED})`, async () => {
  const started = Date.now();
  const targets: string[] = [];
  const balancer = await startBalancer(targets);
  const site = await startSite({
    setup,
    plain: true,
    database: process.env.DATABASE_CLIENT ?? 'postgres',
    webhooks: true,
    stripe: true,
    simulator: { seed: SEED },
    env: {
      ...OPEN_SHOP,
      PUBLIC_URL: balancer.url,
      PAY_NOW_RECONCILE_SECONDS: '1',
      PAY_NOW_TIMEOUT_MS: '1500',
      LOG_LEVEL: 'error',
    },
  });
  try {
    const instances = [site.app, await site.addInstance()];
    targets.push(...instances.map(({ url }) => url));
    await openShop(site, MAX_USES);
    const { simulator } = site;
    simulator.deliverWebhooks({ drop: 0.3, repeat: 0.3, maxDelayMs: 1500 });
    simulator.addFault({ on: '(capture|refunds?)$', chance: 0.15, after: true, drop: true });
    simulator.addFault({ on: CALLS, chance: 0.05, after: true, status: 500 });
    simulator.addFault({ on: CALLS, chance: 0.03, status: 503 });
    simulator.addFault({ on: CALLS, chance: 0.01, after: true, delayMs: 2000 });
    simulator.addFault({ on: 'capture$', chance: 0.01, delayMs: 2000 });
    simulator.addFault({ on: CALLS, chance: 0.5, after: true, delayMs: 100 });

    const endReviews = () => {
      for (const { id, captures } of simulator.orders()) {
        if (captures[0]?.status === 'PENDING') simulator.resolvePending({ orderId: id });
      }
      for (const { intent } of simulator.sales()) {
        if (intent?.status === 'processing') simulator.resolvePending({ orderId: intent.id });
      }
    };

    // Buyers come in one wave for each kill, so that every kill meets work under way.
    const random = createRandom(SEED);
    const buyers: Buyer[] = [];
    let [next, allowed, kills] = [0, 0, 0];
    let doubts = 0;
    async function serve(n: number) {
      const buyer = await buy(site, balancer.url, n, createRandom(SEED * 1e5 + n + 1));
      // Both providers, and both decisions, come up in every twenty buyers or so.
      if (!buyer.isPlain || n % 20 > 3) return buyer;
      doubts++;
      const choice = n % 20 < 2 ? 'send' : 'drop';
      return { ...buyer, refunds: await refundInDoubt(site, balancer.url, buyer.payment, choice) };
    }
    const buying = times(BUYERS_AT_ONCE, async () => {
      while (next < PAYMENTS) {
        if (next >= allowed) await sleep(10);
        else buyers.push(await serve(next++));
      }
    });
    const killing = async () => {
      for (; kills < KILLS; kills++) {
        const before = allowed;
        allowed = Math.ceil(((kills + 1) * PAYMENTS) / KILLS);
        const moment = before + random() * (allowed - before);
        while (next < moment) await sleep(5);
        await sleep(random() * 400);
        const victim = instances[Math.floor(random() * instances.length)];
        await victim.stop('SIGKILL');
        endReviews();
        await victim.start();
      }
    };
    await Promise.all([buying, killing()]);

    // The faults stay on. What is lost or doubled after this wait is reported below.
    const unpaid = (taken: Map<string, unknown>) =>
      buyers.filter(({ pays, payment }) => pays && !taken.has(payment.id));
    await eventually(
      async () => {
        await sleep(1000);
        endReviews();
        const { lost, invented, doubled, taken } = await compareBooks(site);
        if (doubled.length === 0) expect([...lost, ...invented, ...unpaid(taken)]).toEqual([]);
        await site.idle();
      },
      Number(process.env.SETTLE_SECONDS ?? 600) * 1000,
    ).catch(() => {});

    const { lost, doubled, invented, taken, payments, orders, refunds } = await compareBooks(site);
    const { uses, ...documents } = await totalsOf(site);
    process.stdout.write(
      `${payments} payments, ${kills} kills, ${taken.size} captures (${[...taken.values()].filter(([{ id }]) => id.startsWith('pi_')).length} at Stripe), ${orders} orders, ${refunds} refunds, ${doubts} requests in doubt: ` +
        `${lost.length} lost, ${doubled.length} doubled, ${invented.length} invented, ` +
        `${uses} of ${MAX_USES} uses of a code, ${documents.receipts} receipts, ${documents.credits} credit notes, ` +
        `in ${Math.round((Date.now() - started) / 1000)} s\n`,
    );
    expect({
      lost,
      doubled,
      invented,
      uncaptured: unpaid(taken),
      payments,
      orders,
      refunds,
    }).toEqual({
      lost: [],
      doubled: [],
      invented: [],
      uncaptured: [],
      payments: PAYMENTS + tally.restarts,
      orders: buyers.filter(({ pays }) => pays).length,
      refunds: buyers.reduce((count, buyer) => count + (buyer.refunds ?? 0), 0),
    });
    expect(documents).toEqual({ receipts: orders, credits: refunds, outOfLine: [], misstated: [] });
    expect([uses <= MAX_USES, uses > MAX_USES / 2, tally.refusals > 0]).toEqual([true, true, true]);
  } finally {
    await site.stop();
    balancer.close();
  }
});
