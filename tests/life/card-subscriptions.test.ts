// What only Stripe's subscriptions do.
import { request } from '../support/http';
import { ALL_MAILS } from '../support/mail';
import { DAY, MINUTE, useMembersSite } from '../support/members';
import { namesAbout } from '../support/recorder';
import { STRIPE } from '../support/site';
import { inDashboard } from '../support/stripe-dashboard';
import { eventually, times } from '../support/wait';

const { site, shop, clock, product, own, ...users } = useMembersSite(ALL_MAILS);
const { approve, read, me, atStripe, daysOf, mailsTo, withoutWebhooks, reaches } = users;
const HOUR = 60 * MINUTE;
const start = (price: string, token: string) => users.start(price, token, { provider: 'stripe' });
const subscribe = (price: string, user?: any) =>
  users.subscribe(price, user, { provider: 'stripe' });
const userOf = ({ token, userId }: any) => ({ token, id: userId });
const amountsOf = async (subscription: any) =>
  (await read(subscription)).payments.map(({ amount }: any) => amount);
const heldBy = async ({ token }: any) => (await me(token)).access.map((each: any) => each.product);
const dashboard = (path: string, body?: object) => inDashboard(site.simulator, path, body);
const untilRenewal = async (subscription: any, more: number) =>
  clock.wait(Date.parse((await read(subscription)).paidThrough) - clock.now() + more);

/** Two products, of which the second ranks higher and costs 50 a month. */
async function tiers(fields = {}) {
  const [low, high] = [await product({ rank: 1 }), await product({ rank: 2, ...fields })];
  const data = {
    product: high.documentId,
    key: `${high.slug}-50`,
    amount: '50',
    currency: 'USD',
    interval: 'month',
  };
  await shop.save('price', 'create', { data });
  return { low, high, dear: data.key };
}

beforeEach(() => site.simulator.configureStripe({ account: STRIPE.secretKey }));

describe('beginning', () => {
  test('a user has one Customer for all products, and a new one when that is deleted', async () => {
    const [prices, user] = [await times(3, () => product()), await shop.member()];
    const both = await Promise.all(
      prices.slice(0, 2).map(({ monthly }) => subscribe(monthly, user)),
    );
    const [first, second] = both.map((each) => atStripe(each).customer);
    expect([second.id, first.metadata.userId]).toEqual([first.id, user.id]);

    await inDashboard(site.simulator, `customers/${first.id}`, undefined, 'DELETE');
    await reaches(both[0], 'cancelled');
    expect(atStripe(await subscribe(prices[2].monthly, user)).customer.id).not.toBe(first.id);
  });

  test('a subscription in a second currency gets a Customer of its own', async () => {
    const first = await subscribe((await product()).monthly);
    const second = await subscribe(
      (await shop.sell({}, { interval: 'month', currency: 'EUR' })).key,
      userOf(first),
    );
    expect(atStripe(second).customer.id).not.toBe(atStripe(first).customer.id);
  });

  test('an earlier link is closed before another is made, or else there is no other', async () => {
    const [{ monthly, yearly }, { token }] = [await product(), await shop.member()];
    const { data: first } = await start(monthly, token);
    site.simulator.addFault({ on: 'expire$', status: 503, times: 3 });
    expect((await start(yearly, token)).status).toBe(502);
    const { data: second } = await start(yearly, token);
    expect(() => approve(first)).toThrow('can no longer be paid');

    withoutWebhooks();
    approve(second);
    expect([(await start(monthly, token)).status, await amountsOf(second)]).toEqual([
      409,
      ['120.00'],
    ]);
  });

  test('a link is closed after three hours, and when its user is deleted', async () => {
    const [{ monthly }, people] = [await product(), await times(2, () => shop.member())];
    const [left, orphaned] = await Promise.all(
      people.map(async ({ token }) => (await start(monthly, token)).data),
    );
    await site.app.run(
      (strapi, documentId) =>
        strapi.documents('plugin::users-permissions.user').delete({ documentId }),
      people[1].id,
    );
    await reaches(orphaned, 'expired');
    await clock.wait(3 * HOUR);
    for (const link of [left, orphaned])
      expect(() => approve(link)).toThrow('can no longer be paid');
  });

  test('a price that Stripe has forgotten is made again', async () => {
    const { monthly } = await product();
    const before = atStripe(await subscribe(monthly)).price.id;
    site.simulator.addFault({
      on: 'POST /v1/checkout/sessions$',
      status: 400,
      issue: 'resource_missing',
    });
    expect(atStripe(await subscribe(monthly)).price.id).not.toBe(before);
  });

  test('with under two days of paid time left, the first charge is now, and no time is lost', async () => {
    const [{ trial, slug }, user] = [await product(), await shop.member()];
    await site.admin.post('/access', { user: user.id, product: slug, days: 1, reason: 'A gift' });
    const subscription = await subscribe(trial, user);
    const month = Math.round(
      (Date.parse((await read(subscription)).paidThrough) - clock.now()) / DAY,
    );
    expect([await amountsOf(subscription), await daysOf(user)]).toEqual([['20.00'], [month + 1]]);
  });

  test.each([true, false])(
    'a bank debit gives no access until it has come (it does: %s)',
    async (comes) => {
      withoutWebhooks();
      const [{ monthly, slug }, { token }] = [await product(), await shop.member()];
      const { data } = await start(monthly, token);
      await request(approve(data, { delayed: true }));
      site.simulator.failCharges({ id: atStripe(data).id, fail: !comes });
      await clock.wait(2 * DAY);
      expect(await me(token)).toMatchObject({
        tier: 'free',
        subscriptions: [{ state: 'awaiting_approval', approvalUrl: null }],
      });
      expect((await start(monthly, token)).error.message).toContain('on its way');

      await clock.wait(3 * DAY);
      expect([(await read(data)).state, (await me(token)).tier, atStripe(data).status]).toEqual(
        comes ? ['active', slug, 'active'] : ['failed', 'free', 'canceled'],
      );
      expect((await mailsTo(data)).map(({ text }) => text.includes('subscribe again'))).toEqual(
        comes ? [] : [true],
      );
    },
  );
});

