// What the providers have been seen to do, beyond their specifications.
import { request } from '../support/http';
import { eventsAbout, recordEvents } from '../support/recorder';
import { OPEN_SHOP, shopOf } from '../support/shop';
import { SANDBOX, STRIPE } from '../support/site';
import { subscribersOf } from '../support/subscribers';
import { useSite } from '../support/use-site';
import { eventually, times } from '../support/wait';

const site = useSite({
  stripe: true,
  webhooks: true,
  setup: recordEvents,
  env: { ...OPEN_SHOP, PAY_NOW_RECONCILE_SECONDS: '1' },
});
const shop = shopOf(site);
const subscribers = subscribersOf(site);
const stripeAccount = (more = {}) =>
  site.simulator.configureStripe({ account: STRIPE.secretKey, ...more });
const silence = () => site.simulator.deliverWebhooks({ drop: 1 });
const makeDue = (prefix: string) =>
  site.app.run(
    (strapi, $startsWith) =>
      strapi.db
        .query('plugin::pay-now.task')
        .updateMany({ where: { name: { $startsWith } }, data: { dueAt: 0 } }),
    prefix,
  );
const sweep = () => makeDue('disputes');
/** Keeps the reconciler from being the one to find a record's money. */
const park = (table: string, { id }: any) => site.edit(table, id, { dueAt: 8e12 });
const disputeOf = (id: string) =>
  eventually(async () => {
    const { data } = await site.admin.get(`/disputes?search=${id}`);
    expect(data).toHaveLength(1);
    return data[0];
  }, 15_000);

beforeAll(() => shop.open());
beforeEach(() => {
  stripeAccount();
  site.simulator.configurePayPal({});
});

describe('a dispute that is the first word of its charge', () => {
  const finders = {
    // First, while the site has no money at all.
    'the sweep': sweep,
    'its webhook': async () => {},
    Sync: async (payment: any) => expect((await site.sync(payment)).data.disputes).toHaveLength(1),
  };
  test.each(
    Object.keys(finders).flatMap((finder) => ['stripe', 'paypal'].map((id) => [finder, id])),
  )('is found by %s at %s', async (finder, provider) => {
    silence();
    const payment = await site.start({ provider });
    await park('payment', payment);
    const orderId = payment.providerOrderId;
    if (provider === 'stripe') site.choose(payment);
    else {
      site.simulator.addFault({ on: 'capture$', after: true, status: 409 });
      site.simulator.addFault({ on: `GET .*${orderId}`, status: 409, times: 99 });
      await site.comeBack(payment);
      await park('payment', payment);
      site.simulator.clearFaults();
    }
    if (finder === 'its webhook') site.simulator.deliverWebhooks({});
    const id = site.simulator.openDispute({ orderId });
    await finders[finder as keyof typeof finders](payment);
    expect((await disputeOf(id)).paymentId).toBe(payment.id);
    expect((await site.read(payment)).state).toBe('completed');
  });

  test("is stored for an invoice's payment", async () => {
    silence();
    const { data: draft } = await site.admin.post('/invoices', {
      currency: 'USD',
      recipient: { email: 'a@example.com' },
      items: [{ name: 'Work', unitAmount: '5' }],
    });
    const { data: invoice } = await site.admin.post(`/invoices/${draft.id}/send`);
    await park('invoice', invoice);
    const orderId = site.simulator.payInvoice({ id: invoice.providerInvoiceId });
    site.simulator.deliverWebhooks({});
    const { paymentId: id } = await disputeOf(site.simulator.openDispute({ orderId }));
    expect((await site.read({ id })).invoiceId).toBe(invoice.id);
  });

  test("is ignored when the charge is another site's, even one that has our payment's id", async () => {
    silence();
    const [ours, theirs] = [await site.pay(), await site.start({ provider: 'stripe' })];
    const paid = await site.pay({ provider: 'stripe' });
    for (const paymentId of ['elsewhere', ours.id, paid.id]) {
      const made = await request(`${site.simulator.url}/v1/payment_intents`, {
        method: 'POST',
        headers: { Authorization: `Bearer ${STRIPE.secretKey}` },
        body: `amount=500&currency=usd&automatic_payment_methods[enabled]=true&metadata[paymentId]=${paymentId}`,
      });
      const orderId = JSON.parse(made.text).id;
      site.simulator.decide({ orderId, choice: 'approve' });
      site.simulator.deliverWebhooks({});
      site.simulator.openDispute({ orderId });
      silence();
    }
    await eventually(async () =>
      expect((await site.admin.get('/webhooks?state=ignored')).data).toHaveLength(3),
    );
    for (const each of [ours, theirs, paid]) expect((await site.read(each)).disputes).toEqual([]);
  });
});

