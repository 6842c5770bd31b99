// Sequences that once charged twice, or gave time away.
import { request } from '../support/http';
import { DAY, MINUTE, useMembersSite } from '../support/members';
import { eventually } from '../support/wait';

const { site, shop, clock, product, own, ...users } = useMembersSite();
const { start, approve, read, me, atPayPal, subscribe, turnBack, daysOf, alertsAbout } = users;
const chargesOf = (...list: any[]) => list.flatMap((each) => atPayPal(each).charges);
const hasTrial = (subscription: any) =>
  atPayPal(subscription).plan.request.billing_cycles.length > 1;
const refund = async (subscription: any) =>
  site.admin.post(`/payments/${(await read(subscription)).payments[0].id}/refunds`);
const deleteUser = (documentId: string) =>
  site.app.run(
    (strapi, id) => strapi.documents('plugin::users-permissions.user').delete({ documentId: id }),
    documentId,
  );
const allows = (id: string, rule: object) =>
  site.app.run(
    (strapi, [user, given]: any) => strapi.plugin('pay-now').service('access').allows(user, given),
    [id, rule],
  );

test.each(['comes back', 'closes the tab'])(
  'a link that was left for another never bills, if its user approves it late and %s',
  async (tab) => {
    const [{ monthly }, user] = [await product(), await shop.member()];
    const old = await turnBack(monthly, user.token);
    const paid = await subscribe(monthly, user);
    const back = approve(old);
    if (tab === 'comes back') await request(back);
    await own(paid, 'cancel');
    await clock.wait(31 * MINUTE);
    expect([chargesOf(old, paid).length, atPayPal(old).status, (await read(old)).state]).toEqual([
      1,
      'APPROVED',
      'cancelled',
    ]);
  },
);

test('a year that is refunded gives nothing, also to a subscription that waits for its end', async () => {
  const [{ yearly }, user] = [await product(), await shop.member()];
  const first = await subscribe(yearly, user);
  await own(first, 'cancel');
  const second = await subscribe(yearly, user);
  await refund(first);
  expect((await me(user.token)).tier).toBe('free');
  await eventually(async () =>
    expect(Date.parse((await read(second)).accessUntil) || 0).toBeLessThan(clock.now()),
  );
  await own(second, 'cancel');
  expect([(await me(user.token)).tier, chargesOf(first, second).length]).toEqual(['free', 1]);
});

test('a subscription that waits for time which is gone gives way to one that is paid now', async () => {
  const [{ term, monthly, slug }, user] = [await product(), await shop.member()];
  const bought = await shop.buy(term, user.token);
  const waiting = await subscribe(monthly, user);
  await site.admin.post(`/payments/${bought.id}/refunds`);
  const again = await subscribe(monthly, user);
  expect([atPayPal(waiting).status, chargesOf(again).length, (await me(user.token)).tier]).toEqual([
    'CANCELLED',
    1,
    slug,
  ]);
});

describe('time is never sold twice', () => {
  test('someone with a term who subscribes is first charged when it ends', async () => {
    const [{ term, trial }, user] = [await product(), await shop.member()];
    await shop.buy(term, user.token);
    const [{ until }] = (await me(user.token)).access;
    const subscription = await subscribe(trial, user);
    expect(chargesOf(subscription)).toEqual([]);
    expect((await read(subscription)).nextBillingAt.slice(0, 19)).toBe(until.slice(0, 19));
  });

  test('a term that a subscriber buys follows the month that they have paid for', async () => {
    const [{ term, monthly }, user] = [await product(), await shop.member()];
    await subscribe(monthly, user);
    const [month] = await daysOf(user);
    await shop.buy(term, user.token);
    expect([365, 366]).toContain((await daysOf(user))[0] - month);
  });

  test('a link from before a term was bought is not handed out again', async () => {
    const [{ term, monthly }, user] = [await product(), await shop.member()];
    const { data: early } = await start(monthly, user.token);
    await shop.buy(term, user.token);
    const later = await subscribe(monthly, user);
    expect([later.id === early.id, chargesOf(later)]).toEqual([false, []]);
  });

  test('a change of plan that is approved late ends a subscription that would bill beside another', async () => {
    const [from, to, user] = [await product(), await product(), await shop.member()];
    const moved = await subscribe(from.monthly, user);
    const { data: change } = await own(moved, 'change', { price: to.monthly });
    await request(approve(change, { approve: false }));
    const other = await subscribe(to.monthly, user);
    approve(change);
    await users.reaches(moved, 'cancelled');
    expect([atPayPal(moved).status, atPayPal(other).status]).toEqual(['CANCELLED', 'ACTIVE']);
  });
});

