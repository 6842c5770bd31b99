import { client } from '../support/http';
import { ON_SERVER, REDIS_URL } from '../support/services';
import { OPEN_SHOP, shopOf } from '../support/shop';
import { LIVE, SANDBOX } from '../support/site';
import { monthlyPlan, subscribersOf } from '../support/subscribers';
import { useSite } from '../support/use-site';
import { times } from '../support/wait';

const site = useSite({ env: OPEN_SHOP });
const shop = shopOf(site);
const { start, subscribe, read, atPayPal } = subscribersOf(site);
const count = (pattern: RegExp) => site.calls().filter((call) => pattern.test(call)).length;
const listed = async (admin = site.admin) => (await admin.get('/plans/provider')).data.plans;
beforeAll(() => shop.open());

test('racing buyers and a failing second call make one product and one plan', async () => {
  const { key } = await shop.sell({}, { interval: 'week', intervalCount: 2, trialDays: 3 });
  site.simulator.addFault({ on: 'POST /v1/billing/plans', after: true, status: 500, times: 3 });
  const users = await times(4, () => shop.member());
  const answers = await Promise.all(users.map(({ token }) => start(key, token)));

  expect(answers.map(({ status }) => status).sort()).toEqual([201, 201, 201, 502]);
  expect(
    (await start(key, users[answers.findIndex(({ status }) => status === 502)].token)).status,
  ).toBe(201);
  expect([count(/catalogs/), site.simulator.plans().length]).toEqual([1, 1]);
  expect(site.simulator.plans()[0].request).toMatchObject({
    billing_cycles: [
      { tenure_type: 'TRIAL', frequency: { interval_count: 3 } },
      { frequency: { interval_unit: 'WEEK', interval_count: 2 } },
    ],
    payment_preferences: { payment_failure_threshold: 2 },
  });
});

test('editing a price makes a new plan, and leaves present subscribers alone', async () => {
  const { key, priceId } = await shop.sell({}, { interval: 'month' });
  const early = await subscribe(key);
  await shop.save('price', 'update', { documentId: priceId, data: { amount: '12' } });
  const late = await subscribe(key);
  await site.admin.post(`/subscriptions/${early.id}/sync`);
  expect([(await read(early)).amount, (await read(late)).amount]).toEqual(['10.00', '12.00']);
  expect(atPayPal(early).plan.id).not.toBe(atPayPal(late).plan.id);
});

test('the button makes the plan once for each environment, and the catalog calls nobody', async () => {
  const { key } = await shop.sell({}, { interval: 'year' });
  const publish = async () => (await site.admin.post('/plans', { price: key })).data.providerPlanId;
  await shop.api().get('/products');
  await site.admin.get('/plans');
  expect(site.calls()).toEqual([]);

  const [first, again] = [await publish(), await publish()];
  await site.admin.put('/settings', { environment: 'live', paypal: { live: LIVE } });
  const live = await publish();
  await site.admin.put('/settings', { environment: 'sandbox' });
  expect([again, live === first, count(/catalogs/)]).toEqual([first, false, 1]);
});

test("PayPal's plans are listed from every page, kept, and refreshed on request", async () => {
  for (let n = 0; n < 41; n++)
    site.simulator.addPlan({ account: SANDBOX.clientId, plan: monthlyPlan(`Old ${n}`) });
  const plans = await listed();
  expect(plans.at(-1)).toMatchObject({
    name: 'Old 40',
    amount: '5.00',
    interval: 'month',
    trialDays: 14,
    priceKey: null,
  });
  const fee = { payment_preferences: { setup_fee: { currency_code: 'EUR', value: '1.00' } } };
  site.simulator.addPlan({ account: SANDBOX.clientId, plan: monthlyPlan('With a fee', fee) });
  expect([(await listed()).length, count(/GET \/v1\/billing\/plans$/)]).toEqual([plans.length, 3]);
  await site.admin.post('/plans/provider/refresh');
  expect((await listed()).at(-1).obstacle).toBe('setup_fee');
});

test('an imported plan is a price that is billed by that very plan', async () => {
  const [plan, withFee] = (await listed()).slice(-2);
  const importing = (planId: string, key: string) =>
    site.admin.post('/plans/import', { planId, key });
  expect([
    (await importing(withFee.id, 'fee')).status,
    (await importing(plan.id, 'bad key')).status,
  ]).toEqual([400, 400]);
  expect((await importing(plan.id, 'old')).data).toMatchObject({
    key: 'old',
    amount: '5.00',
    currency: 'EUR',
    trialDays: 14,
  });
  expect((await importing(plan.id, 'again')).status).toBe(409);
  expect(
    (await shop.api().get('/products')).data.filter(({ name }: any) => name === 'Old 40'),
  ).toHaveLength(1);
  expect(atPayPal(await subscribe('old')).plan.id).toBe(plan.id);
});

ON_SERVER('with Redis', () => {
  test('instances share the list', async () => {
    await site.app.restart({ PAY_NOW_REDIS_URL: REDIS_URL });
    const other = await site.addInstance();
    expect(await listed()).toEqual(await listed(client(`${other.url}/pay-now`, site.admin.token)));
    expect(count(/GET \/v1\/billing\/plans$/)).toBe(3);
  });
});