test('a lost dispute with no event reverses, though its refund carries the custom id of the order', async () => {
  silence();
  const payment = await site.pay();
  await site.admin.post(`/payments/${payment.id}/refunds`, { amount: '2' });
  const id = site.simulator.openDispute({ orderId: payment.providerOrderId });
  site.simulator.resolveDispute({ id, winner: 'buyer' });
  await sweep();
  await disputeOf(id);
  expect(await site.read(payment)).toMatchObject({
    state: 'reversed',
    refunds: [{ type: 'refund' }, { type: 'reversal', amount: '8.00' }],
  });
});

test('disputes are found on numbered pages too, past one that cannot be read', async () => {
  silence();
  site.simulator.configurePayPal({ disputePaging: 'page' });
  const [first] = Array.from({ length: 50 }, () =>
    site.simulator.openDispute({
      orderId: site.simulator.payOutside({ account: SANDBOX.clientId, amount: '5.00' }),
    }),
  );
  site.simulator.addFault({ on: first, status: 403 });
  const id = site.simulator.openDispute({ orderId: (await site.pay()).providerOrderId });
  await sweep();
  await disputeOf(id);
});

describe("a subscription's charge", () => {
  async function subscribe() {
    const { key } = await shop.sell({ tier: 'basic' }, { interval: 'month' });
    const subscription = await subscribers.subscribe(key);
    await site.idle();
    return subscription;
  }

  test.each(['sale', 'refund'] as const)(
    "is reversed by an event with the %s's id",
    async (reversalId) => {
      site.simulator.configurePayPal({ reversalId });
      const [{ id: orderId }] = subscribers.atPayPal(await subscribe()).charges;
      const [payment] = (await site.admin.get(`/payments?search=${orderId}`)).data;
      site.simulator.refund({ orderId, reversal: true });
      await eventually(
        async () =>
          expect(await site.read(payment)).toMatchObject({
            state: 'reversed',
            refunds: [{ type: 'reversal', amount: '10.00' }],
          }),
        15_000,
      );
    },
  );

  test('can be first heard of by its dispute', async () => {
    const subscription = await subscribe();
    silence();
    await park('subscription', subscription);
    site.simulator.advanceClock({ seconds: 32 * 86_400 });
    site.simulator.deliverWebhooks({});
    const orderId = subscribers.atPayPal(subscription).charges[1].id;
    const { paymentId: id } = await disputeOf(site.simulator.openDispute({ orderId }));
    expect((await site.read({ id })).providerCaptureId).toBe(orderId);
  });
});

