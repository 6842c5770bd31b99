import { readEvent } from '../../server/src/providers/paypal/webhooks/events';
import { request } from '../support/http';
import { OPEN_SHOP, shopOf } from '../support/shop';
import { subscribersOf } from '../support/subscribers';
import { useSite } from '../support/use-site';
import { bytes, json, recorded } from './data';
import { misfits, operationOf } from './openapi';
import { useRecordings } from './replay';

const site = useSite({ env: OPEN_SHOP });
const answering = useRecordings();
const billing = (...names: Parameters<typeof answering>) => answering(...names).billing!;
const usd = (minor: number) => ({ minor, currency: 'USD' });
const APPROVAL = {
  planId: 'P',
  brandName: null,
  returnUrl: 'https://a.test',
  cancelUrl: 'https://a.test',
};

test("every call of a subscription's life fits PayPal's specification", async () => {
  const shop = shopOf(site);
  const { subscribe, approve, atPayPal } = subscribersOf(site);
  await shop.open();
  const first = await shop.sell({ name: 'é'.repeat(200) }, { interval: 'month', trialDays: 7 });
  const second = await shop.sell({}, { interval: 'year' });
  const { id, token, userId } = await subscribe(first.key);
  await request(
    approve(
      (await shop.api(token).post(`/subscriptions/${id}/change`, { price: second.key })).data,
    ),
  );
  site.simulator.advanceClock({ seconds: 8 * 86_400 });
  site.simulator.failCharges({ id: atPayPal({ id }).id });
  site.simulator.advanceClock({ seconds: 366 * 86_400 });
  for (const action of ['sync', 'suspend', 'resume', 'cancel'])
    await site.admin.post(`/subscriptions/${id}/${action}`);
  await subscribe(second.key, { token, id: userId });
  await site.admin.get('/plans/provider');

  const calls = site.simulator.calls().filter(({ path }) => path !== '/v1/oauth2/token');
  expect([...new Set(calls.flatMap(misfits))]).toEqual([]);
  expect(new Set(calls.map(operationOf)).size).toBe(10);
});

test('products and plans are made, and listed with their cycles', async () => {
  expect(await billing('product-create').createProduct('x', 'k')).toBe(
    recorded('product-create').body.id,
  );
  const terms: any = { name: 'x', money: usd(1), interval: 'month', intervalCount: 1 };
  expect(
    await billing('plan-create').createPlan({
      productId: 'p',
      terms,
      failureThreshold: 1,
      key: 'k',
    }),
  ).toBe(recorded('plan-create').body.id);
  const plan = { amount: '44.00', interval: 'month', trialDays: 30, obstacle: 'setup_fee' };
  expect((await billing('plans-list-representation').listPlans())[0]).toMatchObject(plan);
  // A list without cycles has each plan looked up.
  const outline = { plans: [{ id: 'P-1' }] };
  expect(
    await billing([{ status: 200, body: outline }, 'plans$'], 'plan-get').listPlans(),
  ).toMatchObject([plan]);
});

test('a subscription is made and read, with its charges', async () => {
  expect(
    await billing('subscription-create').subscribe({ ...APPROVAL, recordId: 'r', startsAt: null }),
  ).toMatchObject({
    id: 'I-3K9N0AULDABT',
    approvalToken: 'BA-6NS85567LW887234V',
  });
  expect(await billing('subscription-get-approval-pending').read('I')).toMatchObject({
    status: 'unapproved',
    hasStarted: false,
  });
  expect(await billing('subscription-transactions').charges('I', 0, 1)).toMatchObject([
    {
      capture: { id: '84675445GA532204T', status: 'completed', amount: usd(1100), fee: usd(87) },
      payer: { name: 'John Doe' },
    },
  ]);
});

test('a refused cancellation is an error only if the subscription is not cancelled', async () => {
  const refused = 'subscription-cancel-422-SUBSCRIPTION_STATUS_INVALID';
  await expect(billing(refused, 'subscription-get-approval-pending').cancel('I')).rejects.toThrow(
    'SUBSCRIPTION_STATUS_INVALID',
  );
  const body = json('paypal/events/BILLING.SUBSCRIPTION.CANCELLED.2.json').resource;
  await expect(
    billing(refused, [{ status: 200, body }, 'GET']).cancel('I'),
  ).resolves.toBeUndefined();
});

test('an ACTIVE subscription shows its failed charges', async () => {
  const body = json('paypal/events/BILLING.SUBSCRIPTION.PAYMENT.FAILED.1.json').resource;
  expect(await billing([{ status: 200, body }, 'GET']).read('I')).toMatchObject({
    status: 'active',
    failedCycles: 2,
    lastFailedAt: Date.parse('2019-01-01T01:20:49Z'),
  });
});

test.each([
  ...[
    'ACTIVATED.2',
    'CANCELLED.2',
    'EXPIRED.1',
    'PAYMENT.FAILED.1',
    'RE-ACTIVATED.1',
    'SUSPENDED.1',
    'UPDATED.1',
  ].map((name) => [
    `BILLING.SUBSCRIPTION.${name}`,
    { record: 'subscription', id: expect.stringMatching(/^I-/) },
  ]),
  [
    'PAYMENT.SALE.COMPLETED.2',
    { record: 'subscription', id: 'I-W0Y05RHBK9VG', captureId: '7D51924877811803R' },
  ],
  [
    'PAYMENT.SALE.REFUNDED.1',
    { says: 'refunded', captureId: '9T0916710M1105906', refundId: '6YX43824R4443062K' },
  ],
  ['PAYMENT.SALE.REVERSED.1', { says: 'reversed', captureId: '77689802DL785834G' }],
] as [string, object][])('%s points at its record', (name, signal) => {
  expect(readEvent(bytes(`paypal/events/${name}.json`).toString())?.signal).toMatchObject(signal);
});
