import { OPEN_SHOP, shopOf } from '../support/shop';
import { wakeWorkers } from '../support/reconciler';
import { subscribersOf } from '../support/subscribers';
import { useSite } from '../support/use-site';
import { eventually } from '../support/wait';

const site = useSite({ env: OPEN_SHOP });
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
    const items = [{ name: 'Work', unitAmount: '10' }];
    const { data: draft } = await site.admin.post('/invoices', {
      currency: 'USD',
      recipient: { email: 'a@example.com' },
      items,
    });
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