describe('Managed Payments', () => {
  const provider = 'stripe';

  test('an account that has it on sells', async () => {
    stripeAccount({ managedPayments: true });
    expect((await shop.buy((await shop.sell()).key, undefined, { provider })).state).toBe(
      'completed',
    );
  });

  test('a payment whose key was first sent without that parameter is opened, and paid once', async () => {
    const open = () =>
      site.admin.post(
        '/payments',
        { provider, amount: '7', currency: 'USD' },
        { 'Idempotency-Key': 'upgraded' },
      );
    const headers = { 'Stripe-Should-Retry': 'false' };
    site.simulator.addFault({ on: 'sessions$', status: 503, headers, times: 99 });
    await open();
    const sent = site.simulator.calls().find(({ path }) => path.endsWith('/sessions'))!;
    site.simulator.clearFaults();
    await request(site.simulator.url + sent.path, {
      method: 'POST',
      headers: {
        Authorization: `Bearer ${STRIPE.secretKey}`,
        'Idempotency-Key': String(sent.headers['idempotency-key']),
      },
      body: sent.text.replace('&managed_payments[enabled]=false', ''),
    });
    const orphan = site.simulator.sales().at(-1)!.session!.id;

    const { data: payment } = await open();
    expect(payment.providerOrderId).not.toBe(orphan);
    await site.comeBack(payment);
    expect([(await site.read(payment)).state, site.taken(payment).length]).toEqual([
      'completed',
      1,
    ]);
  });
});

describe('a refusal', () => {
  const lacking = (name: string) => () => stripeAccount({ lacks: [name] });
  const refusing = (status: number, details: object) => () =>
    site.simulator.addFault({ on: 'orders$', status, body: { details: [details] }, times: 99 });
  const REFUSALS = [
    ['stripe', 'rak_checkout_session_write', lacking('rak_checkout_session_write')],
    ['stripe', 'key has expired', () => stripeAccount({ revoked: true })],
    [
      'paypal',
      'The account is on hold',
      refusing(422, { issue: 'PAYEE_ACCOUNT_RESTRICTED', description: 'The account is on hold' }),
    ],
    [
      'paypal',
      'No right to orders',
      refusing(403, { issue: 'PERMISSION_DENIED', description: 'No right to orders' }),
    ],
  ] as const;
  const alertsWith = async (words: string) =>
    (await eventsAbout(site, null)).filter(({ alert }) => alert?.message.includes(words));
  const latest = async () => site.read((await site.admin.get('/payments?state=failed')).data[0]);
  const tried = async (provider: string) =>
    (await site.admin.post('/settings/test', { provider })).data;

  test.each(REFUSALS)(
    'by %s ("%s") alerts once, and its words are for the admin alone',
    async (provider, words, refuse) => {
      const { key } = await shop.sell();
      refuse();
      for (const { status, text } of await times(4, () => shop.checkout(key, { provider })))
        expect([status, text.includes(words), /try again/i.test(text)]).toEqual([
          503,
          false,
          false,
        ]);
      const alerts = await alertsWith(words);
      expect(alerts).toMatchObject([{ alert: { kind: 'refusal' } }]);
      const { timeline } = await latest();
      expect(timeline.at(-1)).toMatchObject({
        state: 'failed',
        comment: expect.stringContaining(words),
      });
      expect(site.app.log).toContain(words);
      expect(JSON.stringify([alerts, timeline]) + site.app.log).not.toMatch(
        /sk_test|ET4d2e|\*\*\*/,
      );
    },
  );

  test.each([...REFUSALS, ['stripe', 'session_read', lacking('rak_checkout_session_read')]])(
    'by %s ("%s") is found by Test connection',
    async (provider, words, refuse) => {
      refuse();
      expect(await tried(provider)).toEqual({ ok: false, message: expect.stringContaining(words) });
    },
  );

  test('of a permission that only a later call needs alerts too', async () => {
    const payment = await site.pay({ provider: 'stripe' });
    await makeDue('refusal');
    lacking('rak_refund_write')();
    const { error } = await site.admin.post(`/payments/${payment.id}/refunds`);
    expect(error.message).toContain('rak_refund_write');
    expect(await alertsWith('rak_refund_write')).toHaveLength(1);
  });

  test("of a capture alerts when it is about the merchant's account, and not the buyer's", async () => {
    silence();
    for (const issue of ['PAYER_CANNOT_PAY', 'PAYEE_BLOCKED_TRANSACTION']) {
      site.simulator.addFault({ on: 'capture$', status: 422, issue });
      await site.pay();
    }
    expect(await alertsWith('PAYER_CANNOT_PAY')).toEqual([]);
    expect(await alertsWith('PAYEE_BLOCKED_TRANSACTION')).toHaveLength(1);
  });

  test('of a large amount is left to Stripe, is told to the buyer, and alerts nobody', async () => {
    const buy = async (amount: string) =>
      shop.checkout((await shop.sell({}, { amount, currency: 'UZS' })).key, { provider: 'stripe' });
    expect((await buy('2000000')).status).toBe(201);
    expect((await buy('20000000000')).error).toMatchObject({
      status: 400,
      message: expect.stringMatching(/^This amount is too large/),
    });
    expect(await alertsWith('amount_too_large')).toEqual([]);
  });

  test('Test connection abandons a checkout in a currency and amount that are taken', async () => {
    // The reconciler may still be booking what earlier tests' subscribers have paid.
    const total = () =>
      site.app.run((strapi) =>
        strapi.db
          .query('plugin::pay-now.payment')
          .count({ where: { subscriptionId: null, invoiceId: null } }),
      );
    const before = await total();
    await site.admin.put('/settings', { defaultCurrency: 'KRW', defaultAmount: '1' });
    expect([await tried('stripe'), await tried('paypal')]).toEqual([{ ok: true }, { ok: true }]);
    const [{ session }, { intent }] = site.simulator.sales().slice(-2);
    expect(session).toMatchObject({ currency: 'krw', status: 'expired' });
    expect(intent).toMatchObject({ currency: 'krw', status: 'canceled' });
    expect(site.simulator.orders().at(-1)).toMatchObject({
      status: 'PAYER_ACTION_REQUIRED',
      unit: { amount: { currency_code: 'USD' } },
    });
    const { body } = site.simulator
      .deliveries()
      .findLast((each) => each.body.includes(session!.id))!;
    await eventually(async () =>
      expect((await site.admin.get(`/webhooks?search=${JSON.parse(body).id}`)).data).toMatchObject([
        { state: 'ignored' },
      ]),
    );
    expect(await total()).toBe(before);
  });
});

