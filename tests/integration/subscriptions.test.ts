import { client, request } from '../support/http';
import { mailIn } from '../support/mail';
import { namesAbout, recordEvents } from '../support/recorder';
import { OPEN_SHOP, shopOf } from '../support/shop';
import { subscribersOf } from '../support/subscribers';
import { useSite } from '../support/use-site';
import { eventually, times } from '../support/wait';

const site = useSite({
  webhooks: true,
  setup: recordEvents,
  env: {
    ...OPEN_SHOP,
    PAY_NOW_RECONCILE_SECONDS: '1',
    FRONTEND_URL: 'https://shop.example/',
    PAY_NOW_SEND_RECEIPTS: 'true',
  },
});
const shop = shopOf(site);
const { start, approve, read, me, atPayPal, subscribe, reaches } = subscribersOf(site);
const own = ({ id, token }: any, action: string, body = {}) =>
  shop.api(token).post(`/subscriptions/${id}/${action}`, body);
const asAdmin = ({ id }: any, action: string) => site.admin.post(`/subscriptions/${id}/${action}`);
const chargesOf = (...list: any[]) => list.flatMap((each) => atPayPal(each).charges);

beforeAll(async () => {
  await shop.open();
  const basic = await shop.sell(
    { name: 'Basic', tier: 'basic', rank: 1 },
    { key: 'basic', amount: '19.99', interval: 'month' },
  );
  await shop.save('price', 'create', {
    data: {
      product: basic.documentId,
      key: 'yearly',
      amount: '120',
      currency: 'USD',
      interval: 'year',
    },
  });
  await shop.sell(
    { name: 'Pro', tier: 'pro', rank: 2 },
    { key: 'pro', amount: '29.99', interval: 'month' },
  );
  await shop.sell(
    { name: 'Trial', tier: 'basic', rank: 1 },
    { key: 'trial', interval: 'month', trialDays: 14 },
  );
  await shop.sell({}, { key: 'once' });
  await shop.sell({}, { key: 'euro', interval: 'month', currency: 'EUR' });
});

test('a user subscribes, comes back, and has the tier, one payment, one order and a receipt', async () => {
  const { token } = await shop.member();
  const { status, data } = await start('basic', token);
  expect([status, data.state, (await me(token)).tier]).toEqual([201, 'awaiting_approval', 'free']);
  const back = approve(data);
  const answers = await times(3, () => request(back));
  expect(answers.map(({ location }) => location)).toEqual(
    Array(3).fill(`https://shop.example/?subscription=${data.id}`),
  );

  const { payments, paidThrough } = await read(data);
  expect(await me(token)).toMatchObject({
    tier: 'basic',
    access: [{ product: 'basic', until: paidThrough }],
    subscriptions: [{ state: 'active' }],
  });
  expect((await client(site.app.url, token).get('/api/members')).status).toBe(200);
  expect(await namesAbout(site, data)).toEqual(['payment.completed', 'subscription.activated']);
  expect([payments, await site.orders(payments[0]), mailIn(site.folder)]).toMatchObject([
    [{ amount: '19.99' }],
    [{}],
    [{}],
  ]);
  expect((await site.admin.get('/overview')).data).toMatchObject({
    subscribers: 1,
    monthlyRecurring: [{ amount: '19.99', currency: 'USD' }],
  });
});

test('one who approves and closes the tab is activated by the reconciler', async () => {
  site.simulator.deliverWebhooks({ drop: 1 });
  const { data } = await start('basic', (await shop.member()).token);
  approve(data);
  expect((await reaches(data, 'active')).payments).toHaveLength(1);
});

