import { digest } from '../../server/src/domain/digest';
import { eventsAbout, recordEvents } from '../support/recorder';
import { useSite } from '../support/use-site';
import { times } from '../support/wait';

const site = useSite({ stripe: true, setup: recordEvents });
const HOUR = 3_600_000;

const post = (payment: any, action: string, body = {}, key?: string, admin = site.admin) =>
  admin.post(`/payments/${payment.id}/${action}`, body, key ? { 'Idempotency-Key': key } : {});
const decide = (payment: any, request: any, action: string, admin = site.admin) =>
  post(payment, `requests/${request.id}/${action}`, {}, undefined, admin);
const refunded = (payment: any) => site.taken(payment)[0].refunds.map(({ minor }) => minor);
const inDashboard = ({ providerOrderId: orderId }: any, amount?: string) =>
  site.simulator.refund({ orderId, amount });
const alertsOf = async (payment: any) =>
  (await eventsAbout(site, payment)).flatMap(({ alert }) => alert ?? []);
const age = (request: any, hours: number) =>
  site.edit('movement', request.id, { occurredAt: Date.now() - hours * HOUR });
const count = async () =>
  (await site.admin.get('/overview')).data.attention.find(
    ({ concern }: any) => concern === 'refunds_in_doubt',
  )?.count ?? 0;

/** Calls that fail at once, without the client's own repeats. */
const fail = (on: string, more = {}) =>
  site.simulator.addFault({
    on,
    status: 503,
    headers: { 'Stripe-Should-Retry': 'false', 'Retry-After': '120' },
    ...more,
  });

