import { client } from './http';
import { PASSWORD, type Site } from './site';
import { sleep } from './wait';

const INTERVAL_SECONDS = 601;
const TIMEOUT_MS = 2500;
export const LEASE_MS = 4 * TIMEOUT_MS;

/** What a site needs for its clock to be moved. */
export const MOVABLE_CLOCK = {
  TEST_CLOCK: 'now',
  PAY_NOW_RECONCILE_SECONDS: String(INTERVAL_SECONDS),
  PAY_NOW_TIMEOUT_MS: String(TIMEOUT_MS),
};

/** Runs in Strapi. A claimed row is due a lease from now, and no check is set as soon as that. */
async function hasWork(strapi: any, leaseMs: number) {
  const [now, table] = [Date.now(), (name: string) => strapi.db.getConnection(`pay_now_${name}`)];
  // A jump brings a year's webhooks for one record at once, and on a slow machine some tire of waiting.
  await table('webhook_events')
    .where('due_at', '>', now + leaseMs + 1000)
    .where('error', 'like', 'This is being checked%')
    .update({ due_at: now });
  const found = await Promise.all([
    ...['payments', 'subscriptions', 'invoices', 'webhook_events', 'deliveries'].map((name) =>
      table(name)
        .where('due_at', '<=', now + leaseMs + 1000)
        .first('id'),
    ),
    table('tasks')
      .where({ name: 'sweep' })
      .where('due_at', '<=', now + 3_700_000)
      .where('mark', '<', String(now - 86_400_000))
      .first('id'),
  ]);
  return found.some(Boolean);
}

/** Moves the time of a site's instances and of its providers together. */
export function clockOf(site: Site, all = () => [site.app]) {
  let offset = 0;
  const set = (instances = all()) =>
    Promise.all(
      instances.map((each) =>
        each.run((_, to) => void ((globalThis as any).clockOffset = to), offset),
      ),
    );

  async function move(ms: number, instances = all()) {
    offset += ms;
    await set(instances);
    site.simulator.advanceClock({ seconds: ms / 1000 });
  }

  /** Runs the background work until nothing is due, and nothing calls a provider. */
  async function settle() {
    const deadline = Date.now() + 900_000;
    let lastCall = site.simulator.calls().at(-1);
    for (let quiet = 0, idle = 0; quiet < 2;) {
      if (Date.now() > deadline) throw new Error('The background work does not come to an end.');
      if (idle++ % 4 === 0)
        for (const each of all())
          await each.run((_, ms) => (globalThis as any).fireIntervals(ms), INTERVAL_SECONDS * 1000);
      await sleep(idle === 1 ? 30 : 60);
      const latest = site.simulator.calls().at(-1);
      const hasCalled = latest !== lastCall;
      lastCall = latest;
      if (hasCalled) idle = 1;
      quiet = hasCalled || (await site.app.run(hasWork, LEASE_MS)) ? 0 : quiet + 1;
    }
  }

  /** An admin's login runs out as the clock moves. */
  async function logIn(url = site.app.url) {
    const login = { email: 'admin@example.com', password: PASSWORD };
    return client(
      `${url}/pay-now`,
      (await client(site.app.url).post('/admin/login', login)).data.token,
    );
  }

  return {
    now: () => Date.now() + offset,
    set,
    move,
    settle,
    logIn,
    async wait(ms: number) {
      // Work that is under way would take the jump for a timeout.
      await settle();
      await move(ms);
      Object.assign(site.admin, await logIn());
      await settle();
    },
  };
}
