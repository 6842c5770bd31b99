import { WHOLE_INVOICE } from '../support/invoices';
import { mailIn } from '../support/mail';
import { OPEN_SHOP, shopOf } from '../support/shop';
import { LIVE, STRIPE } from '../support/site';
import { subscribersOf } from '../support/subscribers';
import { useSite } from '../support/use-site';
import { eventually } from '../support/wait';

/** A handler that is outside the database, and is down until a test says otherwise. */
function shipParcels(strapi: any) {
  const parcels: string[] = ((globalThis as any).parcels = []);
  const ship = ({ payment }: any) => {
    if (process.env.POST_IS_DOWN) throw new Error('The post is down.');
    parcels.push(payment.id);
  };
  const events = strapi.plugin('pay-now').service('events');
  events.on('payment.completed', 'ship', ship, { transactional: false });
}

const site = useSite({
  setup: shipParcels,
  env: { ...OPEN_SHOP, PAYPAL_WEBHOOK_VERIFICATION: 'api', POST_IS_DOWN: 'true' },
});
const shop = shopOf(site);
const subscribers = subscribersOf(site);

// Each is another address of the same server, so that the provider still reaches it.
const address = (host: string) => site.app.url.replace('127.0.0.1', host);
const startAt = (host: string, more = {}) =>
  site.app.restart({ PUBLIC_URL: address(host), ...more });
const health = async () => (await site.admin.get('/health')).data;
const parcels = (): Promise<string[]> => site.app.run(() => (globalThis as any).parcels);
const waiting = async (list: string): Promise<any[]> =>
  (await site.admin.get(`/${list}?state=waiting`)).data;
const deleteUser = (documentId: string) =>
  site.app.run(
    (strapi, id) => strapi.documents('plugin::users-permissions.user').delete({ documentId: id }),
    documentId,
  );

const registerAtStripe = async () =>
  (await site.admin.post('/settings/webhook', { provider: 'stripe', environment: 'sandbox' })).data;

const earlier: Record<string, any> = {};

test('a site with no live records notices nothing', async () => {
  await shop.open();
  const payment = await site.start();
  await site.admin.put('/settings', { environment: 'live', paypal: { live: LIVE } });
  expect((await shop.checkout((await shop.sell({ stock: 0 })).key)).status).toBe(409);
  await startAt('localhost');
  await site.comeBack(payment);
  expect((await site.read(payment)).state).toBe('completed');
  expect(await health()).toMatchObject({ site: { earlierAddresses: [] }, attention: [] });
});

test('an upgraded site starts from its present address', async () => {
  await site.admin.post('/settings/webhook');
  await site.admin.put('/settings', { stripe: { sandbox: { secretKey: STRIPE.secretKey } } });
  await registerAtStripe();
  await shop.sell({ tier: 'pro' }, { key: 'pro', interval: 'month' });
  earlier.deleted = await subscribers.subscribe('pro');
  earlier.leaving = await subscribers.subscribe('pro');
  earlier.paid = await site.pay();
  earlier.hold = await site.pay({ intent: 'authorize' });
  [earlier.open, earlier.returning] = [await site.start(), await site.start()];
  earlier.late = await site.start();
  await site.edit('payment', earlier.late.id, { state: 'expired', dueAt: null });
  earlier.undecided = await shop.member();
  earlier.attempt = (await subscribers.start('pro', earlier.undecided.token)).data;
  earlier.invoice = (await site.admin.post('/invoices', WHOLE_INVOICE)).data;
  await eventually(async () => expect(await waiting('webhooks')).toEqual([]));
  // As the first release left them.
  await site.app.run(async (strapi) => {
    await strapi.db.getConnection('pay_now_settings').where('name', 'like', 'site.%').delete();
    for (const table of ['payments', 'subscriptions', 'invoices'])
      await strapi.db.getConnection(`pay_now_${table}`).update({ site: null });
  });

  await startAt('localhost');

  expect((await health()).site).toEqual({ address: address('localhost'), earlierAddresses: [] });
  expect((await site.sync(earlier.open)).status).toBe(200);
  await site.admin.put('/settings', { sendReceipts: true });
});

