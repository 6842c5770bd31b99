import { namesAbout, recordEvents } from '../support/recorder';
import { SANDBOX } from '../support/site';
import { useSite } from '../support/use-site';
import { eventually } from '../support/wait';

const DAY = 86_400;
const site = useSite({ setup: recordEvents, simulator: { secondsBehind: 80 * DAY } });
const outside = (amount = '5.00') =>
  site.simulator.payOutside({ account: SANDBOX.clientId, amount });
const ago = (days: number) => new Date(Date.now() - days * DAY * 1000).toISOString();
const importing = (body: object) => site.admin.post('/imports', { runHandlers: false, ...body });
const made: any = {};

async function audit(from = ago(90), before = ago(0)) {
  const { id } = (await site.admin.post('/audits', { from, before })).data;
  return eventually(async () => {
    const { data } = await site.admin.get(`/audits/${id}`);
    expect(data.state).not.toBe('running');
    return data;
  });
}

beforeAll(async () => {
  made.right = await site.pay();
  await site.admin.post(`/payments/${made.right.id}/refunds`, { amount: '1' });
  made.gap = outside('33.00');
  site.simulator.advanceClock({ seconds: 35 * DAY });
  made.differs = await site.pay();
  site.captures(made.differs)[0].amount = { currency_code: 'USD', value: '9.00' };
  made.refund = site.simulator.refund({ orderId: made.right.providerOrderId, amount: '2.00' });
  made.ghost = await site.pay();
  await site.edit('movement', made.ghost.captures[0].id, { providerId: 'INVENTED' });
  site.simulator.advanceClock({ seconds: 20 * DAY });
  for (let n = 0; n < 520; n++) outside();
  site.simulator.advanceClock({ seconds: 25 * DAY - 3600 });
  made.recent = await site.pay();
  site.simulator.advanceClock({ seconds: 3600 });
});

test('it finds what is missing on either side or differs, and leaves the last three hours alone', async () => {
  const result = await audit(ago(90), ago(30));
  expect(result).toMatchObject({ state: 'done', progress: 100, compared: 6, reportedUntil: null });
  expect(
    result.findings.map((f: any) => [f.problem, f.type, f.transactionId, f.ours, f.theirs]).sort(),
  ).toEqual(
    [
      ['differs', 'payment', made.differs.providerCaptureId, '10.00 USD', '9.00 USD'],
      ['missing_here', 'payment', made.gap, null, '33.00 USD'],
      ['missing_here', 'payment', made.ghost.providerCaptureId, null, '10.00 USD'],
      ['missing_here', 'refund', made.refund, null, '2.00 USD'],
      ['missing_there', 'payment', 'INVENTED', '10.00 USD', null],
    ].sort(),
  );
  expect(await audit(ago(2))).toMatchObject({ findings: [], reportedUntil: expect.any(String) });
});

test('it reads every page of every window, and halves a window that is too full', async () => {
  site.simulator.addFault({ on: 'reporting', status: 400, issue: 'RESULTSET_TOO_LARGE' });
  const { findingCount, findings } = await audit();
  expect([findingCount, findings.length]).toEqual([525, 500]);
  expect(site.simulator.calls().map(({ query }) => query.page)).toContain('2');
});

test.each([false, true])(
  'a missing payment is imported once (handlers: %s)',
  async (runHandlers) => {
    const transactionId = runHandlers ? outside('33.00') : made.gap;
    const answers = await Promise.all([1, 2].map(() => importing({ transactionId, runHandlers })));
    const { data } = answers[0];
    expect(data).toMatchObject({
      id: answers[1].data.id,
      kind: 'import',
      state: 'completed',
      amount: '33.00',
      fee: '1.29',
    });
    expect((await namesAbout(site, data)).includes('payment.completed')).toBe(runHandlers);
    expect(await site.orders(data)).toHaveLength(runHandlers ? 1 : 0);
  },
);

test('a missing refund is imported into its payment, and the audit shows both as resolved', async () => {
  const { data } = await importing({
    transactionId: made.right.providerCaptureId,
    refundId: made.refund,
  });
  expect([data.id, data.refundedAmount]).toEqual([made.right.id, '3.00']);
  const { findings } = (await site.admin.get('/audits/latest')).data;
  expect(
    findings.filter(({ isResolved }: any) => isResolved).map((f: any) => f.transactionId),
  ).toEqual([made.gap, made.refund]);
});

test('a payment whose row was lost comes back with its payer and refunds', async () => {
  const lost = await site.pay({ description: 'Lost' });
  site.simulator.refund({ orderId: lost.providerOrderId, amount: '4.00' });
  await site.app.run(async (strapi, id) => {
    await strapi.db.query('plugin::pay-now.payment').deleteMany({ where: { documentId: id } });
    await strapi.db.query('plugin::pay-now.movement').deleteMany({ where: { paymentId: id } });
  }, lost.id);
  expect((await importing({ transactionId: lost.providerCaptureId })).data).toMatchObject({
    description: 'Lost',
    refundedAmount: '4.00',
    payer: { email: 'buyer@example.com' },
  });
});

test("an import is announced once, though its refund's id was wrong or got no answer", async () => {
  const [mistyped, unanswered] = [outside(), outside()];
  const refused = await importing({ transactionId: mistyped, refundId: 'MISTYPED' });
  expect([refused.status, refused.error.message]).toEqual([
    400,
    expect.stringContaining('no refund of this payment'),
  ]);
  site.simulator.addFault({ on: 'GET /v2/payments/refunds', status: 500, times: 3 });
  expect((await importing({ transactionId: unanswered, refundId: 'ANY' })).status).toBe(502);
  for (const transactionId of [mistyped, unanswered]) {
    const { data } = await importing({ transactionId });
    expect(await namesAbout(site, data)).toEqual(['payment.imported']);
  }
});

test('bad ranges, unknown ids and a missing permission at PayPal each say what is wrong', async () => {
  expect(
    (await site.admin.post('/audits', { from: ago(1), before: ago(2) })).error.message,
  ).toContain('after the start');
  expect(
    (await site.admin.post('/audits', { from: ago(1200), before: ago(2) })).error.message,
  ).toContain('three years');
  expect((await importing({ transactionId: 'NOTHING' })).error.message).toContain(
    'no payment with this id',
  );
  site.simulator.addFault({ on: 'reporting', status: 403 });
  expect(await audit()).toMatchObject({
    state: 'failed',
    error: expect.stringContaining('Turn on Transaction Search'),
  });
});
