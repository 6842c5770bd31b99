import { freePort } from '../tests/support/wait';
import { createDatabase } from '../tests/support/database';
import { Instance } from '../tests/support/instance';
import { hostileRequests } from '../tests/support/hostile';
import { shopOf } from '../tests/support/shop';
import fs from 'node:fs';
import path from 'node:path';
import {
  atLeast,
  atMost,
  duel,
  inTurn,
  race,
  rate,
  send,
  timed,
  within,
  type Figure,
} from './measure';
import { startBenchSite } from './site';

/** What the plugin costs an app that is doing something else. */
export async function overhead(client: string): Promise<Figure[]> {
  const site = await startBenchSite(client);
  const folder = path.join(site.folder, 'without');
  fs.mkdirSync(folder);
  const database = await createDatabase(folder, client);
  const without = new Instance({
    ...site.app.env,
    ...database.env,
    PORT: String(await freePort()),
    PAY_NOW_ENABLED: 'false',
  });
  try {
    const restart = (app: Instance) => async () => {
      await app.stop();
      return timed(() => app.start());
    };
    const starts = await duel(restart(site.app), restart(without), 11);
    const serve = (app: Instance) => () => rate(500, () => send(`${app.url}/api/bench/nothing`));
    const rates = await duel(serve(site.app), serve(without), 101);
    return [
      {
        work: 'An unrelated route, against the app without the plugin',
        unit: '/s',
        ...atLeast(0.97, ...rates),
      },
      {
        work: 'Start-up, against the app without the plugin',
        ...within(250, 'ms', ...starts),
      },
    ];
  } finally {
    await without.stop('SIGKILL');
    await database.drop();
    await site.stop();
  }
}

/** What the policy adds to a member's request. */
export async function access(client: string): Promise<Figure[]> {
  const site = await startBenchSite(client);
  try {
    const shop = shopOf(site);
    await shop.open();
    const { token } = await shop.member();
    await shop.sell({ tier: 'basic', rank: 1 });
    await shop.buy((await shop.sell({ tier: 'pro', rank: 2 }, { months: 1 })).key, token);
    const route = (path: string) => inTurn(`${site.app.url}/api/${path}`, token);
    const times = await duel(route('members'), route('bench/members'), 101);
    return [
      {
        work: '`has-access`, against the same route without it',
        unit: 'ms',
        ...atMost(1.2, ...times),
      },
    ];
  } finally {
    await site.stop();
  }
}

/** The slowest refusal of a huge or deeply nested body, on any public route, in a small heap. */
export async function refusals(client: string): Promise<Figure[]> {
  const site = await startBenchSite(client, {
    stripe: true,
    webhooks: true,
    env: { NODE_OPTIONS: '--max-old-space-size=256' },
  });
  try {
    await shopOf(site).open();
    const requests = await hostileRequests(site);
    const slowest = async () => {
      let longest = 0;
      for (const { send: refuse } of requests) longest = Math.max(longest, await timed(refuse));
      return longest;
    };
    const times = await race(
      { slowest, plain: () => timed(() => send(`${site.app.url}/api/pay-now/products`)) },
      3,
    );
    return [
      {
        work: 'The slowest refusal of a huge or nested body, against a plain request',
        ...within(1000, 'ms', times.slowest, times.plain),
      },
    ];
  } finally {
    await site.stop();
  }
}
