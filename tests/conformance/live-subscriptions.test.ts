// Four subscriptions of a live account, each served to a site whose clock is set to its day.
import { recordEvents, eventsAbout } from '../support/recorder';
import { OPEN_SHOP, shopOf } from '../support/shop';
import { subscribersOf } from '../support/subscribers';
import { useSite } from '../support/use-site';
import { json } from './data';

const site = useSite({ setup: recordEvents, env: { ...OPEN_SHOP, TEST_CLOCK: 'now' } });
const shop = shopOf(site);
const { start, read, me, atPayPal } = subscribersOf(site);
const setClock = (time: string) =>
  site.app.run(
    (_, offset) => void ((globalThis as any).clockOffset = offset),
    Date.parse(time) - Date.now(),
  );

beforeAll(() => shop.open());

/** Gives a function that syncs the subscription at a time, and tells what the site makes of it. */
async function served(name: string, trialDays: number) {
  const { transactions, ...body } = json(`paypal/subscriptions/live-subscription-${name}.json`);
  const { key } = await shop.sell(
    { tier: 'pro' },
    { interval: 'month', amount: '19.95', trialDays },
  );
  // A login from today is good on every earlier day.
  await setClock(new Date().toISOString());
  const { token } = await shop.member();
  await setClock(body.create_time);
  const { data } = await start(key, token);
  const { id, plan } = atPayPal(data);
  const answer = (path: string, given: object) =>
    site.simulator.addFault({ on: `GET .*${id}${path}$`, status: 200, body: given, times: 99 });
  answer('', { ...body, plan_id: plan.id });
  answer('/transactions', { transactions });

  return async (time: string = body.update_time) => {
    await setClock(time);
    expect((await site.admin.post(`/subscriptions/${data.id}/sync`)).status).toBe(200);
    const alerts = (await eventsAbout(site, data)).filter((event) => event.name === 'alert');
    return { ...(await read(data)), held: (await me(token)).tier, alerts };
  };
}

test("one in its trial has access until PayPal's first billing run", async () => {
  const at = await served('in-trial', 14);
  expect(await at()).toMatchObject({
    state: 'active',
    held: 'pro',
    trialEndsAt: '2023-05-11T10:00:00.000Z',
    payments: [],
    alerts: [],
  });
});

test('one that was cancelled in its trial keeps the rest of it, with no grace', async () => {
  const at = await served('cancelled-in-trial', 14);
  expect(await at()).toMatchObject({
    state: 'cancelled',
    held: 'pro',
    accessUntil: '2023-04-14T08:41:35.000Z',
    payments: [],
    alerts: [],
  });
  expect((await at('2023-04-14T09:00:00Z')).held).toBe('free');
});

test('one whose first charge fails, though PayPal counts no failure, is past due and runs out', async () => {
  const at = await served('first-charge-failing', 14);
  expect(await at()).toMatchObject({
    held: 'pro',
    paidThrough: '2023-09-22T10:00:00.000Z',
    payments: [],
    alerts: [],
  });
  expect(await at('2023-09-24T00:00:00Z')).toMatchObject({ state: 'past_due', held: 'pro' });
  expect(await at('2023-09-30T00:00:00Z')).toMatchObject({ state: 'past_due', held: 'free' });
});

test('one whose latest charge is HELD has paid for that month', async () => {
  const { payments, paidThrough, ...rest } = await (await served('charge-HELD', 0))();
  expect(rest).toMatchObject({ state: 'active', held: 'pro', alerts: [] });
  expect(paidThrough.slice(0, 10)).toBe('2024-02-12');
  expect(payments.map(({ state }: any) => state[0]).join('')).toBe('ccccrrrccccc');
});