describe('at another address', () => {
  beforeAll(async () => {
    // The deliveries that failed are due again by the time that the copy starts.
    await site.app.run((strapi) =>
      strapi.db
        .getConnection('pay_now_deliveries')
        .where({ state: 'waiting' })
        .update({ due_at: 1 }),
    );
    await startAt('127.0.0.1', { POST_IS_DOWN: '', PAY_NOW_RECONCILE_SECONDS: '1' });
  });

  test('the admin sees why, and cannot move the earlier money', async () => {
    expect(await health()).toMatchObject({
      status: 'attention',
      attention: [{ concern: 'other_address' }],
      site: { address: address('127.0.0.1'), earlierAddresses: [address('localhost')] },
    });
    expect(site.app.log).toContain(`took live money at ${address('localhost')}`);
    for (const path of [
      `/payments/${earlier.paid.id}/refunds`,
      `/payments/${earlier.paid.id}/receipt`,
      `/payments/${earlier.hold.id}/capture`,
      `/payments/${earlier.hold.id}/void`,
      `/payments/${earlier.open.id}/sync`,
      `/subscriptions/${earlier.leaving.id}/cancel`,
      `/subscriptions/${earlier.leaving.id}/suspend`,
      `/invoices/${earlier.invoice.id}/send`,
    ])
      expect([path, (await site.admin.post(path)).error]).toMatchObject([
        path,
        { status: 409, message: expect.stringContaining('another address') },
      ]);
    expect((await site.admin.post(`/payments/${earlier.hold.id}/erase`)).data.payer).toBeNull();
    expect(site.calls()).toEqual([]);
  });

  test('what arrives for the earlier records waits, while new payments go on', async () => {
    await site.admin.put('/settings', { environment: 'sandbox' });
    await deleteUser(earlier.deleted.userId);
    const { error } = await shop
      .api(earlier.leaving.token)
      .post(`/subscriptions/${earlier.leaving.id}/cancel`);
    expect(error.message).toMatch(/cancellation is noted/);
    site.choose(earlier.open);
    site.simulator.openDispute({ orderId: earlier.paid.providerOrderId });
    await eventually(async () => {
      const errors = (await waiting('webhooks')).map(({ error, failures }) => [error, failures]);
      expect(errors).toEqual(Array(2).fill([expect.stringContaining('another address'), 0]));
    });
    site.simulator.deliverWebhooks({ drop: 1 });
    for (const each of [earlier.returning, earlier.late]) await site.comeBack(each);

    await site.admin.put('/settings', { environment: 'live' });
    const fresh = await site.pay();
    await eventually(async () =>
      expect([await parcels(), mailIn(site.folder).length]).toEqual([
        expect.arrayContaining([fresh.id]),
        1,
      ]),
    );
    const { lastReconcilerPass } = await health();
    await eventually(async () =>
      expect((await health()).lastReconcilerPass).not.toBe(lastReconcilerPass),
    );

    expect(await parcels()).not.toContain(earlier.paid.id);
    expect([earlier.open, earlier.returning].flatMap(site.captures)).toEqual([]);
    expect(
      [earlier.deleted, earlier.leaving].map((each) => subscribers.atPayPal(each).status),
    ).toEqual(['ACTIVE', 'ACTIVE']);
    expect((await site.admin.get('/disputes')).data).toEqual([]);
    expect((await site.admin.post(`/payments/${fresh.id}/refunds`)).status).toBe(201);
    const anew = await subscribers.subscribe('pro', earlier.undecided);
    expect([anew.id === earlier.attempt.id, (await subscribers.read(anew)).state]).toEqual([
      false,
      'active',
    ]);
  });

  test('once the move is confirmed, all that waited happens once', async () => {
    await site.app.restart({ PAY_NOW_RECONCILE_SECONDS: '3600' });
    const answers = await Promise.all([1, 2].map(() => site.admin.post('/site/confirm')));
    expect(answers.map(({ data }) => data.earlierAddresses)).toEqual([[], []]);

    for (const each of [earlier.open, earlier.returning, earlier.late])
      await site.reaches(each, 'completed');
    for (const each of [earlier.deleted, earlier.leaving])
      await subscribers.reaches(each, 'cancelled');
    await site.idle();

    const shipped = await parcels();
    for (const each of [earlier.open, earlier.returning, earlier.paid]) {
      expect(
        [shipped.filter((id) => id === each.id), site.captures(each), await site.orders(each)].map(
          ({ length }) => length,
        ),
      ).toEqual([1, 1, 1]);
    }
    expect((await health()).attention).toEqual([{ concern: 'disputes', count: 1 }]);
    const { history } = (await site.admin.get('/settings')).data;
    expect(history.filter(({ changes }: any) => changes[0].setting === 'address')).toHaveLength(1);
  });

  test('the old address is then the one that leaves them alone', async () => {
    await registerAtStripe();
    await startAt('localhost');
    expect((await site.admin.post(`/payments/${earlier.hold.id}/capture`)).status).toBe(409);
    // The saved signing secret is the other endpoint's, so this one's is made anew.
    expect([(await registerAtStripe()).created, (await registerAtStripe()).created]).toEqual([
      true,
      false,
    ]);
  });
});