describe('a product has one trial', () => {
  test('after a change of plan away from it, and a charge for the other', async () => {
    const [first, second, user] = [await product(), await product(), await shop.member()];
    const tried = await subscribe(first.trial, user);
    await request(approve((await own(tried, 'change', { price: second.monthly })).data));
    await clock.wait(15 * DAY);
    expect([hasTrial(await subscribe(first.trial, user)), chargesOf(tried).length]).toEqual([
      false,
      1,
    ]);
  });

  test('after it is deleted and made again', async () => {
    const [{ trial, documentId, slug }, user] = [await product(), await shop.member()];
    await own(await subscribe(trial, user), 'cancel');
    await shop.save('product', 'delete', { documentId });
    const again = await shop.sell({ slug }, { interval: 'month', trialDays: 14 });
    await clock.wait(15 * DAY);
    expect(hasTrial(await subscribe(again.key, user))).toBe(false);
  });

  test('by an old link that PayPal starts by itself', async () => {
    const [{ trial }, user] = [await product(), await shop.member()];
    const old = await turnBack(trial, user.token);
    await own(await subscribe(trial, user), 'cancel');
    approve(old, { startsItself: true });
    await eventually(() => expect(atPayPal(old).status).toBe('CANCELLED'));
    await site.idle();
    expect(await daysOf(user)).toEqual([14]);
  });
});

test("ranks, tiers and slugs are today's, and a name that was given up still works", async () => {
  const [basic, pro] = [await product({ rank: 1 }), await product({ rank: 2 })];
  const [member, buyer] = [await subscribe(pro.monthly), await shop.member()];
  await shop.buy(pro.term, buyer.token);
  const edit = ({ documentId }: any, data: object) =>
    shop.save('product', 'update', { documentId, data });
  const answers = async (rule: object) => [
    await allows(member.userId, rule),
    await allows(buyer.id, rule),
  ];

  await edit(basic, { rank: 2 });
  await edit(pro, { rank: 3, slug: 'renamed', tier: 'gold' });
  for (const rule of [
    { tier: basic.slug },
    { tier: 'gold' },
    { tier: pro.slug },
    { product: pro.slug },
    { product: 'renamed' },
  ])
    expect([rule, await answers(rule)]).toEqual([rule, [true, true]]);
  expect((await me(buyer.token)).access).toMatchObject([{ product: 'renamed', tier: 'gold' }]);

  await edit(basic, { rank: 4, slug: pro.slug });
  for (const rule of [{ tier: basic.slug }, { product: pro.slug }])
    expect([rule, await answers(rule)]).toEqual([rule, [false, false]]);
});

test('each charge for a product that ships has the address', async () => {
  const [box, plain] = [
    await subscribe((await product({ needsShipping: true })).monthly),
    await subscribe((await product()).monthly),
  ];
  await own(box, 'change', { price: (await product()).monthly });
  await clock.wait(32 * DAY);
  const citiesOf = async (subscription: any) =>
    Promise.all(
      (await read(subscription)).payments.map(
        async (each: any) => (await site.read(each)).shippingAddress?.city,
      ),
    );
  expect([await citiesOf(box), await citiesOf(plain)]).toEqual([
    ['Springfield', 'Springfield'],
    [undefined, undefined],
  ]);
});

