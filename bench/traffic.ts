import assert from 'node:assert/strict';
import { shopOf } from '../tests/support/shop';
import type { Site } from '../tests/support/site';
import { atLeast, atMost, race, rate, send, timed, type Figure } from './measure';
import { countIn, drained, startBenchSite } from './site';

const INBOX = 'pay_now_webhook_events';
export const DELAY_MS = 150;

/** The two ways to take one payment, from the buyer's first request to their return. */
export async function flowsOf(site: Site) {
  const shop = shopOf(site);
  await shop.open();
  const body = JSON.stringify({ items: [{ price: (await shop.sell()).key }] });
  const flow = (route: string) => async () => {
    const { data } = JSON.parse(await send(`${site.app.url}/api/${route}`, body));
    await send(`${site.choose(data)}&id=${data.id}`);
  };
  return { plugin: flow('pay-now/checkout'), tutorial: flow('bench/create') };
}

export async function checkouts(database: string): Promise<Figure[]> {
  const site = await startBenchSite(database);
  const count = database === 'sqlite' ? 200 : 500;
  try {
    const { plugin, tutorial } = await flowsOf(site);
    const rates = await race({
      plugin: () => rate(count, plugin, () => drained(site, 'pay_now_deliveries')),
      tutorial: () => rate(count, tutorial),
    });
    const paid = await countIn(site, 'pay_now_payments', { state: 'completed' });
    assert.deepEqual(
      [
        await countIn(site, 'pay_now_payments'),
        await countIn(site, 'orders'),
        await countIn(site, 'orders', { summary: 'COMPLETED' }),
      ],
      [paid, 2 * paid, paid],
    );

    site.simulator.addFault({ on: '.', chance: 1, delayMs: DELAY_MS });
    const waits = await race({ plugin: () => timed(plugin), tutorial: () => timed(tutorial) }, 9);
    return [
      {
        work: 'Whole checkouts, against the tutorial flow',
        unit: '/s',
        ...atLeast(database === 'sqlite' ? 1 : 1.25, rates.plugin, rates.tutorial),
      },
      {
        work: `The buyer's wait, with ${DELAY_MS} ms for each provider call`,
        unit: 'ms',
        ...atMost(0.6, waits.plugin, waits.tutorial),
      },
    ];
  } finally {
    await site.stop();
  }
}

export async function webhooks(database: string): Promise<Figure[]> {
  const site = await startBenchSite(database, { webhooks: true });
  const count = database === 'sqlite' ? 800 : 2000;
  try {
    // The usual event: it tells of a capture that the buyer's return has stored already.
    site.simulator.deliverWebhooks({ hold: true });
    await rate(200, (await flowsOf(site)).plugin);
    const captures = site.simulator
      .deliveries()
      .filter(({ type }) => type === 'PAYMENT.CAPTURE.COMPLETED');
    const events = Array.from({ length: count }, (_, n) => {
      const body = JSON.stringify({
        ...JSON.parse(captures[n % captures.length].body),
        id: `WH-${n}`,
      });
      return { body, headers: site.simulator.sign({ webhookId: site.webhookId, body }) };
    });
    const post = (route: string) => (n: number) =>
      send(`${site.app.url}/api/${route}`, events[n].body, events[n].headers);

    const rates = await race({
      async plugin() {
        await site.app.run(
          (strapi, table) =>
            strapi.db
              .getConnection(table)
              .truncate()
              .then(() => null),
          INBOX,
        );
        const result = await rate(count, post('pay-now/paypal/webhook'), () =>
          drained(site, INBOX),
        );
        assert.equal(await countIn(site, INBOX, { state: 'handled', outcome: 'known' }), count);
        return result;
      },
      document: () => rate(count / 2, post('bench/document')),
      insert: () => rate(count, post('bench/insert')),
    });
    return [
      {
        work: 'Webhooks, against one `documents().create`',
        unit: '/s',
        ...atLeast(2, rates.plugin, rates.document),
      },
      {
        work: 'Webhooks, against one knex insert',
        unit: '/s',
        ...atLeast(0.85, rates.plugin, rates.insert),
      },
    ];
  } finally {
    await site.stop();
  }
}
