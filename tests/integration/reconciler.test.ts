import { request } from '../support/http';
import { CAPTURE } from '../support/site';
import { useSite } from '../support/use-site';
import { eventually, sleep } from '../support/wait';

const site = useSite({ env: { PAY_NOW_RECONCILE_SECONDS: '1', PAY_NOW_TIMEOUT_MS: '1000' } });

const callsAfterThreePasses = async () => {
  site.simulator.clearCalls();
  await sleep(3200);
  return site.calls();
};

test('with no webhook, a buyer who approves and closes the tab is captured once', async () => {
  const payment = await site.start();
  site.choose(payment);
  const { timeline } = await site.reaches(payment, 'completed');
  await site.idle();
  expect(timeline.at(-1).source).toBe('reconciler');
  expect([site.captures(payment).length, (await site.orders(payment)).length]).toEqual([1, 1]);
});

test('a capture whose answers are all lost is found', async () => {
  site.simulator.addFault({ on: 'capture', after: true, drop: true, times: 3 });
  const payment = await site.pay();
  await site.reaches(payment, 'completed');
  expect(site.captures(payment)).toHaveLength(1);
});

test.each([
  [true, 'completed'],
  [false, 'failed'],
])('a pending capture is followed to its end (accepted: %s)', async (accept, state) => {
  const payment = await site.pay({}, 'pend');
  site.simulator.resolvePending({ orderId: payment.providerOrderId, accept });
  expect((await site.reaches(payment, state)).paidAt !== null).toBe(accept);
});

test('an abandoned payment expires after three hours', async () => {
  const payment = await site.start();
  await site.edit('payment', payment.id, { createdAt: new Date(Date.now() - 3.1 * 3_600_000) });
  await site.reaches(payment, 'expired');
  expect(site.calls()).not.toContain(CAPTURE);
});

test('a buyer who returns to an order that PayPal forgot finds it expired, and starts again', async () => {
  const payment = await site.start({ description: 'late' });
  const back = site.choose(payment, 'cancel').replace('/cancel', '/return');
  site.simulator.advanceClock({ seconds: 4 * 3600 });
  expect((await request(back)).location).toContain(payment.id);
  expect((await site.read(payment)).state).toBe('expired');
  expect((await site.pay({ description: 'late' })).state).toBe('completed');
});

test('with nothing open, PayPal is not called', async () => {
  expect(await callsAfterThreePasses()).toEqual([]);
});

test('a payment that a killed process left in doubt is settled after the next start', async () => {
  const payment = await site.start();
  site.simulator.addFault({ on: 'capture', after: true, delayMs: 600_000, times: 3 });
  const back = request(site.choose(payment)).catch(() => null);
  await eventually(() => expect(site.captures(payment)).toHaveLength(1));
  await site.app.stop('SIGKILL');
  await back;
  await site.app.start();

  await site.reaches(payment, 'completed');
  await site.idle();
  expect([site.captures(payment).length, (await site.orders(payment)).length]).toEqual([1, 1]);
});

test('a shutdown lets a check that is under way finish', async () => {
  await site.app.restart({ PAY_NOW_TIMEOUT_MS: '15000' });
  const payment = await site.start();
  site.simulator.addFault({ on: 'capture', delayMs: 1500 });
  site.choose(payment);
  await eventually(() => expect(site.calls()).toContain(CAPTURE));
  const from = site.app.log.length;

  expect(await site.app.stop()).toBe(0);

  expect(site.app.log.slice(from)).not.toMatch(/error/i);
  site.simulator.addFault({ on: '.', status: 503, times: 99 });
  await site.app.start();
  expect((await site.read(payment)).state).toBe('completed');
});