describe('renewing', () => {
  test('the hour in which a renewal is a draft is no failure, and cancelling in it charges nothing', async () => {
    const subscription = await subscribe((await product()).monthly);
    await untilRenewal(subscription, 10 * MINUTE);
    expect(await read(subscription)).toMatchObject({ state: 'active', payments: [{}] });
    await own(subscription, 'cancel');
    await clock.wait(DAY);
    expect(atStripe(subscription).bills.map(({ status }) => status)).toEqual(['paid', 'draft']);
  });

  test('one that needs authentication is mended from the mail', async () => {
    const subscription = await subscribe((await product()).monthly);
    site.simulator.failCharges({ id: atStripe(subscription).id, authentication: true });
    await untilRenewal(subscription, 2 * HOUR);
    const { state, payUrl } = await read(subscription);
    expect([state, (await mailsTo(subscription))[0].text]).toEqual([
      'past_due',
      expect.stringContaining(payUrl),
    ]);
    approve({ approvalUrl: payUrl });
    expect((await reaches(subscription, 'active')).payments).toHaveLength(2);
  });

  test.each([
    ['canceled', 'cancelled'],
    ['unpaid', 'suspended'],
  ] as const)(
    'when the retries end in %s, it is %s, gives nothing, and makes way',
    async (afterRetries, state) => {
      site.simulator.configureStripe({ account: STRIPE.secretKey, afterRetries });
      const { monthly } = await product();
      const subscription = await subscribe(monthly);
      site.simulator.failCharges({ id: atStripe(subscription).id });
      await clock.wait(75 * DAY);
      expect([(await read(subscription)).state, await daysOf(subscription)]).toEqual([state, []]);
      if (state === 'suspended')
        expect((await site.admin.post(`/subscriptions/${subscription.id}/resume`)).status).toBe(
          409,
        );
      const again = await subscribe(monthly, userOf(subscription));
      expect([await amountsOf(again), atStripe(subscription).status]).toEqual([
        ['20.00'],
        'canceled',
      ]);
    },
  );

  test('cancelling in the portal while a bill has failed ends its retries too', async () => {
    const subscription = await subscribe((await product()).monthly);
    const { id } = atStripe(subscription);
    site.simulator.failCharges({ id });
    await untilRenewal(subscription, DAY);
    site.simulator.cancelSubscription({ id });
    await reaches(subscription, 'cancelled');
    expect(atStripe(subscription)).toMatchObject({
      status: 'canceled',
      bills: [{}, { status: 'void' }],
    });
  });

  test('a refund and a dispute find a renewal of which nothing else has told', async () => {
    const { monthly } = await product();
    const both = await times(2, () => subscribe(monthly));
    withoutWebhooks();
    for (const each of both)
      await dashboard(`subscriptions/${atStripe(each).id}`, { trial_end: 'now' });
    const [refunded, disputed] = both.map((each) => atStripe(each).bills[1].intentId!);
    site.simulator.deliverWebhooks({});
    site.simulator.refund({ orderId: refunded });
    site.simulator.openDispute({ orderId: disputed });
    await eventually(async () => {
      const [first, second] = await Promise.all(
        both.map(async (each) => site.read((await read(each)).payments[0])),
      );
      expect([first.state, second.disputes.length]).toEqual(['refunded', 1]);
    });
  });
});

