import { CLIENT } from '../support/database';
import { client, request } from '../support/http';
import type { Instance } from '../support/instance';
import { CAPTURE, SANDBOX, TOKEN } from '../support/site';
import { ON_SERVER, REDIS_URL, withRedis } from '../support/services';
import { useSite } from '../support/use-site';
import { eventually, freePort, times } from '../support/wait';

const startOn = (instance: Instance, token?: string) =>
  client(`${instance.url}/pay-now`, token).post('/payments', { amount: '1', currency: 'USD' });

ON_SERVER(`two instances on ${CLIENT}`, () => {
  const site = useSite({
    webhooks: true,
    env: { PAY_NOW_RECONCILE_SECONDS: '1', PAY_NOW_TIMEOUT_MS: '3000' },
  });
  let other: Instance;
  beforeAll(async () => void (other = await site.addInstance()));

  test('two returns and a webhook at once make one capture and one order, and all succeed', async () => {
    site.simulator.deliverWebhooks({ hold: true });
    site.simulator.addFault({ on: 'capture', delayMs: 100, times: 99 });
    const payments = await times(10, () => site.start());
    const backs = payments.map((payment) => site.choose(payment));
    const approvals = site.simulator.deliveries().slice(-10);

    const answers = await times(10, (n) =>
      Promise.all([
        request(backs[n]),
        request(backs[n].replace(site.app.url, other.url)),
        site.deliver(approvals[n].body, approvals[n].headers, n % 2 ? other : site.app),
      ]),
    );

    for (const [n, payment] of payments.entries()) {
      expect(answers[n].map(({ status }) => status)).toEqual([303, 303, 200]);
      expect(answers[n][1].location).toContain(payment.id);
      expect((await site.read(payment)).state).toBe('completed');
    }
    await site.idle();
    expect(site.calls().filter((call) => call === CAPTURE)).toHaveLength(10);
    expect((await times(10, (n) => site.orders(payments[n]))).flat()).toHaveLength(10);
  });

  test('when one dies in the middle of a job, the other takes it over', async () => {
    site.simulator.deliverWebhooks({ hold: true });
    await site.app.stop();
    const payment = (await startOn(other, site.admin.token)).data;
    site.simulator.addFault({ on: 'capture', after: true, delayMs: 600_000, times: 3 });
    site.choose(payment);
    const { body, headers } = site.simulator.deliveries().at(-1)!;
    await site.deliver(body, headers, other);
    await eventually(() => expect(site.captures(payment)).toHaveLength(1));
    await other.stop('SIGKILL');
    await site.app.start();

    await site.reaches(payment, 'completed');
    await site.idle();
    expect([site.captures(payment).length, (await site.orders(payment)).length]).toEqual([1, 1]);
  });
});

ON_SERVER('with Redis', () => {
  const site = useSite({ env: { PAY_NOW_REDIS_URL: REDIS_URL } });

  test('instances share one token, which Redis cannot read, and its replacement', async () => {
    const other = await site.addInstance();
    const tokenCalls = () => site.calls().filter((call) => call === TOKEN).length;
    await site.start();
    expect([(await startOn(other, site.admin.token)).status, tokenCalls()]).toEqual([201, 1]);

    const token = (site.simulator.calls()[0].reply!.body as any).access_token;
    const kept = await withRedis(async (redis) =>
      redis.mget(await redis.keys('pay-now:cache:token:*')),
    );
    const readings = kept.flatMap((value) => [value, Buffer.from(value ?? '', 'base64')]).join();
    expect([readings.includes(token), readings.includes(SANDBOX.clientSecret)]).toEqual([
      false,
      false,
    ]);

    site.simulator.revokeTokens();
    await site.start();
    expect([(await startOn(other, site.admin.token)).status, tokenCalls()]).toEqual([201, 2]);
  });
});

describe('when Redis is down', () => {
  const site = useSite(async () => ({
    env: { PAY_NOW_REDIS_URL: `redis://:S3CRET@127.0.0.1:${await freePort()}` },
  }));

  test('payments go on, the log says so once, and the process still stops', async () => {
    expect([(await site.pay()).state, (await site.pay()).state]).toEqual([
      'completed',
      'completed',
    ]);
    expect(site.app.log.match(/Redis is not answering/g)).toHaveLength(1);
    expect(site.app.log).not.toContain('S3CRET');
    expect(await site.app.stop()).toBe(0);
  });
});
