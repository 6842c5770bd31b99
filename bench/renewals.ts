import assert from 'node:assert/strict';

import { shopOf } from '../tests/support/shop';
import { sleep } from '../tests/support/wait';
import { atMost, median, rate, send, timed, type Figure } from './measure';
import { countIn, drained, startBenchSite } from './site';
import { DELAY_MS, flowsOf } from './traffic';

const COUNT = Number(process.env.RENEWALS ?? 10_000);
const HOUR_S = 3600;
// Past the end of any month, PayPal's daily billing run, and the hour that Stripe waits.
const JUMP_S = 33 * 24 * HOUR_S;

/** Half are at each provider. All fall due at one moment, which is the worst way to spread them over an hour. */
export async function renewals(database: string): Promise<Figure[]> {
  const site = await startBenchSite(database, {
    stripe: true,
    simulator: { siteSharesClock: true },
    env: { TEST_CLOCK: 'now' },
  });
  try {
    const [shop, { plugin: buy }] = [shopOf(site), await flowsOf(site)];
    const { key: price } = await shop.sell({ tier: 'basic' }, { interval: 'month' });
    await rate(COUNT, async (n) => {
      const body = JSON.stringify({ price, provider: n % 2 ? 'stripe' : 'paypal' });
      const headers = { Authorization: `Bearer ${(await shop.member()).token}` };
      const answer = await send(`${site.app.url}/api/pay-now/subscriptions`, body, headers);
      const { approvalUrl } = JSON.parse(answer).data;
      await send(site.simulator.decideSubscription({ approvalUrl })!);
    });
    const booked = () =>
      countIn(site, 'pay_now_payments', { kind: 'subscription', state: 'completed' });
    while ((await booked()) < COUNT) await sleep(1000);
    await drained(site, 'pay_now_deliveries');

    site.simulator.addFault({ on: '.', chance: 1, delayMs: DELAY_MS });
    const [calm, busy]: number[][] = [[], []];
    for (let n = 0; n < 21; n++) calm.push(await timed(buy));
    site.simulator.advanceClock({ seconds: JUMP_S });
    const ms = await timed(async () => {
      await site.app.run((_, to) => void ((globalThis as any).clockOffset = to), JUMP_S * 1000);
      const deadline = Date.now() + 2 * HOUR_S * 1000;
      for (let done = COUNT; done < 2 * COUNT && Date.now() < deadline; done = await booked()) {
        // The buyer is timed only once the reconciler has woken.
        if (done > COUNT) busy.push(await timed(buy));
        await sleep(1000);
      }
      await drained(site, 'pay_now_deliveries');
    });
    assert.equal(await booked(), 2 * COUNT);
    return [
      {
        work: `Booking ${COUNT.toLocaleString('en')} renewals, against an hour`,
        unit: 's',
        ...atMost(1, ms / 1000, HOUR_S),
      },
      {
        work: "A buyer's wait meanwhile, against a calm site",
        unit: 'ms',
        ...atMost(1.2, median(busy), median(calm)),
      },
    ];
  } finally {
    await site.stop();
  }
}
