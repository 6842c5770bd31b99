// What the site's books make of money that moves with no webhook, or out of its reach.
import { DAY, MINUTE, useMembersSite } from '../support/members';
import { namesAbout } from '../support/recorder';
import { OTHER, SANDBOX, STRIPE } from '../support/site';
import { eventually } from '../support/wait';

const { site, shop, clock, product, own, withoutWebhooks, concerns, ...users } = useMembersSite();
const { read, atPayPal, subscribe, daysOf, alertsAbout } = users;
const REPORT = 'GET /v1/reporting/transactions';
const count = async (record: any, name: string) =>
  (await namesAbout(site, record)).filter((each) => each === name).length;
const refundsOf = async (payment: any) =>
  (await site.read(payment)).refunds
    .filter(({ state }: any) => state !== 'failed')
    .map(({ type, amount, providerId }: any) => [type, amount, providerId]);
/** A sweep, and the next for what PayPal's report did not have yet. */
const aDayLater = () => clock.wait(DAY + 200 * MINUTE);

async function renewal() {
  const subscription = await subscribe((await product()).monthly);
  await site.idle();
  const [payment] = (await read(subscription)).payments;
  return { subscription, payment, captureId: atPayPal(subscription).charges[0].id };
}

afterEach(() => site.simulator.configurePayPal({}));

describe('a dashboard refund of a renewal that Sync sees while it is pending', () => {
  async function pending() {
    const made = await renewal();
    site.simulator.deliverWebhooks({ hold: true });
    site.simulator.holdRefunds({ captureId: made.captureId });
    const refundId = site.simulator.refund({ orderId: made.captureId });
    await site.sync(made.payment);
    await site.simulator.releaseWebhooks({});
    await site.idle();
    return { ...made, refundId };
  }

  test('counts once, and is told once', async () => {
    const { payment, captureId, refundId } = await pending();
    site.simulator.resolveRefunds({ captureId });
    await site.simulator.releaseWebhooks({});
    await site.idle();
    expect([(await site.read(payment)).refundedAmount, await refundsOf(payment)]).toEqual([
      '20.00',
      [['refund', '20.00', refundId]],
    ]);
    expect([
      await count(payment, 'payment.refunded'),
      await count(payment, 'refund.completed'),
    ]).toEqual([1, 1]);
  });

  test('gives the time back when it fails, with no webhook', async () => {
    const { subscription, payment, captureId } = await pending();
    withoutWebhooks();
    site.simulator.resolveRefunds({ captureId, accept: false });
    await clock.wait(60 * MINUTE);
    expect([
      (await site.read(payment)).state,
      await refundsOf(payment),
      (await daysOf(subscription)).length,
    ]).toEqual(['completed', [], 1]);
  });
});

test.each([true, false])(
  'a refund that is known only from its capture is found to have failed, with Transaction Search %s',
  async (transactionSearch) => {
    const { subscription, payment, captureId } = await renewal();
    withoutWebhooks();
    site.simulator.configurePayPal({ transactionSearch });
    site.simulator.holdRefunds({ captureId });
    site.simulator.refund({ orderId: captureId });
    expect((await site.sync(payment)).data.state).toBe('refunded');
    await site.idle();
    site.simulator.resolveRefunds({ captureId, accept: false });
    await aDayLater();
    expect(await site.read(payment)).toMatchObject({
      state: 'completed',
      refunds: [{ state: 'failed' }],
    });
    expect([
      await count(payment, 'refund.failed'),
      Date.parse((await read(subscription)).accessUntil) > clock.now(),
    ]).toEqual([1, true]);
  },
);