describe('when PayPal gives the present as the next billing time', () => {
  async function begin(price: string) {
    const user = await shop.member();
    const { data } = await start(price, user.token);
    site.simulator.configureSubscription({ id: atPayPal(data).id, misreportsBilling: true });
    await request(approve(data));
    site.simulator.configureSubscription({ id: atPayPal(data).id });
    return { ...data, userId: user.id };
  }

  test('a trial still has its 14 days, and a first charge its month', async () => {
    const { trial, monthly } = await product();
    expect(await daysOf(await begin(trial))).toEqual([14]);
    expect((await daysOf(await begin(monthly)))[0]).toBeGreaterThanOrEqual(28);
  });

  test('Sync repairs a trial that was stored as over', async () => {
    const subscription = await begin((await product()).trial);
    await site.idle();
    await site.app.run(
      async (strapi, { id, until }) => {
        const query = (name: string) => strapi.db.query(`plugin::pay-now.${name}`);
        const { opening } = await query('subscription').findOne({ where: { documentId: id } });
        await query('subscription').update({
          where: { documentId: id },
          data: { opening: { ...opening, until } },
        });
        await query('grant').updateMany({ where: { subscriptionId: id }, data: { endsAt: until } });
      },
      { id: subscription.id, until: clock.now() },
    );
    expect(await daysOf(subscription)).toEqual([]);
    await site.admin.post(`/subscriptions/${subscription.id}/sync`);
    expect(await daysOf(subscription)).toEqual([14]);
  });
});

test.each([
  ['HELD', 'completed', 0],
  ['QUARANTINED', 'needs_review', 1],
])('a charge that is listed as %s is %s', async (chargesShownAs, state, alerts) => {
  const user = await shop.member();
  const { data } = await start((await product()).monthly, user.token);
  site.simulator.configureSubscription({ id: atPayPal(data).id, chargesShownAs });
  await request(approve(data));
  const [payment] = (await read(data)).payments;
  expect([payment.state, (await alertsAbout(payment)).length, (await daysOf(user)).length]).toEqual(
    [state, alerts, 1 - alerts],
  );

  delete chargesOf(data)[0].shownAs;
  await site.sync(payment);
  expect(await daysOf(user)).toHaveLength(1);
});

test('after the failure threshold, Resume says why it cannot, an admin is told, and subscribing again works', async () => {
  const { monthly, yearly } = await product();
  const first = await subscribe(monthly);
  site.simulator.failCharges({ id: atPayPal(first).id });
  await clock.wait(75 * DAY);
  const token = await site.app.run(async (strapi, documentId) => {
    const { id } = await strapi.db
      .query('plugin::users-permissions.user')
      .findOne({ where: { documentId } });
    return strapi.plugin('users-permissions').service('jwt').issue({ id });
  }, first.userId);

  for (const { status, error } of [
    await site.admin.post(`/subscriptions/${first.id}/resume`),
    await own({ ...first, token }, 'change', { price: yearly }),
  ])
    expect([status, error.message]).toEqual([409, expect.stringMatching(/subscribe again/i)]);
  expect((await users.concerns()).stalled_subscriptions).toBe(1);

  const second = await subscribe(monthly, { token, id: first.userId });
  expect([atPayPal(first).status, (await read(second)).state]).toEqual(['CANCELLED', 'active']);
  expect((await users.concerns()).stalled_subscriptions).toBeUndefined();
});

test('someone who has cancelled at PayPal can subscribe again before the site has heard of it', async () => {
  users.withoutWebhooks();
  const [{ monthly }, user] = [await product(), await shop.member()];
  const first = await subscribe(monthly, user);
  site.simulator.cancelSubscription({ id: atPayPal(first).id });
  expect((await read(await subscribe(monthly, user))).state).toBe('active');
});