describe('no bill stays open once it has stopped', () => {
  const statuses = (subscription: any) => atStripe(subscription).bills.map(({ status }) => status);
  const stop = (subscription: any, how: string) =>
    how === 'cancel'
      ? own(subscription, how)
      : site.admin.post(`/subscriptions/${subscription.id}/${how}`);

  test.each(['cancel', 'suspend'])('%s voids an older one too', async (how) => {
    const subscription = await subscribe((await shop.sell({}, { interval: 'week' })).key);
    const { id } = atStripe(subscription);
    site.simulator.failCharges({ id });
    await clock.wait(13 * DAY);
    site.simulator.failCharges({ id, fail: false });
    await clock.wait(2 * DAY);
    await stop(subscription, how);
    await clock.wait(3 * DAY);
    expect(statuses(subscription)).toEqual(['paid', 'void', 'paid']);
  });

  test.each([
    ['cancel', { on: 'void$', status: 503, times: 3 }],
    ['suspend', { on: 'POST /v1/subscriptions/', after: true, status: 500, times: 3 }],
  ])('%s gets there through lost answers', async (how, fault) => {
    const subscription = await subscribe((await product()).monthly);
    site.simulator.failCharges({ id: atStripe(subscription).id });
    await untilRenewal(subscription, DAY);
    withoutWebhooks();
    site.simulator.addFault(fault);
    expect((await stop(subscription, how)).status).toBe(502);
    await clock.wait(HOUR);
    expect(statuses(subscription)).toEqual(['paid', 'void']);
  });

  test("a failed upgrade's goes with a cancellation in the portal", async () => {
    const { low, dear } = await tiers();
    const subscription = await subscribe(low.monthly);
    site.simulator.failCharges({ id: atStripe(subscription).id });
    await own(subscription, 'change', { price: dear });
    site.simulator.cancelSubscription({ id: atStripe(subscription).id });
    await reaches(subscription, 'cancelled');
    expect(statuses(subscription)).toEqual(['paid', 'void']);
  });

  test('a stalled one offers its latest, which brings it back', async () => {
    site.simulator.configureStripe({ account: STRIPE.secretKey, afterRetries: 'unpaid' });
    const subscription = await subscribe((await product()).monthly);
    site.simulator.failCharges({ id: atStripe(subscription).id });
    await clock.wait(65 * DAY);
    approve({ approvalUrl: (await read(subscription)).payUrl });
    await reaches(subscription, 'active');
    expect(await daysOf(subscription)).toHaveLength(1);
  });

  test('one that is resumed after a skipped renewal is active, and not behind', async () => {
    const subscription = await subscribe((await product()).monthly);
    await stop(subscription, 'suspend');
    await clock.wait(35 * DAY);
    expect((await stop(subscription, 'resume')).data.state).toBe('active');
  });
});