describe('5.00 of a renewal that is refunded at PayPal with no webhook', () => {
  async function unlisted() {
    const made = await renewal();
    withoutWebhooks();
    const refundId = site.simulator.refund({ orderId: made.captureId, amount: '5.00' });
    expect((await site.sync(made.payment)).data).toMatchObject({
      reason: 'REFUND_UNLISTED',
      refundedAmount: '0.00',
    });
    expect([(await alertsAbout(made.payment)).length, (await concerns()).unlisted_refunds]).toEqual(
      [1, 1],
    );
    return { ...made, refundId };
  }
  afterEach(async () => expect((await concerns()).unlisted_refunds).toBeUndefined());

  test("is flagged by Sync, and found by Sync once PayPal's report has it", async () => {
    const { payment, refundId } = await unlisted();
    await clock.wait(190 * MINUTE);
    expect((await site.sync(payment)).data.reason).toBeNull();
    expect(await refundsOf(payment)).toEqual([['refund', '5.00', refundId]]);
  });

  test('does not stop a refund of the rest', async () => {
    const { payment } = await unlisted();
    expect((await site.admin.post(`/payments/${payment.id}/refunds`)).data).toMatchObject({
      amount: '15.00',
      state: 'completed',
    });
    expect(await site.read(payment)).toMatchObject({ state: 'refunded', refundedAmount: '20.00' });
  });

  test('can be added by its id, and by no other', async () => {
    const { payment, captureId, refundId } = await unlisted();
    const add = (id: string) =>
      site.admin.post('/imports', { transactionId: captureId, refundId: id, runHandlers: true });
    expect([(await add('WRONG')).status, (await add(refundId)).data.refundedAmount]).toEqual([
      400,
      '5.00',
    ]);
    expect((await site.read(payment)).reason).toBeNull();
  });
});

describe.each(['paypal', 'stripe'])('at %s, without webhooks', (provider) => {
  beforeEach(withoutWebhooks);

  test('the daily sweep finds a refund, and leaves the payments of others alone', async () => {
    const payment = await site.pay({ provider });
    const refundId = site.simulator.refund({ orderId: payment.providerOrderId, amount: '4.00' });
    site.simulator.refund({
      orderId: site.simulator.payOutside({ account: SANDBOX.clientId, amount: '7.00' }),
    });
    const before = (await site.admin.get('/payments')).meta.pagination.total;
    await aDayLater();
    expect([await refundsOf(payment), await count(payment, 'payment.refunded')]).toEqual([
      [['refund', '4.00', refundId]],
      1,
    ]);
    expect((await site.admin.get('/payments')).meta.pagination.total).toBe(before);
  });

  test('a refund that cannot be read holds up no other, and is tried again', async () => {
    const [stuck, other] = [await site.pay({ provider }), await site.pay({ provider })];
    for (const { providerOrderId: orderId } of [stuck, other]) site.simulator.refund({ orderId });
    site.simulator.addFault({ on: 'GET', about: stuck.providerOrderId, status: 403, times: 99 });
    await aDayLater();
    expect([(await site.read(stuck)).state, (await site.read(other)).state]).toEqual([
      'completed',
      'refunded',
    ]);
    site.simulator.clearFaults();
    await clock.wait(30 * MINUTE);
    expect((await site.read(stuck)).state).toBe('refunded');
  });

  test('a dispute that answers 403 holds up no other', async () => {
    const payments = [
      await site.pay({ provider }),
      await site.pay({ provider }),
      await site.pay({ provider }),
    ];
    const ids = payments.map(({ providerOrderId: orderId }) =>
      site.simulator.openDispute({ orderId }),
    );
    site.simulator.addFault({ on: `GET .*${ids[1]}`, status: 403, times: 99 });
    const stored = () =>
      Promise.all(payments.map(async (each) => (await site.read(each)).disputes.length));
    await clock.wait(370 * MINUTE);
    await eventually(async () => expect(await stored()).toEqual([1, 0, 1]));
    site.simulator.clearFaults();
    for (const id of ids) site.simulator.resolveDispute({ id, winner: 'seller' });
    await clock.wait(370 * MINUTE);
    await eventually(async () => expect(await stored()).toEqual([1, 1, 1]));
  });

  test('an audit finds a refund that is missing here, and imports it', async () => {
    await clock.wait(60 * MINUTE);
    const from = new Date(clock.now() - 1000);
    const payment = await site.pay({ provider });
    const refundId = site.simulator.refund({ orderId: payment.providerOrderId, amount: '3.00' });
    // PayPal's report is three hours behind. No background work runs meanwhile.
    await site.edit(
      'task',
      await site.app.run(
        async (strapi) =>
          (await strapi.db.query('plugin::pay-now.task').findOne({ where: { name: 'sweep' } }))
            .documentId,
      ),
      { dueAt: clock.now() + DAY },
    );
    await clock.wait(200 * MINUTE);
    const { data: started } = await site.admin.post('/audits', {
      provider,
      from,
      before: new Date(clock.now()),
    });
    const audit = await eventually(async () => {
      const { data } = await site.admin.get(`/audits/${started.id}`);
      expect(data.state).not.toBe('running');
      return data;
    });
    expect(audit).toMatchObject({
      provider,
      state: 'done',
      compared: 2,
      findings: [{ problem: 'missing_here', transactionId: refundId, theirs: '3.00 USD' }],
    });
    await site.admin.post('/imports', {
      transactionId: audit.findings[0].parentId,
      refundId,
      runHandlers: true,
    });
    expect((await site.admin.get('/audits/latest')).data.findings).toMatchObject([
      { isResolved: true, paymentId: payment.id },
    ]);
  });
});