describe('a user who is deleted', () => {
  test('while their subscription is being checked has it cancelled', async () => {
    const subscription = await subscribe((await product()).monthly);
    await site.idle();
    const about = atPayPal(subscription).id;
    site.simulator.clearCalls();
    site.simulator.addFault({ on: 'GET', about, after: true, delayMs: 600 });
    const checking = site.admin.post(`/subscriptions/${subscription.id}/sync`);
    await eventually(() =>
      expect(site.simulator.calls().some(({ path }) => path.includes(about))).toBe(true),
    );
    await deleteUser(subscription.userId);
    await checking;
    await clock.settle();
    expect(atPayPal(subscription).status).toBe('CANCELLED');
  });

  test('is not charged through a link that has lapsed, or a checkout for a term', async () => {
    const [{ monthly, term }, user] = [await product(), await shop.member()];
    const { data: link } = await start(monthly, user.token);
    await clock.wait(200 * MINUTE);
    const [order, session] = [
      (await shop.checkout(term, {}, user.token)).data,
      (await shop.checkout(term, { provider: 'stripe' }, user.token)).data,
    ];
    await deleteUser(user.id);
    await request(approve(link));
    await site.comeBack(order);
    await clock.settle();
    expect([chargesOf(link), site.taken(order), (await site.read(session)).state]).toEqual([
      [],
      [],
      'expired',
    ]);
    expect(site.simulator.sales().at(-1)!.session!.status).toBe('expired');
  });
});

describe('by hand', () => {
  const give = (body: object, headers = {}) =>
    site.admin.post('/access', { reason: 'Paid by bank transfer', ...body }, headers);

  test('an admin gives, extends and ends access, each once and with a reason', async () => {
    const [{ slug, term }, user] = [await product(), await shop.member()];
    const { userEmail } = (await site.admin.get(`/members/${user.id}`)).data;
    const gift = { user: ` ${userEmail.toUpperCase()} `, product: slug, days: '10' };
    for (const key of ['first', 'first', 'second'])
      expect((await give(gift, { 'Idempotency-Key': key })).status).toBe(201);
    expect([await daysOf(user), (await me(user.token)).tier]).toEqual([[20], slug]);

    await shop.buy(term, user.token);
    const end = () =>
      site.admin.post('/access/end', {
        user: user.id,
        product: slug,
        reason: 'Shared the password',
      });
    expect([(await end()).data.access, (await end()).status]).toEqual([[], 409]);
    await give({ user: user.id, product: slug, days: 3 });
    expect(await daysOf(user)).toEqual([3]);
    expect((await site.admin.get(`/access?search=${userEmail}`)).data).toMatchObject([
      { kind: 'gift', days: 3 },
      { kind: 'end', reason: 'Shared the password', actor: expect.stringContaining('admin@') },
      { kind: 'term', months: 12, counts: true },
      { kind: 'gift', days: 10, reason: 'Paid by bank transfer' },
      { kind: 'gift', days: 10 },
    ]);
  });

  test('an end also ends a grace period', async () => {
    const { trial, slug } = await product();
    const subscription = await subscribe(trial);
    site.simulator.failCharges({ id: atPayPal(subscription).id });
    await clock.wait(16 * DAY);
    expect(await daysOf(subscription)).toEqual([5]);
    await site.admin.post('/access/end', {
      user: subscription.userId,
      product: slug,
      reason: 'Unpaid',
    });
    expect(await daysOf(subscription)).toEqual([]);
  });

  test.each([
    [{ reason: ' ' }, 'reason'],
    [{ user: 'nobody@example.com' }, 'user'],
    [{ product: 'nothing' }, 'product'],
    [{ months: 0 }, 'months'],
    [{ months: null }, 'months'],
    [{ days: 5 }, 'months'],
    [{ months: null, days: 99_999 }, 'days'],
  ])('%j is refused for its %s', async (wrong, field) => {
    const { status, error } = await give({
      user: (await shop.member()).id,
      product: 'product-1',
      months: 1,
      ...wrong,
    });
    expect([status, error.details.errors[0].path]).toEqual([400, [field]]);
  });
});

