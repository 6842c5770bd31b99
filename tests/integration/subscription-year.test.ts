import { request } from '../support/http';
import { OPEN_SHOP, shopOf } from '../support/shop';
import { subscribersOf } from '../support/subscribers';
import { useSite } from '../support/use-site';
import { recordEvents } from '../support/recorder';

const DAY = 86_400_000;
// A check sets the next for a day after its own end. Whole days would arrive just before that, and
// wait for it in real time, longer with each day.
const STRIDE = DAY + 20_000;
const year = new Date().getUTCFullYear() + 2;
const noon = (day: string) => Date.parse(`${year}-${day}T12:00:00Z`);

// Billed on the 10th at noon. Each day is judged in the evening, after that day's charge.
const STORY: Record<string, 'fail' | 'mend' | 'upgrade' | 'cancel'> = {
  '03-01': 'fail', // The 10th fails, and the retry on the 15th succeeds, inside the grace period.
  '03-12': 'mend',
  '05-01': 'fail', // All three tries fail; June is paid.
  '05-25': 'mend',
  '07-20': 'upgrade',
  '09-01': 'fail', // Only the last retry, on the 20th, succeeds.
  '09-18': 'mend',
  '11-15': 'cancel',
};
const TIER_FROM = {
  '01-10': 'basic',
  '05-17': 'free',
  '06-10': 'basic',
  '08-10': 'pro',
  '09-17': 'free',
  '09-20': 'pro',
  '12-10': 'free',
};
const STATE_FROM = {
  ...{ '01-10': 'active', '03-10': 'past_due', '03-15': 'active', '05-10': 'past_due' },
  ...{ '06-10': 'active', '09-10': 'past_due', '09-20': 'active', '11-15': 'cancelled' },
};
const CHARGES = [
  ...['01-10', '02-10', '03-15', '04-10', '06-10', '07-10'].map((day) => [day, '19.99']),
  ...['08-10', '09-20', '10-10', '11-10'].map((day) => [day, '29.99']),
];
const on = (table: Record<string, string>, day: string) =>
  Object.entries(table).findLast(([from]) => from <= day)![1];

/** Runs the background work until nothing is due, and says what the site then knows. */
async function settleDown(strapi: any, { offset, userId, id }: any) {
  (globalThis as any).clockOffset = offset;
  const service = (name: string) => strapi.plugin('pay-now').service(name);
  const busy = async (table: string, where: object) =>
    strapi.db.query(`plugin::pay-now.${table}`).count({ where });
  // A claimed row is due a lease from now, and no check is set as soon as that.
  const isBusy = async () =>
    (await busy('subscription', { dueAt: { $lte: Date.now() + 61_000 } })) ||
    (await busy('webhook-event', { state: 'waiting' })) ||
    // One that is under way would lose its claim to the next jump, and reach the hub twice.
    (await busy('delivery', { state: 'waiting' }));
  for (let looks = 0; await isBusy(); looks++) {
    if (looks % 20 === 0) (globalThis as any).fireIntervals(601_000);
    await new Promise((resolve) => setTimeout(resolve, 8));
  }
  return (
    id && {
      ...(await service('subscriptions').get(id)),
      tier: (await service('access').of(userId)).tier,
    }
  );
}

describe.each([
  ['all webhooks', { times: 1 }],
  ['none', { times: 0 }],
  ['each repeated and shuffled', { times: 3, shuffle: true }],
])('a year with %s', (_, release) => {
  const site = useSite({
    webhooks: true,
    busy: true,
    setup: recordEvents,
    env: { ...OPEN_SHOP, TEST_CLOCK: 'now', PAY_NOW_RECONCILE_SECONDS: '601' },
  });
  const shop = shopOf(site);
  const { start, approve, atPayPal } = subscribersOf(site);

  test('has the right payments and access on every day', async () => {
    await shop.open();
    await shop.sell(
      { tier: 'basic', rank: 1 },
      { key: 'basic', amount: '19.99', interval: 'month' },
    );
    await shop.sell({ tier: 'pro', rank: 2 }, { key: 'pro', amount: '29.99', interval: 'month' });
    const { id: userId } = await shop.member();
    site.simulator.deliverWebhooks({ hold: true });

    let offset = 0;
    async function moveTo(time: number, id?: string) {
      const step = Math.max(time - Date.now() - offset, 0);
      offset += step;
      await site.app.run((_, given) => void ((globalThis as any).clockOffset = given), offset);
      site.simulator.advanceClock({ seconds: step / 1000 });
      expect(
        (await site.simulator.releaseWebhooks(release)).filter((status) => status !== 200),
      ).toEqual([]);
      return site.app.run(settleDown, { offset, userId, id });
    }
    const logIn = () =>
      site.app.run(async (strapi, documentId) => {
        const { id } = await strapi.db
          .query('plugin::users-permissions.user')
          .findOne({ where: { documentId } });
        return strapi.plugin('users-permissions').service('jwt').issue({ id });
      }, userId);

    await moveTo(noon('01-10'));
    const { data } = await start('basic', await logIn());
    await request(approve(data));
    const own = async (action: string, body = {}) =>
      (await shop.api(await logIn()).post(`/subscriptions/${data.id}/${action}`, body)).data;

    for (let time = noon('01-10') + DAY / 4; time < noon('12-31') + 10 * DAY; time += STRIDE) {
      const day =
        time > noon('12-31') + DAY / 2 ? '12-32' : new Date(time).toISOString().slice(5, 10);
      let known = await moveTo(time, data.id);
      const step = STORY[day];
      if (step === 'fail' || step === 'mend')
        site.simulator.failCharges({ id: atPayPal(data).id, fail: step === 'fail' });
      if (step === 'upgrade') await request(approve(await own('change', { price: 'pro' })));
      if (step === 'cancel') await own('cancel');

      if (step) known = await site.app.run(settleDown, { offset, userId, id: data.id });
      const { tier, state, payments } = known;
      const paid = payments
        .map(({ createdAt, amount }: any) => [createdAt.slice(5, 10), amount])
        .reverse();
      expect({ day, tier, state, paid }).toEqual({
        day,
        tier: on(TIER_FROM, day),
        state: on(STATE_FROM, day),
        paid: CHARGES.filter(([at]) => at <= day),
      });
    }

    const events: any[] = await site.app.run(() => (globalThis as any).events);
    const count = (name: string) => events.filter((event) => event.name === name).length;
    expect(
      [
        'payment.completed',
        ...['activated', 'renewed', 'payment_failed', 'changed', 'cancelled', 'expired'].map(
          (what) => `subscription.${what}`,
        ),
      ].map(count),
    ).toEqual([10, 1, 9, 6, 1, 1, 3]);
  });
});