describe.each([
  { provider: 'paypal', refunding: 'POST .*/refund$', voiding: 'void$', keyHours: 45 * 24 },
  { provider: 'stripe', refunding: 'POST /v1/refunds$', voiding: 'cancel$', keyHours: 24 },
])('$provider', ({ provider, refunding, voiding, keyHours }) => {
  async function unanswered(fault = {}, amount = '4') {
    const payment = await site.pay({ provider });
    fail(refunding, fault);
    const { data: request } = await post(payment, 'refunds', { amount });
    expect(request.state).toBe('pending');
    return { payment, request };
  }

  test('a refund made at the provider is applied, and ours waits until it is dropped', async () => {
    const { payment, request } = await unanswered({ times: 9 });
    inDashboard(payment, '4.00');
    const { status, data } = await site.sync(payment);
    expect([status, data?.refundedAmount]).toEqual([200, '4.00']);

    site.simulator.clearFaults();
    await site.sync(payment);
    expect((await site.read(payment)).inDoubt).toMatchObject([
      { id: request.id, amount: '4.00', doubt: 'moved_elsewhere' },
    ]);
    expect([refunded(payment), await count()]).toEqual([[400], 1]);
    expect(await alertsOf(payment)).toMatchObject([{ kind: 'in_doubt' }]);

    const reader = await site.login(['payments.read', 'payments.sync']);
    for (const action of ['send', 'drop'])
      expect((await decide(payment, request, action, reader)).status).toBe(403);
    await decide(payment, request, 'drop');
    const after = (await decide(payment, request, 'drop')).data;
    expect(after).toMatchObject({ inDoubt: [], can: { refund: { amount: '6.00' } } });
    expect(after.timeline.filter(({ action }: any) => /^request_/.test(action))).toMatchObject([
      { action: 'request_in_doubt', amount: '4.00 USD' },
      { action: 'request_dropped', actor: expect.stringContaining('admin@') },
    ]);
    expect((await decide(payment, request, 'send')).status).toBe(409);
    expect([refunded(payment), await count()]).toEqual([[400], 0]);
  });

  test('one whose key may be forgotten is sent only by a person, and once', async () => {
    const { payment, request } = await unanswered();
    expect((await decide(payment, request, 'send')).status).toBe(409);
    await age(request, keyHours);
    const { data } = await site.sync(payment);
    expect([refunded(payment), data.inDoubt]).toMatchObject([[], [{ doubt: 'key_expired' }]]);

    fail(refunding);
    expect((await decide(payment, request, 'send')).status).toBe(502);
    expect((await site.sync(payment)).data.inDoubt).toHaveLength(1);
    await times(3, () => decide(payment, request, 'send'));
    expect(refunded(payment)).toEqual([400]);
    expect(await site.read(payment)).toMatchObject({ refundedAmount: '4.00', inDoubt: [] });
  });

  test('one that the provider turns out to show is neither dropped nor sent', async () => {
    const { payment, request } = await unanswered({ after: true });
    await age(request, keyHours);
    fail('GET /v[12]/checkout');
    await site.sync(payment);
    expect((await site.read(payment)).inDoubt).toHaveLength(1);
    expect((await decide(payment, request, 'drop')).status).toBe(409);
    expect(await site.read(payment)).toMatchObject({ refundedAmount: '4.00', inDoubt: [] });
    expect(refunded(payment)).toEqual([400]);
  });

  test('one that no longer fits is refused when it is sent', async () => {
    const { payment, request } = await unanswered();
    inDashboard(payment);
    expect((await site.sync(payment)).data.state).toBe('refunded');
    expect((await decide(payment, request, 'send')).status).toBe(400);
    expect(await site.read(payment)).toMatchObject({ refundedAmount: '10.00', inDoubt: [] });
  });

  test('a refund from before ours does not stop it, and a failed repeat does not fail Sync', async () => {
    const payment = await site.pay({ provider });
    inDashboard(payment, '1.00');
    fail(refunding, { times: 2 });
    await post(payment, 'refunds', { amount: '4' });
    expect((await site.sync(payment)).status).toBe(200);
    expect((await site.sync(payment)).data.refundedAmount).toBe('5.00');
  });

  test.each([
    ['capture', 'capture$', { state: 'completed', capturedAmount: '10.00', captures: [{}] }],
    ['void', voiding, { state: 'voided' }],
  ])('a %s ends once the provider shows it, though its repeats fail', async (action, on, end) => {
    const payment = await site.pay({ provider, intent: 'authorize' });
    fail(on, { after: true, times: 9 });
    fail('GET /v1/payment_intents');
    await post(payment, action);
    expect((await site.sync(payment)).data).toMatchObject(end);
    expect((await site.read(payment)).timeline).toContainEqual(
      expect.objectContaining({ action: `${action}_completed` }),
    );
  });

  test('a hold is not released while its capture is in doubt', async () => {
    const payment = await site.pay({ provider, intent: 'authorize' });
    fail('capture$', { times: 2 });
    const { data } = await post(payment, 'capture', { amount: '4' });
    expect((await post(payment, 'void')).status).toBe(409);
    await age(data.captures[0], keyHours);
    await site.sync(payment);
    expect(site.taken(payment)).toEqual([]);
    await decide(payment, data.captures[0], 'drop');
    expect((await post(payment, 'void')).data.state).toBe('voided');
  });
});

test('a 500 that Stripe has stored does not become a second refund when its key is forgotten', async () => {
  const payment = await site.pay({ provider: 'stripe' });
  site.simulator.addFault({ on: 'POST /v1/refunds', status: 500, stored: true });
  await post(payment, 'refunds', { amount: '4' });
  inDashboard(payment, '4.00');
  const { status } = await site.sync(payment);
  site.simulator.advanceClock({ seconds: 25 * 3600 });
  await site.sync(payment);
  expect([status, refunded(payment)]).toEqual([200, [400]]);
});

test('a refund that meets only its stored 500 goes to a person, who sends it under a new key', async () => {
  const payment = await site.pay({ provider: 'stripe' });
  site.simulator.addFault({ on: 'POST /v1/refunds', status: 500, stored: true });
  const { data: request } = await post(payment, 'refunds', { amount: '4' });
  expect((await site.sync(payment)).data?.inDoubt).toMatchObject([{ doubt: 'error_replayed' }]);
  inDashboard(payment, '1.00');
  expect((await site.sync(payment)).data.inDoubt).toMatchObject([{ doubt: 'moved_elsewhere' }]);

  // Under the new key too, the refund is known by the request's id.
  site.simulator.addFault({ on: 'POST /v1/refunds' });
  fail('POST /v1/refunds', { after: true });
  expect((await decide(payment, request, 'send')).status).toBe(502);
  expect((await site.sync(payment)).data).toMatchObject({
    inDoubt: [],
    refunds: [{ id: request.id, state: 'completed' }, { amount: '1.00' }],
  });
  expect(refunded(payment)).toEqual([100, 400]);
});

