import assert from 'node:assert/strict';
import { publisherOf } from '../tests/support/publisher';
import { shopOf } from '../tests/support/shop';
import type { Site } from '../tests/support/site';
import { addHistory } from './history';
import { atMost, median, race, rate, send, timed, within, type Figure } from './measure';
import { drained, startBenchSite } from './site';
import { flowsOf } from './traffic';

const LARGE = Number(process.env.PAYMENTS ?? 1_000_000);
const SMALL = LARGE / 10;
/** The day's payments that the provider reports. */
const SWEPT = 200;

/** Runs inside Strapi. Gives the time from the first to the last statement of the next idle pass. */
function timeIdlePass(strapi: any): Promise<number> {
  const db = strapi.db.connection;
  return new Promise((resolve) => {
    let [first, last] = [0, 0];
    const begin = () => {
      if (first) return;
      first = performance.now();
      setTimeout(() => {
        db.off('query', begin).off('query-response', end);
        resolve(last - first);
      }, 500);
    };
    const end = () => (last = performance.now());
    db.on('query', begin).on('query-response', end);
  });
}

/** Runs inside Strapi. Makes the daily sweep due, and gives the time from its first look at the books to its end. */
async function timeSweep(strapi: any): Promise<number> {
  const db = strapi.db.connection;
  await strapi.db.getConnection('pay_now_tasks').where({ name: 'sweep' }).update({ due_at: 0 });
  return new Promise((resolve) => {
    let first = 0;
    function watch({ sql, bindings = [] }: any) {
      if (sql.includes('pay_now_movements')) first ||= performance.now();
      if (!first || !/^update.*mark/.test(sql) || !bindings.includes('sweep')) return;
      db.off('query', watch);
      resolve(performance.now() - first);
    }
    db.on('query', watch);
  });
}

/** Runs inside Strapi. Gives the highest resident memory since the last call, in MB. */
function peakMemory(): number {
  const state = globalThis as any;
  const { peak = process.memoryUsage.rss() } = state;
  clearInterval(state.sampler);
  state.peak = process.memoryUsage.rss();
  state.sampler = setInterval(
    () => (state.peak = Math.max(state.peak, process.memoryUsage.rss())),
    20,
  );
  return peak / 1e6;
}

async function siteWith(database: string, payments: number) {
  const site = await startBenchSite(database);
  const shop = shopOf(site);
  const { plugin: buy } = await flowsOf(site);
  const { token } = await shop.member();
  const publisher = publisherOf(site);
  const articles = [];
  for (let n = 0; n < 25; n++) {
    const data = {
      title: `Number ${n}`,
      slug: `n${n}`,
      body: 'Some words.',
      sale: { amount: '5' },
    };
    articles.push(await publisher.publish(data, 'api::article.article'));
  }
  const { key: price } = await shop.sell({ tier: 'basic' }, { months: 1 });
  const items = [{ price }, publisher.entryOf(articles[0])];
  const { id: model } = await shop.buy('', token, { items });
  await rate(SWEPT, buy, () => drained(site, 'pay_now_deliveries'));
  // PayPal's report is three hours behind.
  site.simulator.advanceClock({ seconds: 4 * 3600 });
  await site.app.run(addHistory, { from: 1, to: payments - SWEPT - 1, model });
  await site.app.restart();

  const read =
    (path: string, check: RegExp, bearer = site.admin.token) =>
    async () => {
      const times = [];
      for (let n = 0; n < 5; n++)
        times.push(
          await timed(async () =>
            assert.match(
              await send(site.app.url + path, undefined, { Authorization: `Bearer ${bearer}` }),
              check,
            ),
          ),
        );
      return median(times);
    };
  const reads = {
    'The first page of the list': read('/pay-now/payments', /"page":1/),
    'A search by id': read(`/pay-now/payments?search=${model}`, /"total":1\b/),
    'A search by e-mail': read(`/pay-now/payments?search=Buyer777@example.com`, /"total":1\b/),
    'The overview': read('/pay-now/overview', /"USD"/),
    '`has-access`': read('/api/members', /Welcome/, token),
    Customers: read('/pay-now/customers', /@example.com/),
    'A search of customers': read('/pay-now/customers?search=buyer777@', /buyer777@/),
    'One customer': read('/pay-now/customer?email=buyer777@example.com', /"total":1\b/),
    '`/me/payments`': read('/api/pay-now/me/payments', /"total":1\b/, token),
    'A locked list': read('/api/articles', /"unlocked":true.*"unlocked":false/, token),
  };
  return { site, reads };
}

async function exportMemory(site: Site): Promise<Figure> {
  await site.app.restart({ PAY_NOW_RECONCILE_SECONDS: '60' });
  await site.admin.get('/status');
  await site.app.run(peakMemory);
  const idle = await site.app.run(peakMemory);
  let lines = 0;
  const ms = await timed(async () => {
    const answer = await fetch(`${site.app.url}/pay-now/exports/payments`, {
      headers: { Authorization: `Bearer ${site.admin.token}` },
    });
    for await (const chunk of answer.body as unknown as AsyncIterable<Uint8Array>) {
      for (let at = chunk.indexOf(10); at >= 0; at = chunk.indexOf(10, at + 1)) lines++;
    }
  });
  assert.equal(lines, LARGE + 1);
  return {
    work: `Peak memory in an export of all (${Math.round(ms / 1000)} s), against idle`,
    ...within(100, 'MB', await site.app.run(peakMemory), idle),
  };
}

/** The same work on a site with ten times the history. */
export async function growth(database: string): Promise<Figure[]> {
  const sites: Site[] = [];
  try {
    const small = await siteWith(database, SMALL);
    sites.push(small.site);
    const large = await siteWith(database, LARGE);
    sites.push(large.site);

    const figures: Figure[] = [];
    const compare = async (
      work: string,
      contenders: Record<'small' | 'large', () => Promise<number>>,
    ) => {
      const times = await race(contenders);
      figures.push({
        work: `${work} at ${LARGE.toLocaleString('en')} payments, against a tenth`,
        unit: 'ms',
        ...atMost(1.3, times.large, times.small),
      });
    };
    for (const work of Object.keys(small.reads) as (keyof typeof small.reads)[])
      await compare(work, { small: small.reads[work], large: large.reads[work] });
    for (const { app } of sites) await app.restart({ PAY_NOW_RECONCILE_SECONDS: '1' });
    await compare('An idle reconciler pass', {
      small: () => small.site.app.run(timeIdlePass),
      large: () => large.site.app.run(timeIdlePass),
    });
    await compare('The daily sweep', {
      small: () => small.site.app.run(timeSweep),
      large: () => large.site.app.run(timeSweep),
    });
    assert.ok(large.site.calls().includes('GET /v1/reporting/transactions'));
    await small.site.app.stop();
    return [...figures, await exportMemory(large.site)];
  } finally {
    for (const site of sites) await site.stop();
  }
}