test('asking for another product leaves alone a subscription that is about to change to it', async () => {
  const [from, to, user] = [await product(), await product(), await shop.member()];
  await shop.buy(from.term, user.token);
  const waiting = await subscribe(from.monthly, user);
  await own(waiting, 'change', { price: to.monthly });
  expect([(await start(to.monthly, user.token)).status, atPayPal(waiting).status]).toEqual([
    409,
    'ACTIVE',
  ]);
});

test('a link whose first charge waits for time that has been refunded is not started', async () => {
  const [{ term, monthly }, user] = [await product(), await shop.member()];
  const bought = await shop.buy(term, user.token);
  const { data } = await start(monthly, user.token);
  await site.admin.post(`/payments/${bought.id}/refunds`);
  await request(approve(data));
  expect([(await read(data)).state, chargesOf(await subscribe(monthly, user)).length]).toEqual([
    'cancelled',
    1,
  ]);
});

test('a failing subscription that an admin has suspended has not stalled', async () => {
  const [{ monthly }, user] = [await product(), await shop.member()];
  const { data } = await start(monthly, user.token);
  site.simulator.failCharges({ id: atPayPal(data).id });
  await request(approve(data));
  await clock.wait(11 * DAY);
  const before = (await users.concerns()).stalled_subscriptions;
  await site.admin.post(`/subscriptions/${data.id}/suspend`);
  expect([atPayPal(data).failedCycles, (await start(monthly, user.token)).status]).toEqual([
    1, 409,
  ]);
  expect((await users.concerns()).stalled_subscriptions).toBe(before);
});

describe('a product that takes the slug of a deleted one', () => {
  const rename = ({ documentId }: any, slug: string) =>
    shop.save('product', 'update', { documentId, data: { slug } });
  async function remake({ documentId }: any, slug: string) {
    await shop.save('product', 'delete', { documentId });
    return product({ slug });
  }

  test('has its paid time, however either is renamed', async () => {
    const [first, user] = [await product(), await shop.member()];
    await shop.buy(first.term, user.token);
    await rename(first, 'second-name');
    const second = await remake(first, 'second-name');
    await shop.buy(second.term, user.token);
    const [days] = await daysOf(user);
    await rename(second, 'third-name');
    await product({ slug: 'second-name' });
    expect([days >= 730, await daysOf(user)]).toEqual([true, [days]]);
    expect([
      await allows(user.id, { product: 'third-name' }),
      await allows(user.id, { product: 'second-name' }),
    ]).toEqual([true, false]);
  });

  test('is billed once, by a link to either', async () => {
    const [first, user] = [await product(), await shop.member()];
    const old = await turnBack(first.monthly, user.token);
    const { data } = await start((await remake(first, first.slug)).monthly, user.token);
    for (const link of [old, data]) await request(approve(link));
    expect(chargesOf(old, data)).toHaveLength(1);
  });
});

test('a refund does not put off the check that finds the next charge', async () => {
  users.withoutWebhooks();
  const subscription = await subscribe((await product()).monthly);
  const [{ id: paymentId }] = (await read(subscription)).payments;
  await site.idle();
  const dueAt = clock.now() + 5 * MINUTE;
  await site.edit('subscription', subscription.id, { dueAt, checks: 9 });
  await site.admin.post(`/payments/${paymentId}/refunds`, { amount: '1' });
  await site.idle();
  const stored = await site.app.run(
    (strapi, documentId) =>
      strapi.db.query('plugin::pay-now.subscription').findOne({ where: { documentId } }),
    subscription.id,
  );
  expect(Number(stored.dueAt)).toBe(dueAt);
});

test('a gift takes no seats, and its key serves one request', async () => {
  const [{ term, slug, documentId }, user] = [await product({ seats: 10 }), await shop.member()];
  await shop.buy(term, user.token);
  await shop.save('product', 'update', { documentId, data: { seats: 2 } });
  const give = (reason: string) =>
    site.admin.post(
      '/access',
      { user: user.id, product: slug, days: 1, reason },
      { 'Idempotency-Key': 'gift' },
    );
  expect((await give('Sorry')).data.access).toMatchObject([{ seats: 10 }]);
  expect((await give('Sorry!')).status).toBe(409);
});