describe('days from the dashboard count once', () => {
  const setTrialEnd = (id: string, days: number) =>
    dashboard(`subscriptions/${id}`, {
      trial_end: days ? Math.floor((clock.now() + days * DAY) / 1000) : 'now',
    });

  test('for a paying subscriber, whose change of plan then waits for their end', async () => {
    const { low, dear } = await tiers();
    const subscription = await subscribe(low.monthly);
    await setTrialEnd(atStripe(subscription).id, 40);
    expect((await own(subscription, 'preview', { price: dear })).data.dueNow).toBe('0.00');
    await own(subscription, 'change', { price: dear });
    await site.admin.post(`/subscriptions/${subscription.id}/sync`);
    expect([await heldBy(subscription), await daysOf(subscription)]).toEqual([[low.slug], [40]]);
    expect(await namesAbout(site, subscription)).not.toContain('subscription.renewed');
  });

  test('for a trial that is ended early, and a start that is put off further', async () => {
    const [{ trial, slug }, user] = [await product(), await shop.member()];
    await site.admin.post('/access', { user: user.id, product: slug, days: 20, reason: 'A gift' });
    const [trying, waiting] = [await subscribe(trial), await subscribe(trial, user)];
    await clock.wait(10 * DAY);
    await setTrialEnd(atStripe(trying).id, 0);
    await setTrialEnd(atStripe(waiting).id, 40);
    await clock.settle();
    const month = Math.round((atStripe(trying).period.end * 1000 - clock.now()) / DAY);
    expect([await daysOf(trying), await daysOf(waiting)]).toEqual([[month], [40]]);
  });

  test('for one who is imported with them', async () => {
    const [{ monthly }, user] = [await product(), await shop.member()];
    const id = site.simulator.addSubscriber({
      account: STRIPE.secretKey,
      planId: atStripe(await subscribe(monthly)).price.id,
    });
    await clock.wait(5 * DAY);
    await setTrialEnd(id, 35);
    await site.admin.post('/subscribers/import', {
      provider: 'stripe',
      dryRun: false,
      subscribers: [{ id, user: user.id }],
    });
    await clock.settle();
    expect(await daysOf(user)).toEqual([35]);
  });
});

