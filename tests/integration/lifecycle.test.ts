import { OPEN_SHOP, shopOf } from '../support/shop';
import { wakeWorkers } from '../support/reconciler';
import { LIVE } from '../support/site';
import { subscribersOf } from '../support/subscribers';
import { useSite } from '../support/use-site';
import { eventually } from '../support/wait';

const site = useSite({ env: { ...OPEN_SHOP, PAY_NOW_RECONCILE_SECONDS: '600' } });
const shop = shopOf(site);
const subscribers = subscribersOf(site);

/** Does something once a check has its answer from the provider, and before it commits. */
async function during(on: string, startCheck: () => Promise<unknown>, act: () => Promise<unknown>) {
  site.simulator.clearCalls();
  site.simulator.addFault({ on, after: true, delayMs: 1500 });
  const check = startCheck();
  await eventually(() => expect(site.calls()).toContainEqual(expect.stringContaining(on)));
  await act();
  await check;
}

async function newDraft() {
  const items = [{ name: 'Work', unitAmount: '100' }];
  return (
    await site.admin.post('/invoices', {
      currency: 'USD',
      recipient: { email: 'a@example.com' },
      items,
    })
  ).data;
}

const CHECKS: [string, (table: string, id: string) => Promise<unknown>][] = [
  ["an admin's Sync", (table, id) => site.admin.post(`/${table}s/${id}/sync`)],
  [
    "the reconciler's check",
    (table, id) => site.edit(table, id, { dueAt: 1 }).then(() => wakeWorkers(site)),
  ],
];

beforeAll(async () => {
  await shop.open();
  await shop.sell({}, { key: 'pro', interval: 'month' });
});

test.each(CHECKS)('a user who is deleted during %s is billed no more', async (_, check) => {
  const subscription = await subscribers.subscribe('pro');
  await during(
    'GET /v1/billing/subscriptions/',
    () => check('subscription', subscription.id),
    () =>
      site.app.run(
        (strapi, documentId) =>
          strapi.documents('plugin::users-permissions.user').delete({ documentId }),
        subscription.userId,
      ),
  );
  await subscribers.reaches(subscription, 'cancelled');
  expect(subscribers.atPayPal(subscription).status).toBe('CANCELLED');
});

test.each(CHECKS)(
  'an invoice that is listed as paid during %s is checked again',
  async (_, check) => {
    const draft = await newDraft();
    const { data: sent } = await site.admin.post(`/invoices/${draft.id}/send`);
    await during(
      'GET /v2/invoicing/invoices/',
      () => check('invoice', draft.id),
      () => {
        site.simulator.payInvoice({ id: sent.providerInvoiceId });
        return site.admin.post('/invoices/refresh', { force: true });
      },
    );
    await eventually(async () =>
      expect((await site.admin.get(`/invoices/${draft.id}`)).data.state).toBe('paid'),
    );
  },
);

test.each([
  ['invoice', 'send', newDraft],
  ['subscription', 'suspend', () => subscribers.subscribe('pro')],
])(
  "an old %s is checked soon after the answer to an admin's %s is lost",
  async (table, action, make) => {
    const { id } = await make();
    await site.edit(table, id, { checks: 9 });
    site.simulator.addFault({
      on: `/${action}`,
      after: true,
      status: 503,
      headers: { 'Retry-After': '120' },
    });
    expect((await site.admin.post(`/${table}s/${id}/${action}`)).status).toBe(502);
    const { dueAt } = await site.app.run(
      (strapi, at) =>
        strapi.db.query(`plugin::pay-now.${at.table}`).findOne({ where: { documentId: at.id } }),
      { table, id },
    );
    expect(Number(dueAt) - Date.now()).toBeLessThanOrEqual(600_000);
  },
);

test("a dashboard refund of an invoice's payment is found while another refund is pending", async () => {
  const { id } = await newDraft();
  site.simulator.payInvoice({
    id: (await site.admin.post(`/invoices/${id}/send`)).data.providerInvoiceId,
  });
  const [payment] = (await site.admin.post(`/invoices/${id}/sync`)).data.payments;
  site.simulator.holdRefunds();
  await site.admin.post(`/payments/${payment.id}/refunds`, { amount: '10' });
  site.simulator.refund({ orderId: (await site.read(payment)).providerCaptureId, amount: '30.00' });
  await site.admin.post(`/invoices/${id}/sync`);
  site.simulator.resolveRefunds({ accept: true });
  expect((await site.sync(payment)).data.refundedAmount).toBe('40.00');
});

test('a plan that is refused for its amount raises an alert, since no subscriber can change it', async () => {
  const { key } = await shop.sell({}, { interval: 'month' });
  site.simulator.addFault({
    on: 'POST /v1/billing/plans',
    status: 422,
    issue: 'MAX_VALUE_EXCEEDED',
  });
  await subscribers.start(key, (await shop.member()).token);
  expect((await site.admin.get('/deliveries?search=alert')).data).toHaveLength(1);
});

test("an old sandbox attempt leaves its buyer's live checkout alone", async () => {
  const [{ token }, { key }] = [await shop.member(), await shop.sell({ stock: 5 })];
  const { data: trial } = await shop.checkout(key, {}, token);
  await site.comeBack(trial, 'cancel');
  await site.admin.put('/settings', { environment: 'live', paypal: { live: LIVE } });
  const { data: live } = await shop.checkout(key, {}, token);
  await site.comeBack(trial);
  expect((await site.read(live)).state).toBe('awaiting_approval');
});