test('a sweep of a quiet day is one call to each provider, whatever came before', async () => {
  await clock.wait(11 * DAY);
  await aDayLater();
  site.simulator.clearCalls();
  await aDayLater();
  const aboutMoney = site.calls().filter((call) => !/token|disputes|billing/.test(call));
  expect(aboutMoney.sort()).toEqual(['GET /v1/balance_transactions', REPORT]);
});

test('the sweep finds a Stripe refund that fails after it had succeeded, and a lost dispute that is won', async () => {
  const [bounced, won] = [
    await site.pay({ provider: 'stripe' }),
    await site.pay({ provider: 'stripe' }),
  ];
  const refundId = site.simulator.refund({ orderId: bounced.providerOrderId });
  const id = site.simulator.openDispute({ orderId: won.providerOrderId });
  site.simulator.resolveDispute({ id, winner: 'buyer' });
  await site.reaches(won, 'reversed');
  await clock.wait(9 * DAY);
  withoutWebhooks();
  site.simulator.bounceRefund({ id: refundId });
  site.simulator.resolveDispute({ id, winner: 'seller' });
  await aDayLater();
  expect([(await site.read(bounced)).state, (await site.read(won)).state]).toEqual([
    'completed',
    'completed',
  ]);
});

test('without Transaction Search, Health says what is unseen, and the sweep catches up once it is on', async () => {
  const sweepCheck = async () =>
    (await site.admin.get('/health')).data.checklist.find(({ name }: any) => name === 'dailySweep');
  withoutWebhooks();
  const payment = await site.pay();
  site.simulator.refund({ orderId: payment.providerOrderId });
  site.simulator.configurePayPal({ transactionSearch: false });
  await clock.wait(40 * DAY);
  expect(await sweepCheck()).toMatchObject({
    problem: 'paypal',
    detail: expect.stringMatching(/Transaction Search.*refund.*unseen/),
  });
  site.simulator.configurePayPal({});
  await aDayLater();
  expect([(await site.read(payment)).state, (await sweepCheck()).problem]).toEqual([
    'refunded',
    null,
  ]);
});

test('a lost dispute whose money leaves days later is reversed, with no webhook and no report', async () => {
  withoutWebhooks();
  site.simulator.configurePayPal({ transactionSearch: false });
  const payment = await site.pay();
  const id = site.simulator.openDispute({ orderId: payment.providerOrderId });
  site.simulator.resolveDispute({ id, winner: 'buyer', moneyLater: true });
  for (const days of [2, 2, 2]) await clock.wait(days * DAY);
  expect(await site.read(payment)).toMatchObject({
    state: 'completed',
    disputes: [{ outcome: 'lost' }],
  });
  site.simulator.refund({ orderId: payment.providerOrderId, reversal: true });
  await aDayLater();
  await site.reaches(payment, 'reversed');
});