describe('changing plan', () => {
  test.each([
    'a pause',
    'a cancellation that is undone',
    'an upgrade that is never paid',
    'a change that breaks off',
  ])('a downgrade outlasts %s', async (what) => {
    const { low, high, dear } = await tiers();
    const subscription = await subscribe(dear);
    const { id } = atStripe(subscription);
    await own(subscription, 'change', { price: low.monthly });
    if (what === 'a pause')
      for (const action of ['suspend', 'resume'])
        await site.admin.post(`/subscriptions/${subscription.id}/${action}`);
    else if (what.includes('undone'))
      for (const action of ['cancel', 'reactivate']) await own(subscription, action);
    else if (what.includes('upgrade')) {
      site.simulator.failCharges({ id });
      await own(subscription, 'change', { price: high.yearly });
      site.simulator.failCharges({ id, fail: false });
    } else {
      withoutWebhooks();
      site.simulator.addFault({ on: 'subscription_schedules/\\w+$', status: 503, times: 3 });
      expect((await own(subscription, 'change', { price: low.yearly })).status).toBe(502);
    }
    await clock.wait(2 * DAY);
    await untilRenewal(subscription, DAY);
    expect(await amountsOf(subscription)).toEqual(['20.00', '50.00']);
  });

  test.each(['stripe', 'paypal'])(
    'a link at %s that was left gives way to an upgrade',
    async (provider) => {
      const { low, high, dear } = await tiers();
      const subscription = await subscribe(low.monthly);
      const { data: link } = await users.start(dear, subscription.token, { provider });
      await own(subscription, 'change', { price: dear });
      expect([await heldBy(subscription), (await read(link)).state]).toEqual([
        [high.slug],
        'cancelled',
      ]);
    },
  );

  test('a refund of a charge that has been credited raises an alert', async () => {
    const { low, dear } = await tiers();
    const subscription = await subscribe(low.yearly);
    await own(subscription, 'change', { price: dear });
    const [payment] = (await read(subscription)).payments;
    await site.admin.post(`/payments/${payment.id}/refunds`);
    expect(await users.alertsAbout(payment)).toMatchObject([
      { message: expect.stringContaining('credited') },
    ]);
  });

  test('an upgrade costs what its preview said, holds at once, and ends the old time', async () => {
    const { low, high, dear } = await tiers();
    const subscription = await subscribe(low.monthly);
    const { paidThrough } = await read(subscription);
    await clock.wait((Date.parse(paidThrough) - clock.now()) / 2);
    const { data: preview } = await own(subscription, 'preview', { price: dear });
    expect(preview).toMatchObject({ dueNow: '15.00', amount: '50.00', startsAt: null });
    await clock.wait(25 * MINUTE);
    const answers = await times(3, () =>
      own(subscription, 'change', { price: dear, quotedAt: preview.quotedAt }),
    );
    expect(answers.map(({ status }) => status)).toContain(200);
    expect([await amountsOf(subscription), await heldBy(subscription)]).toEqual([
      ['15.00', '20.00'],
      [high.slug],
    ]);
    expect([(await read(subscription)).paidThrough, await namesAbout(site, subscription)]).toEqual([
      paidThrough,
      ['payment.completed', 'payment.completed', 'subscription.activated', 'subscription.changed'],
    ]);

    await site.admin.post(`/payments/${(await read(subscription)).payments[0].id}/refunds`);
    await eventually(async () =>
      expect((await me(subscription.token)).access).toMatchObject([
        { product: low.slug, until: paidThrough },
      ]),
    );
  });

  test('a preview that is too old is refused', async () => {
    const { low, dear } = await tiers();
    const subscription = await subscribe(low.monthly);
    const { quotedAt } = (await own(subscription, 'preview', { price: dear })).data;
    await clock.wait(31 * MINUTE);
    const { status, error } = await own(subscription, 'change', { price: dear, quotedAt });
    expect([status, error.details.errors[0].path, await amountsOf(subscription)]).toEqual([
      400,
      ['quotedAt'],
      ['20.00'],
    ]);
  });

  test.each(['is paid later', 'is never paid'])(
    'an upgrade whose card fails holds only if it %s',
    async (end) => {
      const { low, high, dear } = await tiers();
      const subscription = await subscribe(low.monthly);
      site.simulator.failCharges({ id: atStripe(subscription).id });
      const { data } = await own(subscription, 'change', { price: dear });
      await site.idle();
      expect([await read(subscription), await heldBy(subscription)]).toMatchObject([
        { state: 'active', price: low.monthly, nextPlan: { price: dear, startsAt: null } },
        [low.slug],
      ]);
      withoutWebhooks();
      if (end === 'is paid later') approve(data);
      await clock.wait(DAY);
      expect([
        (await read(subscription)).nextPlan,
        await heldBy(subscription),
        await mailsTo(subscription),
      ]).toEqual([null, [end === 'is paid later' ? high.slug : low.slug], []]);
    },
  );

  test('from a month to a year, the credited rest of the month is not given again', async () => {
    const { monthly, yearly } = await product();
    const subscription = await subscribe(monthly);
    await clock.wait(5 * DAY);
    const { data } = await own(subscription, 'change', { price: yearly });
    expect((await me(subscription.token)).access).toMatchObject([{ until: data.paidThrough }]);
    expect(Date.parse(data.paidThrough)).toBe(atStripe(subscription).period.end * 1000);
  });

  test('a credit that is larger than the upgrade pays for the months after it', async () => {
    const { low, high, dear } = await tiers();
    const subscription = await subscribe(low.yearly);
    await own(subscription, 'change', { price: dear });
    await clock.wait(33 * DAY);
    expect([
      await amountsOf(subscription),
      await heldBy(subscription),
      (await read(subscription)).state,
    ]).toEqual([['120.00'], [high.slug], 'active']);
    await clock.wait(31 * DAY);
    expect(await amountsOf(subscription)).toEqual(['30.00', '120.00']);
  });

  test.each([{}, { amount: '15' }])(
    'a period that was refunded (%j) is not credited: the upgrade waits',
    async (refund) => {
      const { low, dear } = await tiers();
      const subscription = await subscribe(low.monthly);
      await site.admin.post(
        `/payments/${(await read(subscription)).payments[0].id}/refunds`,
        refund,
      );
      const { data } = await own(subscription, 'change', { price: dear });
      expect([data.nextPlan.startsAt, await amountsOf(subscription)]).toEqual([
        data.nextBillingAt,
        ['20.00'],
      ]);
    },
  );

  test('a downgrade can be called off, and does not stand in the way of cancelling', async () => {
    const { low, dear } = await tiers();
    const subscription = await subscribe(dear);
    const change = async (price: string) =>
      (await own(subscription, 'change', { price })).data.nextPlan;
    expect([await change(low.monthly), await change(dear)]).toMatchObject([
      { price: low.monthly },
      null,
    ]);
    await change(low.monthly);
    expect((await own(subscription, 'cancel')).data).toMatchObject({
      state: 'cancelled',
      nextPlan: null,
    });
    await clock.wait(40 * DAY);
    expect(atStripe(subscription).bills).toHaveLength(1);
  });

  test('in a trial nothing is charged, and the trial keeps its end and its tier', async () => {
    const { low, dear } = await tiers();
    const subscription = await subscribe(low.trial);
    await own(subscription, 'change', { price: dear });
    expect([await heldBy(subscription), await daysOf(subscription)]).toEqual([[low.slug], [14]]);
    await clock.wait(15 * DAY);
    expect(await amountsOf(subscription)).toEqual(['50.00']);
  });

  test('a plan that ships needs an address', async () => {
    const { low, dear } = await tiers({ needsShipping: true });
    const { error } = await own(await subscribe(low.monthly), 'change', { price: dear });
    expect(error).toMatchObject({
      status: 409,
      message: expect.stringContaining('shipping address'),
    });
  });
});