test.each([
  [{ price: 'once' }, 400],
  [{ price: 'nothing' }, 400],
  [{ expected: { amount: '1' } }, 400],
  [{ returnUrl: 'https://evil.test/' }, 400],
  [{ _hp: 'x' }, 201],
])('%j gets %i, and reaches nobody', async (more, status) => {
  const before = site.simulator.subscriptions().length;
  expect((await start('basic', (await shop.member()).token, more)).status).toBe(status);
  expect([(await start('basic', '')).status, site.simulator.subscriptions().length]).toEqual([
    401,
    before,
  ]);
});

describe('a user is not billed twice', () => {
  test('by a double click, or by subscribing again', async () => {
    const { token } = await shop.member();
    const answers = await times(6, () => start('basic', token));
    expect(new Set(answers.map(({ data }) => data.approvalUrl)).size).toBe(1);
    await request(approve(answers[0].data));
    expect([(await start('basic', token)).status, (await start('yearly', token)).status]).toEqual([
      409, 409,
    ]);
  });

  test('by approving two prices of one product in two tabs', async () => {
    const { token } = await shop.member();
    const tabs = [(await start('basic', token)).data, (await start('yearly', token)).data];
    await Promise.all(tabs.map((tab) => request(approve(tab))));
    await asAdmin(tabs[0], 'sync');
    expect(chargesOf(...tabs)).toMatchObject([{ amount: { value: '120.00' } }]);
  });

  test('for long, even if PayPal starts a link that was given up', async () => {
    const { token } = await shop.member();
    const [first, second] = [
      (await start('basic', token)).data,
      (await start('yearly', token)).data,
    ];
    await request(approve(second));
    approve(first, { startsItself: true });
    await eventually(async () =>
      expect(await namesAbout(site, first)).toEqual(
        expect.arrayContaining(['alert', 'payment.completed']),
      ),
    );
    expect([atPayPal(first).status, atPayPal(second).status]).toEqual(['CANCELLED', 'ACTIVE']);
  });

  test('for time that is paid for, when they cancel and subscribe again', async () => {
    const first = await subscribe('basic');
    const { paidThrough } = (await own(first, 'cancel')).data;
    const second = await subscribe('basic', { token: first.token, id: first.userId });
    expect([chargesOf(first, second).length, (await read(second)).nextBillingAt]).toEqual([
      1,
      paidThrough,
    ]);
  });
});

test('turning back at PayPal cancels, and going back there to approve still works', async () => {
  const { data } = await start('basic', (await shop.member()).token, {
    cancelUrl: 'https://shop.example/plans',
  });
  expect((await request(approve(data, { approve: false }))).location).toContain(
    '/plans?subscription=',
  );
  expect((await read(data)).state).toBe('cancelled');
  await request(approve(data));
  expect((await read(data)).state).toBe('active');
});

test('only the owner cancels, and access stays until the paid-through date', async () => {
  const subscription = await subscribe('basic');
  const { paidThrough } = await read(subscription);
  expect(
    (await own({ ...subscription, token: (await shop.member()).token }, 'cancel')).status,
  ).toBe(404);

  site.simulator.addFault({ on: 'cancel$', after: true, drop: true });
  expect((await own(subscription, 'cancel')).data).toMatchObject({
    state: 'cancelled',
    paidThrough,
    accessUntil: paidThrough,
  });
  expect([(await own(subscription, 'cancel')).status, (await me(subscription.token)).tier]).toEqual(
    [200, 'basic'],
  );
});

test('a cancellation that PayPal does not answer is carried out later', async () => {
  const subscription = await subscribe('basic');
  site.simulator.addFault({ on: 'cancel$', status: 503, times: 3 });
  expect((await own(subscription, 'cancel')).status).toBe(502);
  await reaches(subscription, 'cancelled');
});

test('a cancellation at PayPal with no event is found by the reconciler', async () => {
  site.simulator.deliverWebhooks({ drop: 1 });
  const subscription = await subscribe('basic');
  site.simulator.cancelSubscription({ id: atPayPal(subscription).id });
  await reaches(subscription, 'cancelled');
  expect(await namesAbout(site, subscription)).toContain('subscription.cancelled');
});

