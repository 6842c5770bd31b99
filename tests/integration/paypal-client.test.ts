import { CAPTURE, CREATE, LIVE, LOOK, SANDBOX, TOKEN } from '../support/site';
import { useSite } from '../support/use-site';
import { eventually, sleep, times } from '../support/wait';

const BODY = { amount: '10', currency: 'USD' };

describe('faults', () => {
  const site = useSite({ env: { PAY_NOW_TIMEOUT_MS: '1500' } });
  const keysOf = (pattern: RegExp) =>
    site.simulator
      .calls()
      .filter(({ path }) => pattern.test(path))
      .map(({ headers }) => headers['paypal-request-id']);

  test('however many callers wait, one token is fetched', async () => {
    site.simulator.addFault({ on: 'token', delayMs: 300 });
    await times(10, () => site.start());
    expect(site.calls()).toEqual([TOKEN, ...Array(10).fill(CREATE)]);
  });

  test('a token revoked early causes one refresh', async () => {
    site.simulator.revokeTokens();
    await times(8, () => site.start());
    expect(site.calls().filter((call) => call === TOKEN)).toHaveLength(1);
  });

  test('a 401 that stays is reported, and is no 401 to the admin panel', async () => {
    site.simulator.addFault({ on: 'orders', status: 401, times: 9 });
    const answer = await site.admin.post('/payments', BODY);
    expect([answer.status, answer.error.details.issue]).toEqual([400, 'AUTHENTICATION_FAILURE']);
    expect(site.calls()).toEqual([CREATE, TOKEN, CREATE]);
  });

  test.each([
    { status: 429 },
    { status: 429, headers: { 'Retry-After': '1' }, times: 1 },
    { status: 503 },
    { status: 500, after: true },
    { drop: true },
    { drop: true, after: true },
    { delayMs: 2500, after: true, times: 1 },
  ])('%j is retried under the same request id', async (fault) => {
    site.simulator.addFault({ on: 'orders$', times: 2, ...fault });
    site.simulator.addFault({ on: 'capture', times: 2, ...fault });

    const payment = await site.pay();

    expect(payment.state).toBe('completed');
    expect(
      site.simulator.orders().filter(({ unit }) => unit.custom_id === payment.id),
    ).toHaveLength(1);
    for (const keys of [keysOf(/orders$/), keysOf(/capture$/)]) {
      expect(keys).toEqual(Array((fault.times ?? 2) + 1).fill(keys[0]));
    }
  });

  test('a long Retry-After is respected by not retrying', async () => {
    site.simulator.addFault({ on: 'orders', status: 429, headers: { 'Retry-After': '120' } });
    expect((await site.admin.post('/payments', BODY)).status).toBe(502);
    expect(site.calls()).toEqual([CREATE]);
  });

  test('the row is there before PayPal answers, and the same key finishes it later', async () => {
    const send = () =>
      site.admin.post(
        '/payments',
        { ...BODY, description: 'row first' },
        { 'Idempotency-Key': 'r' },
      );
    site.simulator.addFault({ on: 'orders', drop: true, after: true, times: 3 });

    const first = await send();
    const [row] = (await site.admin.get('/payments?search=row first')).data;
    const second = await send();

    expect([first.status, first.error.details.issue, row.state]).toEqual([
      502,
      'NETWORK_ERROR',
      'created',
    ]);
    expect(second.data).toMatchObject({ id: row.id, state: 'awaiting_approval' });
    expect(new Set(keysOf(/orders$/)).size).toBe(1);
  });

  test("a refusal carries PayPal's issue and debug id, and fails the payment", async () => {
    site.simulator.addFault({ on: 'orders', status: 422, issue: 'PAYEE_ACCOUNT_RESTRICTED' });
    const { status, error } = await site.admin.post('/payments', BODY);

    const debugId = site.simulator.calls()[0].reply!.headers!['PayPal-Debug-Id'];
    expect([status, error.details]).toEqual([400, { issue: 'PAYEE_ACCOUNT_RESTRICTED', debugId }]);
    expect((await site.admin.get('/payments')).data[0].state).toBe('failed');
    await eventually(() => expect(site.app.log).toContain(debugId));
  });

  test.each([
    { drop: true, after: true, times: 3 },
    { status: 500, times: 3 },
    { status: 409, after: true },
    { status: 200, body: '<html>maintenance</html>', after: true },
    { status: 404, body: 'no such path', after: true },
    { status: 202, body: { id: 'X', status: 'APPROVED' }, after: true },
  ])(
    'no answer is not "no": after %j the payment is confirming until asked again',
    async (fault) => {
      site.simulator.addFault({ on: 'capture', ...fault });
      const payment = await site.start();

      const back = await site.comeBack(payment);

      expect([back.status, back.location]).toEqual([303, expect.stringContaining(payment.id)]);
      expect((await site.read(payment)).state).toBe('confirming');
      expect((await site.sync(payment)).data.state).toBe('completed');
      expect(site.captures(payment)).toHaveLength(1);
      expect(new Set(keysOf(/capture$/)).size).toBe(1);
    },
  );

  test('an order that is already captured is looked up', async () => {
    site.simulator.addFault({
      on: 'capture',
      after: true,
      status: 422,
      issue: 'ORDER_ALREADY_CAPTURED',
    });
    expect((await site.pay()).state).toBe('completed');
    expect(site.calls()).toEqual([CREATE, CAPTURE, LOOK]);
  });

  test('other credentials that cannot see an order in doubt do not write it off', async () => {
    site.simulator.addFault({ on: 'capture', after: true, status: 409 });
    const payment = await site.pay();
    await site.admin.put('/settings', { paypal: { sandbox: LIVE } });
    expect((await site.sync(payment)).data.state).toBe('needs_review');
    await site.admin.put('/settings', { paypal: { sandbox: SANDBOX } });
    expect((await site.sync(payment)).data.state).toBe('completed');
  });

  test('switching to live uses no sandbox token, and open payments stay in the sandbox', async () => {
    const earlier = await site.start();
    await site.admin.put('/settings', { environment: 'live', paypal: { live: LIVE } });

    const stale = await site.admin.post('/payments', { ...BODY, environment: 'sandbox' });
    const live = await site.pay();
    await site.comeBack(earlier);

    const accountOf = ({ id }: any) =>
      site.simulator.orders().find(({ unit }) => unit.custom_id === id)!.account;
    expect(stale.status).toBe(409);
    expect([live.environment, live.state, accountOf(live)]).toEqual([
      'live',
      'completed',
      LIVE.clientId,
    ]);
    expect(await site.read(earlier)).toMatchObject({ environment: 'sandbox', state: 'completed' });
  });

  test('none of these faults put a secret or a token in the log', () => {
    const basic = Buffer.from(`${SANDBOX.clientId}:${SANDBOX.clientSecret}`).toString('base64');
    expect(site.app.log).toContain('[pay-now]');
    expect(site.app.log).not.toMatch(new RegExp(`S3CRET|SIM[0-9a-f]{48}|${basic}`));
  });
});

describe('a short-lived token', () => {
  const site = useSite({ simulator: { tokenSeconds: 2 } });

  test('is renewed by its expires_in, without waiting for a 401', async () => {
    await site.start();
    await sleep(2000);
    await site.start();
    expect(site.calls()).toEqual([TOKEN, CREATE, TOKEN, CREATE]);
  });
});
