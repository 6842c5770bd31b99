import { addMonths } from '../../server/src/domain/paid-time';
import { client } from '../support/http';
import { mailIn } from '../support/mail';
import { OPEN_SHOP, shopOf } from '../support/shop';
import { LIVE } from '../support/site';
import { useSite } from '../support/use-site';

const site = useSite({ env: OPEN_SHOP });
const shop = shopOf(site);
const me = async (token: string) => (await shop.api(token).get('/me')).data;
const members = async (token?: string) =>
  (await client(site.app.url, token).get('/api/members')).status;
const allows = (id: string, rule: object) =>
  site.app.run(
    (strapi, [user, given]: any) => strapi.plugin('pay-now').service('access').allows(user, given),
    [id, rule],
  );

beforeAll(async () => {
  await shop.open();
  await shop.sell({ name: 'Basic', tier: 'basic', rank: 1, seats: 2 }, { key: 'basic', months: 1 });
  await shop.sell({ name: 'Pro', tier: 'pro', rank: 2 }, { key: 'pro', months: 3, amount: '1' });
  await shop.sell({ name: 'Book', tier: 'pro', rank: 9 }, { key: 'book' });
});

describe('access', () => {
  test('without a term that is paid for there is none', async () => {
    const { token } = await shop.member();
    await shop.buy('book', token);
    await shop.buy('basic');
    await site.comeBack((await shop.checkout('basic', {}, token)).data, 'pend');
    expect(await me(token)).toEqual({ tier: 'free', access: [], subscriptions: [] });
    expect([await members(token), await members(), (await shop.api().get('/me')).status]).toEqual([
      403, 403, 401,
    ]);
  });

  test('a term opens the route with no call to PayPal, and buying again extends it', async () => {
    const { token } = await shop.member();
    const paidAt = new Date((await shop.buy('basic', token)).paidAt);
    site.simulator.clearCalls();
    const until = (months: number) => addMonths(paidAt, months).toISOString();
    expect(await me(token)).toMatchObject({
      tier: 'basic',
      access: [{ product: 'basic', tier: 'basic', seats: 2, until: until(1) }],
    });
    expect([await members(token), site.calls()]).toEqual([200, []]);

    await shop.buy('', token, { items: [{ price: 'basic', quantity: 2 }] });
    expect((await me(token)).access).toMatchObject([{ until: until(3) }]);
  });

  test('the highest rank is the tier, and includes lower ones', async () => {
    const [high, low] = [await shop.member(), await shop.member()];
    await shop.buy('pro', high.token);
    await shop.buy('basic', low.token);
    expect([await members(high.token), await allows(low.id, { tier: 'pro' })]).toEqual([
      200,
      false,
    ]);
    expect([
      await allows(high.id, { product: 'pro' }),
      await allows(high.id, { product: 'basic' }),
    ]).toEqual([true, false]);
    expect(await allows(high.id, { tier: 'misspelt' })).toBe(false);
    await shop.buy('basic', high.token);
    expect((await me(high.token)).tier).toBe('pro');
  });

  test('it ends with its term, and with a full refund', async () => {
    const [lapsed, refunded] = [await shop.member(), await shop.member()];
    await shop.buy('basic', lapsed.token);
    await site.app.run(
      (strapi, userId) =>
        strapi.db.query('plugin::pay-now.grant').updateMany({
          where: { userId },
          data: { paidAt: new Date(Date.now() - 32 * 86_400_000) },
        }),
      lapsed.id,
    );
    const payment = await shop.buy('basic', refunded.token);
    site.simulator.refund({ orderId: payment.providerOrderId, amount: '1.00' });
    await site.sync(payment);
    expect([await members(lapsed.token), await members(refunded.token)]).toEqual([403, 200]);
    site.simulator.refund({ orderId: payment.providerOrderId });
    await site.sync(payment);
    expect(await members(refunded.token)).toBe(403);
  });

  test('sandbox money grants no live access', async () => {
    const { token } = await shop.member();
    await shop.buy('basic', token);
    await site.admin.put('/settings', { environment: 'live', paypal: { live: LIVE } });
    const status = await members(token);
    await site.admin.put('/settings', { environment: 'sandbox' });
    expect([status, await members(token)]).toEqual([403, 200]);
  });
});

describe('receipts', () => {
  const customer = { name: '<b>Zoë</b> {id} $&', email: ' Zoe@Example.com ' };

  test('none is sent until they are turned on', () => {
    expect(mailIn(site.folder)).toEqual([]);
  });

  test('one is sent in the wording that was saved, and what the buyer typed stays text', async () => {
    const wording = {
      receiptSubject: '{brand}: {amount}',
      receiptMessage: 'Dear {name},\nthanks.',
    };
    await site.admin.put('/settings', { sendReceipts: true, brandName: 'A & B', ...wording });
    const payment = await shop.buy('book', undefined, { customer });
    await site.sync(payment);
    await site.idle();

    const [mail, ...more] = mailIn(site.folder);
    expect([mail.to, mail.subject, more]).toEqual(['Zoe@Example.com', 'A & B: 10.00 USD', []]);
    expect(mail.text).toContain('Dear <b>Zoë</b> {id} $&,\nthanks.\n\n1 × Book: 10.00 USD\nTotal');
    expect([mail.html.includes('<b>'), mail.html.includes('&#60;b&#62;Zoë')]).toEqual([
      false,
      true,
    ]);
  });

  test("Resend goes to the payer's address when the buyer gave none, and is on the timeline", async () => {
    await site.admin.put('/settings', { sendReceipts: false });
    const payment = await shop.buy('book');
    await site.admin.post(`/payments/${payment.id}/receipt`);
    expect(mailIn(site.folder).slice(1)).toMatchObject([{ to: 'buyer@example.com' }]);
    expect((await site.read(payment)).timeline.at(-1)).toMatchObject({
      action: 'receipt_sent',
      source: 'admin',
    });
    expect((await site.admin.post(`/payments/${(await site.start()).id}/receipt`)).status).toBe(
      409,
    );
  });

  test('an unknown placeholder is refused on saving', async () => {
    const { error } = await site.admin.put('/settings', { receiptSubject: 'For {nmae}' });
    expect(error.message).toContain('{name}, {amount}');
  });
});