describe('of a hold that was captured in two parts', () => {
  async function returnsAfter(act: (captureIds: string[]) => void) {
    const payment = await site.pay({ intent: 'authorize', amount: '50' });
    for (const amount of ['20', '30'])
      await site.admin.post(`/payments/${payment.id}/capture`, { amount });
    site.simulator.deliverWebhooks({ drop: 1 });
    act(site.captures(payment).map(({ id }) => id));
    return (await site.sync(payment)).data.refunds
      .map(({ type, amount }: any) => `${type} ${amount}`)
      .sort();
  }
  const lose = (orderId: string) =>
    site.simulator.resolveDispute({ id: site.simulator.openDispute({ orderId }), winner: 'buyer' });

  test("the reversal is the disputed part's, and not the other's later refund", async () => {
    const returns = await returnsAfter(([first, second]) => {
      lose(first);
      site.simulator.refund({ orderId: second, amount: '5.00' });
    });
    expect(returns).toEqual(['refund 5.00', 'reversal 20.00']);
  });

  test('two lost disputes are two reversals', async () => {
    expect(await returnsAfter((ids) => ids.forEach(lose))).toEqual([
      'reversal 20.00',
      'reversal 30.00',
    ]);
  });
});

test.each(['rak_dispute_read', 'rak_payment_intent_write'])(
  'Test connection finds a key without %s',
  async (permission) => {
    site.simulator.configureStripe({ account: STRIPE.secretKey, lacks: [permission] });
    const { data } = await site.admin.post('/settings/test', { provider: 'stripe' });
    site.simulator.configureStripe({ account: STRIPE.secretKey });
    expect(data).toEqual({ ok: false, message: expect.stringContaining(permission) });
  },
);
