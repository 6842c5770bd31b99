import { mailIn } from '../support/mail';
import { eventsAbout, namesAbout, recordEvents } from '../support/recorder';
import { SANDBOX } from '../support/site';
import { useSite } from '../support/use-site';
import { eventually, times } from '../support/wait';

const site = useSite({
  webhooks: true,
  setup: recordEvents,
  env: { PAY_NOW_RECONCILE_SECONDS: '1', PAY_NOW_ALERT_EMAIL: 'ops@example.com' },
});
const hasDispute = (payment: any, expected: object) =>
  eventually(async () => expect((await site.read(payment)).disputes).toMatchObject([expected]));

test('a dispute is tied to its payment, raises an alert, and is followed to a win', async () => {
  site.simulator.deliverWebhooks({ repeat: 1 });
  const payment = await site.pay();
  const id = site.simulator.openDispute({ orderId: payment.providerOrderId });
  await hasDispute(payment, {
    state: 'needs_response',
    amount: '10.00',
    reason: 'MERCHANDISE_OR_SERVICE_NOT_RECEIVED',
    respondBy: expect.any(String),
    url: `https://www.sandbox.paypal.com/resolutioncenter/view/${id}`,
  });
  expect((await site.admin.get('/overview')).data.attention).toEqual([
    { concern: 'disputes', count: 1 },
  ]);

  site.simulator.resolveDispute({ id, winner: 'seller' });
  await hasDispute(payment, { state: 'resolved', outcome: 'won' });
  expect(await namesAbout(site, payment)).toEqual([
    'alert',
    'dispute.opened',
    'dispute.resolved',
    'payment.completed',
  ]);
  expect(mailIn(site.folder)).toMatchObject([
    { to: 'ops@example.com', text: expect.stringContaining('Respond by') },
  ]);
});

test("a dispute about another site's payment is ignored", async () => {
  site.simulator.openDispute({
    orderId: site.simulator.payOutside({ account: SANDBOX.clientId, amount: '5.00' }),
  });
  await eventually(async () =>
    expect((await site.admin.get('/webhooks?state=ignored')).data).toHaveLength(1),
  );
  expect((await site.admin.get('/disputes')).data).toHaveLength(1);
});

test('without webhooks the reconciler finds disputes on every page, and a lost one reverses its payment', async () => {
  site.simulator.deliverWebhooks({ drop: 1 });
  const payments = await times(52, () => site.pay());
  const ids = payments.map(({ providerOrderId: orderId }) =>
    site.simulator.openDispute({ orderId }),
  );
  await site.app.restart({ PAY_NOW_DISPUTE_CHECK_SECONDS: '2' });
  await site.app.run((strapi) =>
    strapi.db
      .query('plugin::pay-now.task')
      .updateMany({ where: { name: 'disputes' }, data: { dueAt: 0 } }),
  );
  await eventually(async () =>
    expect((await site.admin.get('/disputes')).meta.pagination.total).toBe(53),
  );

  // The first look at the payment fails, with each of its three tries.
  site.simulator.addFault({ on: 'GET /v2/checkout/orders', times: 3, status: 503 });
  site.simulator.resolveDispute({ id: ids[0], winner: 'buyer' });
  await site.reaches(payments[0], 'reversed');
  await hasDispute(payments[0], { outcome: 'lost' });
});

test('every alert is an event, and the e-mail is throttled', async () => {
  expect(
    (await eventsAbout(site, null)).filter(({ name }) => name === 'alert').length,
  ).toBeGreaterThan(1);
  expect(mailIn(site.folder)).toHaveLength(1);
});