describe('an invoice that was made at PayPal', () => {
  const add = () => site.simulator.addInvoice({ account: SANDBOX.clientId, amount: '40.00' });
  async function ordersFor(id: string) {
    await site.idle();
    const [invoice] = (await site.admin.get(`/invoices?search=${id}`)).data;
    const { payments } = (await site.admin.get(`/invoices/${invoice.id}`)).data;
    expect(payments).toHaveLength(1);
    return (await site.orders(payments[0])).length;
  }

  test('runs the handlers if it is paid after it was listed, though its first check failed', async () => {
    withoutWebhooks();
    const id = add();
    site.simulator.addFault({ on: `GET .*${id}`, status: 503, times: 3 });
    await site.admin.post('/invoices/refresh', { force: true });
    await clock.settle();
    site.simulator.payInvoice({ id });
    await clock.wait(60 * MINUTE);
    expect(await ordersFor(id)).toBe(1);
  });

  test.each([
    ['its payment', 1],
    ['its refund', 0],
  ])('and is first heard of by %s has %i orders', async (news, orders) => {
    withoutWebhooks();
    const id = add();
    if (news === 'its payment') site.simulator.deliverWebhooks({});
    const orderId = site.simulator.payInvoice({ id });
    site.simulator.deliverWebhooks({});
    if (news === 'its refund') site.simulator.refund({ orderId });
    await eventually(async () => expect(await ordersFor(id)).toBe(orders));
  });

  test("as a copy of one of the site's is an invoice of its own", async () => {
    const body = {
      currency: 'USD',
      recipient: { email: 'a@example.com' },
      items: [{ name: 'Work', unitAmount: '40' }],
    };
    const { data: original } = await site.admin.post('/invoices', body);
    const id = site.simulator.copyInvoice({ id: original.providerInvoiceId });
    site.simulator.payInvoice({ id });
    await eventually(async () => expect(await ordersFor(id)).toBe(1));
    expect((await site.admin.post(`/invoices/${original.id}/cancel`)).data).toMatchObject({
      state: 'cancelled',
      payments: [],
    });
  });
});

test('a checkout that was turned back from and has lapsed is not out of reach', async () => {
  const payment = await site.pay({}, 'cancel');
  await clock.wait(DAY);
  expect([
    (await site.read(payment)).state,
    (await alertsAbout(null)).filter(({ kind }) => kind === 'unreachable'),
  ]).toEqual(['cancelled', []]);
});

test('deliveries for a handler that is gone need attention, until an admin drops them', async () => {
  await site.app.run((strapi) => {
    const fail = () => Promise.reject(new Error('Not now.'));
    (globalThis as any).remove = strapi
      .plugin('pay-now')
      .service('events')
      .on('payment.completed', 'old-name', fail);
  });
  await site.pay();
  const waiting = async () => (await site.admin.get('/deliveries?search=old-name')).data[0];
  await eventually(async () => expect((await waiting()).failures).toBe(1));
  const drop = async () => site.admin.post(`/deliveries/${(await waiting()).id}/drop`);
  expect((await drop()).status).toBe(409);

  await site.app.run(() => (globalThis as any).remove());
  await clock.move(11 * MINUTE);
  expect((await concerns()).orphaned_deliveries).toBe(1);
  expect([(await drop()).data.state, (await concerns()).orphaned_deliveries]).toEqual([
    'dropped',
    undefined,
  ]);
});