describe('with no webhook, what is done at Stripe shows', () => {
  beforeEach(() => withoutWebhooks());

  test('a cancellation here that is undone in the portal, and then made here again', async () => {
    const subscription = await subscribe((await product()).monthly);
    const { id } = atStripe(subscription);
    await own(subscription, 'cancel');
    site.simulator.renewSubscription({ id });
    await clock.wait(DAY);
    expect([(await read(subscription)).state, await namesAbout(site, subscription)]).toEqual([
      'active',
      expect.arrayContaining(['subscription.reactivated']),
    ]);

    await own(subscription, 'cancel');
    site.simulator.renewSubscription({ id });
    await own(subscription, 'cancel');
    expect(atStripe(subscription).cancelAt).not.toBeNull();
  });

  test('one that has made way for another can no longer be undone there', async () => {
    const { monthly } = await product();
    const first = await subscribe(monthly);
    await own(first, 'cancel');
    await users.subscribe(monthly, userOf(first), { provider: 'paypal' });
    expect(() => site.simulator.renewSubscription({ id: atStripe(first).id })).toThrow('has ended');
    expect((await own(first, 'reactivate')).status).toBe(409);
  });

  test('a visit to the portal is followed up within minutes, with a configuration that is made once', async () => {
    const subscription = await subscribe((await product()).monthly);
    await clock.wait(10 * DAY);
    await times(3, () => own(subscription, 'portal'));
    await clock.settle();
    site.simulator.cancelSubscription({ id: atStripe(subscription).id });
    await clock.wait(25 * MINUTE);
    expect((await read(subscription)).state).toBe('cancelled');
    expect(site.calls().filter((call) => call.includes('configurations')).length).toBeLessThan(2);
  });

  test('a pause, a longer trial, and an end in a later period', async () => {
    const { monthly, trial } = await product();
    const [paused, trying, ending] = [
      await subscribe(monthly),
      await subscribe(trial),
      await subscribe(monthly),
    ];
    const inDays = (days: number) => Math.floor((clock.now() + days * DAY) / 1000);
    await dashboard(`subscriptions/${atStripe(paused).id}`, {
      'pause_collection[behavior]': 'void',
    });
    await dashboard(`subscriptions/${atStripe(trying).id}`, { trial_end: inDays(41) });
    await dashboard(`subscriptions/${atStripe(ending).id}`, { cancel_at: inDays(45) });
    await clock.wait(DAY);
    expect([(await read(paused)).state, await daysOf(trying), (await read(ending)).state]).toEqual([
      'suspended',
      [40],
      'active',
    ]);
  });

  test('another price, whose tier comes with its first paid line', async () => {
    const { low, high, dear } = await tiers();
    const [subscription, price] = [
      await subscribe(low.monthly),
      atStripe(await subscribe(dear)).price.id,
    ];
    const { id, itemId } = atStripe(subscription);
    await dashboard(`subscriptions/${id}`, { 'items[0][id]': itemId, 'items[0][price]': price });
    await clock.wait(DAY);
    expect([(await read(subscription)).price, await heldBy(subscription)]).toEqual([
      dear,
      [low.slug],
    ]);
    await untilRenewal(subscription, DAY);
    expect([
      await heldBy(subscription),
      Date.parse((await read(subscription)).paidThrough),
    ]).toEqual([[high.slug], atStripe(subscription).period.end * 1000]);
  });

  test('a coupon for all of it, and a bill that is marked paid, give time and no payment', async () => {
    const { monthly, slug } = await product();
    const [free, marked] = await times(2, () => subscribe(monthly));
    site.simulator.discountSubscription({ id: atStripe(free).id, percentOff: 100 });
    site.simulator.failCharges({ id: atStripe(marked).id });
    await untilRenewal(marked, DAY);
    await dashboard(`invoices/${atStripe(marked).bills[1].id}/pay`, { paid_out_of_band: true });
    await clock.wait(15 * DAY);
    for (const each of [free, marked])
      expect([(await read(each)).state, await heldBy(each), await amountsOf(each)]).toEqual([
        'active',
        [slug],
        ['20.00'],
      ]);
  });
});

