// A site that has sold subscriptions with another system brings them along.
import { ALL_MAILS, mailIn } from '../support/mail';
import { DAY, useMembersSite } from '../support/members';
import { eventsAbout } from '../support/recorder';
import { SANDBOX, STRIPE } from '../support/site';
import { addStripePlan } from '../support/stripe-dashboard';
import { monthlyPlan } from '../support/subscribers';

const { site, shop, clock, product, own, read, me, subscribe } = useMembersSite({
  ...ALL_MAILS,
  PAY_NOW_SEND_RECEIPTS: 'true',
});
let plans = 0;

describe.each(['paypal', 'stripe'])('from %s', (provider) => {
  const account = provider === 'paypal' ? SANDBOX.clientId : STRIPE.secretKey;
  const bring = async (subscribers: object[], more = {}) =>
    (await site.admin.post('/subscribers/import', { provider, subscribers, ...more })).data;
  const outcomes = (results: any[]) => results.map(({ outcome, problem }) => problem ?? outcome);
  const writes = () => site.calls().filter((call) => !/^GET|oauth2/.test(call));

  async function plan() {
    const key = `old-${++plans}`;
    const planId =
      provider === 'stripe'
        ? await addStripePlan(site.simulator, key)
        : site.simulator.addPlan({ account, plan: monthlyPlan(key) });
    await site.admin.post('/plans/provider/refresh', { provider });
    return {
      key,
      add: () =>
        site.simulator.addSubscriber({
          account,
          planId,
          trialDays: 14,
          email: 'buyer@example.com',
        }),
      import: () => site.admin.post('/plans/import', { provider, planId, key }),
    };
  }

  test('a dry run stores nothing, and an import charges nobody and runs no handler for the past', async () => {
    const old = await plan();
    const [paying, failing] = [old.add(), old.add()];
    await clock.wait(50 * DAY);
    site.simulator.failCharges({ id: failing });
    await clock.wait(27 * DAY);
    const people = [await shop.member(), await shop.member()];
    const list = [paying, failing].map((id, index) => ({ id, user: people[index].id }));
    expect((await site.admin.post('/subscribers/find', { provider })).data.subscribers).toEqual(
      expect.arrayContaining([{ id: paying, email: 'buyer@example.com' }]),
    );
    expect(outcomes(await bring(list))).toEqual(['no_price', 'no_price']);
    expect((await old.import()).data).toMatchObject({ provider, amount: '5.00', currency: 'EUR' });

    site.simulator.clearCalls();
    const before = [await eventsAbout(site, null), mailIn(site.folder)];
    expect([outcomes(await bring(list)), (await me(people[0].token)).subscriptions]).toEqual([
      ['ready', 'ready'],
      [],
    ]);
    const results = await bring(list, { dryRun: false });
    expect([outcomes(results), outcomes(await bring(list, { dryRun: false }))]).toEqual([
      ['imported', 'imported'],
      ['known', 'known'],
    ]);
    await clock.settle();
    const [first, second] = results.map(({ subscriptionId: id }: any) => ({ id }));
    expect([
      await read(first),
      await read(second),
      (await me(people[0].token)).access,
    ]).toMatchObject([
      { state: 'active', payments: [{}, {}, {}] },
      { state: 'past_due', payments: [{}, {}] },
      [{ product: old.key, until: (await read(first)).paidThrough }],
    ]);
    expect([writes(), await eventsAbout(site, null), mailIn(site.folder)]).toEqual([[], ...before]);
    expect((await site.admin.get('/overview?days=1')).data.newSubscribers).toBe(0);

    await clock.wait(31 * DAY);
    expect((await eventsAbout(site, first)).map(({ name }) => name).sort()).toEqual([
      'payment.completed',
      'subscription.renewed',
    ]);
    expect((await own({ ...first, token: people[0].token }, 'cancel')).data.state).toBe(
      'cancelled',
    );
  });

  test('each line that cannot be taken says why, and holds up no other', async () => {
    const [old, { monthly, slug }] = [await plan(), await product()];
    const [one, two, three] = [old.add(), old.add(), old.add()];
    const [user, other] = [await shop.member(), await shop.member()];
    const ours = await subscribe(monthly, undefined, { provider });
    const lines = [
      { id: 'sub_nothing', user: user.id },
      { id: 'not an id', user: user.id },
      { id: one, user: 'nobody@example.com', price: monthly },
      { id: one, user: ours.userId, price: monthly },
      { id: (await read(ours)).providerSubscriptionId, user: user.id },
      { id: ` ${one} `, user: user.id, price: monthly },
      { id: one, user: other.id, price: monthly },
      { id: two, user: user.id, price: monthly },
      { id: three, user: other.id, price: 'nothing' },
    ];
    const expected = [
      'not_found',
      'not_found',
      'no_user',
      'has_product',
      'other_user',
      'ready',
      'listed_twice',
      'has_product',
      'no_price',
    ];
    expect(outcomes(await bring(lines))).toEqual(expected);
    expect(outcomes(await bring(lines, { dryRun: false }))).toEqual(expected.with(5, 'imported'));
    await clock.settle();
    expect(await me(user.token)).toMatchObject({
      tier: slug,
      subscriptions: [{ amount: '5.00', currency: 'EUR' }],
    });
    expect(
      (await site.admin.post('/subscribers/import', { subscribers: Array(51).fill(lines[0]) }))
        .status,
    ).toBe(400);
  });
});

test('a plan with no fixed price needs a price of its own period, and is imported once', async () => {
  const account = SANDBOX.clientId;
  const yearly = {
    tenure_type: 'REGULAR',
    sequence: 1,
    total_cycles: 0,
    frequency: { interval_unit: 'YEAR' },
  };
  const planId = site.simulator.addPlan({
    account,
    plan: monthlyPlan('Tiered', { billing_cycles: [yearly] }),
  });
  await site.admin.post('/plans/provider/refresh', { provider: 'paypal' });
  const [user, prices] = [await shop.member(), await product()];
  const id = site.simulator.addSubscriber({ account, planId });
  const under = async (price: string) =>
    (
      await site.admin.post('/subscribers/import', {
        subscribers: [{ id, user: user.id, price }],
        dryRun: false,
      })
    ).data[0];
  expect(await under(prices.monthly)).toMatchObject({ problem: 'no_price' });
  const answers = await Promise.all([1, 2, 3].map(() => under(prices.yearly)));
  expect(answers.map(({ outcome }) => outcome).sort()).toEqual(['imported', 'known', 'known']);
  expect(await read({ id: answers[0].subscriptionId })).toMatchObject({
    interval: 'year',
    timeline: expect.arrayContaining([
      expect.objectContaining({ what: 'imported', actor: 'admin (admin@example.com)' }),
    ]),
  });
});