describe("with another account's credentials", () => {
  const save = (keys: object) => site.admin.put('/settings', { paypal: { sandbox: keys } });
  const warnings = async (body: object) => (await site.admin.post('/settings/warnings', body)).data;
  const listed = async () => (await site.admin.get('/unreachable?pageSize=100')).data;
  const close = ({ id }: any) =>
    site.admin.post(`/unreachable/${id}/close`, { reason: 'That account is gone' });
  const subscribers = async () => (await site.admin.get('/overview')).data.subscribers;
  afterEach(async () => {
    await save(SANDBOX);
    await clock.settle();
  });

  test('saving is warned of, unless the records are still found', async () => {
    await renewal();
    await site.pay({ provider: 'stripe', intent: 'authorize' });
    const count = await subscribers();
    expect(await warnings({ paypal: { sandbox: OTHER } })).toEqual([
      { provider: 'paypal', environment: 'sandbox', count },
    ]);
    expect(await warnings({ paypal: { sandbox: { clientId: null } } })).toHaveLength(1);
    expect(await warnings({ stripe: { sandbox: { secretKey: STRIPE.otherKey } } })).toMatchObject([
      { provider: 'stripe', count: 1 },
    ]);
    expect(
      await warnings({
        brandName: 'New',
        paypal: { sandbox: { ...SANDBOX, clientSecret: 'rolled' }, live: OTHER },
      }),
    ).toEqual([]);
  });

  test('a cancellation is an error and an alert, and is carried out when the first are back', async () => {
    const { subscription } = await renewal();
    await save(OTHER);
    const { status, error } = await own(subscription, 'cancel');
    expect([status, error.name, atPayPal(subscription).status]).toEqual([
      409,
      'UnreachableError',
      'ACTIVE',
    ]);
    await clock.settle();
    expect((await alertsAbout(null)).filter(({ kind }) => kind === 'unreachable')).toHaveLength(1);
    expect([await subscribers(), (await concerns()).unreachable]).toEqual([
      0,
      (await listed()).length,
    ]);

    await save(SANDBOX);
    await users.reaches(subscription, 'cancelled');
    await clock.settle();
    expect([atPayPal(subscription).status, await listed()]).toEqual(['CANCELLED', []]);
  });

  test.each([
    ['replaced', OTHER],
    ['removed', { clientId: null, clientSecret: null }],
  ])('an admin closes each kind of record whose credentials are %s', async (_, keys) => {
    const { subscription } = await renewal();
    const [hold, refunding, disputed] = [
      await site.pay({ intent: 'authorize' }),
      await site.pay(),
      await site.pay(),
    ];
    site.simulator.holdRefunds({ captureId: refunding.providerCaptureId });
    await site.admin.post(`/payments/${refunding.id}/refunds`);
    site.simulator.openDispute({ orderId: disputed.providerOrderId });
    const body = {
      currency: 'USD',
      recipient: { email: 'a@example.com' },
      items: [{ name: 'Work', unitAmount: '40' }],
    };
    const { data: invoice } = await site.admin.post('/invoices', body);
    await site.admin.post(`/invoices/${invoice.id}/send`);
    await eventually(async () => expect((await site.read(disputed)).disputes).toHaveLength(1));
    expect((await close(subscription)).status).toBe(409);

    await save(keys);
    expect((await own(subscription, 'cancel')).error).toMatchObject({
      name: 'UnreachableError',
      message: expect.stringContaining('noted'),
    });
    if (keys.clientId)
      expect((await site.admin.post(`/invoices/${invoice.id}/remind`)).error.name).toBe(
        'UnreachableError',
      );
    await clock.wait(370 * MINUTE);
    const records = await eventually(async () => {
      const all = await listed();
      expect(new Set(all.map(({ kind }: any) => kind)).size).toBe(4);
      return all;
    });
    for (const record of records) expect((await close(record)).status).toBe(200);
    await clock.wait(DAY);
    expect([await listed(), (await concerns()).unreachable, (await concerns()).disputes]).toEqual([
      [],
      undefined,
      undefined,
    ]);
    expect(await read(subscription)).toMatchObject({
      state: 'cancelled',
      timeline: expect.arrayContaining([
        expect.objectContaining({ what: 'closed', reason: 'That account is gone' }),
      ]),
    });
    expect([
      (await site.read(hold)).state,
      (await site.admin.get(`/invoices/${invoice.id}`)).data.state,
    ]).toEqual(['voided', 'cancelled']);

    // With the first credentials back, the provider's word counts again.
    withoutWebhooks();
    site.simulator.resolveRefunds({ captureId: refunding.providerCaptureId });
    await save(SANDBOX);
    await site.reaches(refunding, 'refunded');
    await site.reaches(hold, 'authorized');
    await clock.wait(370 * MINUTE);
    await eventually(async () =>
      expect((await site.read(disputed)).disputes).toMatchObject([{ state: 'needs_response' }]),
    );
    await eventually(() => expect(atPayPal(subscription).status).toBe('CANCELLED'));
  });

  test('a hold cannot be voided, and can be dismissed', async () => {
    const hold = await site.pay({ intent: 'authorize' });
    await save(OTHER);
    expect((await site.admin.post(`/payments/${hold.id}/void`)).error.name).toBe(
      'UnreachableError',
    );
    expect(
      (await site.admin.post(`/payments/${hold.id}/dismiss`, { reason: 'Old account' })).data.state,
    ).toBe('voided');
  });
});

test('credentials that a variable changes are followed from the next start', async () => {
  const { subscription } = await renewal();
  await site.app.restart({
    PAYPAL_CLIENT_ID: OTHER.clientId,
    PAYPAL_CLIENT_SECRET: OTHER.clientSecret,
    TEST_CLOCK: String(clock.now()),
  });
  await eventually(async () => expect((await read(subscription)).isUnreachable).toBe(true));
});