test('Health tells of a webhook that an earlier release registered, and one call updates it', async () => {
  const problem = async () =>
    (await site.admin.get('/health')).data.checklist.find(
      ({ name }: any) => name === 'webhookEvents',
    ).problem;
  expect(await problem()).toBeNull();
  const [{ endpoint }] = site.simulator.stripeWebhooks();
  endpoint.enabled_events = endpoint.enabled_events.filter(
    (type) => !/^(invoice|customer)\./.test(type),
  );
  await site.app.run((strapi) =>
    strapi.db.getConnection('pay_now_tasks').where('name', 'like', 'webhook-events.%').delete(),
  );
  expect(await problem()).toBe('outdated');

  const { data } = await site.admin.post('/settings/webhook', { provider: 'stripe' });
  expect([data, await problem(), endpoint.enabled_events]).toEqual([
    { webhookId: endpoint.id, created: false },
    null,
    expect.arrayContaining(['invoice.paid', 'customer.subscription.updated']),
  ]);
});

test.each([true, false])(
  'a subscription that is cancelled while its first debit is with the bank holds its code (it comes: %s)',
  async (comes) => {
    const [{ monthly }, { token }] = [await product(), await shop.member()];
    const data = { code: `DEBIT-${comes}`, percentOff: '10', oncePerCustomer: true };
    const { code, documentId } = await shop.save('discount', 'create', { data });
    const first = (await users.start(monthly, token, { provider: 'stripe', code })).data;
    await request(approve(first, { delayed: true }));
    await site.admin.post(`/subscriptions/${first.id}/cancel`);
    await clock.wait(DAY);
    const again = await users.start(monthly, token, { provider: 'paypal', code });
    expect(again.error?.details.reason).toBe('code.usedByYou');

    site.simulator.resolvePending({
      orderId: users.atStripe(first).bills[0].intentId!,
      accept: comes,
    });
    await clock.wait(5 * DAY);
    expect((await site.admin.get(`/discounts/${documentId}/uses`)).data).toEqual({
      used: Number(comes),
      reserved: 0,
    });
  },
);