test('a trial gives access with no payment, and only once', async () => {
  const first = await subscribe('trial');
  const { trialEndsAt, payments } = await read(first);
  expect([
    Math.round((Date.parse(trialEndsAt) - Date.now()) / 86_400_000),
    payments,
    (await me(first.token)).tier,
  ]).toEqual([14, [], 'basic']);
  await own(first, 'cancel');
  const second = await subscribe('trial', { token: first.token, id: first.userId });
  expect([
    atPayPal(second).plan.request.billing_cycles.length,
    (await read(second)).paidThrough,
  ]).toEqual([1, trialEndsAt]);
});

test('a first payment that fails gives no access', async () => {
  const { token } = await shop.member();
  const { data } = await start('basic', token);
  site.simulator.failCharges({ id: atPayPal(data).id });
  await request(approve(data));
  expect(await me(token)).toMatchObject({ tier: 'free', subscriptions: [{ state: 'past_due' }] });
});

test('a change of plan needs approval, and refuses what cannot be', async () => {
  const subscription = await subscribe('basic');
  const change = (price: string) => own(subscription, 'change', { price });
  expect([(await change('basic')).status, (await change('euro')).status]).toEqual([409, 400]);
  const { data } = await change('pro');
  expect([data.price, (await start('pro', subscription.token)).status]).toEqual(['basic', 409]);

  await request(approve(data));
  expect(await me(subscription.token)).toMatchObject({
    tier: 'basic',
    subscriptions: [{ price: 'pro', approvalUrl: null }],
  });
});

test('an admin suspends and resumes, and finds it by e-mail', async () => {
  const subscription = await subscribe('basic');
  expect(
    (await times(2, () => asAdmin(subscription, 'suspend'))).map(({ data }) => data.state),
  ).toEqual(['suspended', 'suspended']);
  const { data } = await asAdmin(subscription, 'resume');
  expect(data.timeline.slice(-2)).toMatchObject([
    { what: 'suspended', actor: expect.stringContaining('admin@') },
    { what: 'resumed' },
  ]);
  expect(
    (await site.admin.get(`/subscriptions?search=${data.userEmail.toUpperCase()}`)).data,
  ).toMatchObject([{ id: data.id }]);
});

test.each([
  ['refunded from the admin', 'refunded'],
  ['reversed at PayPal', 'reversed'],
  ['refunded at a PayPal that shows no capture for it', 'refunded'],
])('a charge that is %s ends the access', async (how, state) => {
  const subscription = await subscribe('basic');
  const [payment] = (await read(subscription)).payments;
  if (how.includes('no capture'))
    site.simulator.addFault({
      on: 'GET /v2/payments',
      status: 404,
      issue: 'INVALID_RESOURCE_ID',
      times: 99,
    });
  if (how.includes('admin')) await site.admin.post(`/payments/${payment.id}/refunds`);
  else
    site.simulator.refund({
      orderId: chargesOf(subscription)[0].id,
      reversal: state === 'reversed',
    });

  expect((await site.reaches(payment, state)).refunds).toHaveLength(1);
  await eventually(async () => expect((await me(subscription.token)).tier).toBe('free'));
});

test('deleting users, one or many, cancels their subscriptions and no others', async () => {
  const [one, many, kept] = await times(3, () => subscribe('basic'));
  await site.app.run(
    async (strapi, [first, second]) => {
      await strapi.documents('plugin::users-permissions.user').delete({ documentId: first });
      await strapi.db
        .query('plugin::users-permissions.user')
        .deleteMany({ where: { documentId: second } });
    },
    [one.userId, many.userId],
  );
  expect((await reaches(one, 'cancelled')).userEmail).toBeNull();
  await reaches(many, 'cancelled');
  expect([one, many, kept].map((each) => atPayPal(each).status)).toEqual([
    'CANCELLED',
    'CANCELLED',
    'ACTIVE',
  ]);
});