test('a refund that PayPal lists without our id is counted once when it is sent again', async () => {
  const payment = await site.pay();
  fail('refund$', { after: true });
  const { data: request } = await post(payment, 'refunds', { amount: '4' });
  site.captures(payment)[0].refunds[0].customId = payment.id;
  await site.sync(payment);
  await decide(payment, request, 'send');
  expect(await site.read(payment)).toMatchObject({ refundedAmount: '4.00', inDoubt: [] });
  expect(refunded(payment)).toEqual([400]);
});

describe('an Idempotency-Key', () => {
  const body = { amount: '1' };

  test("is one admin's own, apart from other admins' and from the site's code", async () => {
    const [payment, other] = [await site.pay(), await site.login(['payments.refund'])];
    await site.app.run(
      (strapi, id) =>
        strapi
          .plugin('pay-now')
          .service('refunds')
          .create(id, { amount: '1', idempotencyKey: '1' }),
      payment.id,
    );
    for (const admin of [site.admin, other, site.admin, other])
      await post(payment, 'refunds', body, '1', admin);
    expect(refunded(payment)).toEqual([100, 100, 100]);
  });

  test('that was stored without its admin still marks a repeat, and holds up no other request', async () => {
    const payment = await site.pay();
    const { data: first } = await post(payment, 'refunds', body);
    await site.edit('movement', first.id, {
      requestKey: digest('movement', 'old'),
      request: { group: 'g', hash: digest(payment.id, ['refund', '1', null, false]) },
    });
    expect((await post(payment, 'refunds', body, 'old')).data.id).toBe(first.id);
    expect((await post(payment, 'refunds', { amount: '2' }, 'old')).status).toBe(201);
    expect(refunded(payment)).toEqual([100, 200]);
  });
});

test('Send stops at a refund in the dashboard that the admin has not been shown', async () => {
  const payment = await site.pay({ provider: 'stripe' });
  site.simulator.addFault({ on: 'POST /v1/refunds', status: 500, stored: true });
  const { data: asked } = await site.admin.post(`/payments/${payment.id}/refunds`, { amount: '4' });
  await site.sync(payment);
  site.simulator.refund({ orderId: payment.providerOrderId, amount: '4.00' });
  const { status } = await site.admin.post(`/payments/${payment.id}/requests/${asked.id}/send`);
  expect([status, refunded(payment)]).toEqual([409, [400]]);
});

test('a repeat that is denied does not fail a refund whose first try went through', async () => {
  const items = [{ name: 'Work', unitAmount: '10' }];
  const { data: draft } = await site.admin.post('/invoices', {
    currency: 'USD',
    recipient: { email: 'a@example.com' },
    items,
  });
  const { data: invoice } = await site.admin.post(`/invoices/${draft.id}/send`);
  site.simulator.payInvoice({ id: invoice.providerInvoiceId });
  const [payment] = (await site.admin.post(`/invoices/${draft.id}/sync`)).data.payments;
  site.simulator.addFault({
    on: 'refund$',
    status: 503,
    headers: { 'Retry-After': '120' },
    after: true,
  });
  await site.admin.post(`/payments/${payment.id}/refunds`, { amount: '4' });
  site.simulator.addFault({ on: 'refund$', status: 403, issue: 'PERMISSION_DENIED' });

  expect((await site.sync(payment)).data.refunds).toMatchObject([{ state: 'pending' }]);
  expect((await site.sync(payment)).data.refunds).toMatchObject([{ state: 'completed' }]);
});
