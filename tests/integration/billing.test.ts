// One suite for the subscriptions of every provider.
import { request } from '../support/http';
import { accountLinkIn, ALL_MAILS, breakMail } from '../support/mail';
import { DAY, MINUTE, useMembersSite } from '../support/members';
import { namesAbout } from '../support/recorder';
import { eventually, times } from '../support/wait';

const { site, shop, clock, product, own, ...users } = useMembersSite(ALL_MAILS);
const { approve, read, me, daysOf, mailsTo, withoutWebhooks } = users;
const asAdmin = ({ id }: any, action: string) => site.admin.post(`/subscriptions/${id}/${action}`);
const amountsOf = async (subscription: any) =>
  (await read(subscription)).payments.map(({ amount }: any) => amount);
const subjectsFor = async (subscription: any) =>
  (await mailsTo(subscription)).map(({ subject }) => subject);
const there = async (subscription: any) => ({
  id: (await read(subscription)).providerSubscriptionId,
});

// Each would go on being billed through all the later tests' years.
afterEach(async () => {
  const { data } = await site.admin.get('/subscriptions?pageSize=100');
  for (const each of data)
    if (['active', 'past_due', 'suspended'].includes(each.state)) await asAdmin(each, 'cancel');
});

describe.each(['paypal', 'stripe'])('at %s', (provider) => {
  const other = provider === 'paypal' ? 'stripe' : 'paypal';
  const start = (price: string, token: string, more = {}) =>
    users.start(price, token, { provider, ...more });
  const subscribe = (price: string, user?: any) => users.subscribe(price, user, { provider });

  test('a subscriber has the tier and one payment, however often they click and come back', async () => {
    const [{ monthly, slug }, { token }] = [
      await product({ needsShipping: true }),
      await shop.member(),
    ];
    const answers = await times(4, () => start(monthly, token));
    expect(new Set(answers.map(({ data }) => data.approvalUrl)).size).toBe(1);
    const [{ data }] = answers;
    expect([data.provider, data.state, (await me(token)).tier]).toEqual([
      provider,
      'awaiting_approval',
      'free',
    ]);
    const back = approve(data);
    await times(3, () => request(back));

    const { payments, paidThrough } = await read(data);
    expect(await me(token)).toMatchObject({ tier: slug, access: [{ until: paidThrough }] });
    expect(await namesAbout(site, data)).toEqual(['payment.completed', 'subscription.activated']);
    expect([payments.length, await site.read(payments[0])]).toMatchObject([
      1,
      { amount: '20.00', fee: '0.90', shippingAddress: { country: 'US' } },
    ]);
    for (const each of [provider, other])
      expect((await start(monthly, token, { provider: each })).status).toBe(409);
  });

  test('a link that is left for one at the other provider never bills', async () => {
    const [{ monthly }, user] = [await product(), await shop.member()];
    const { data: old } = await start(monthly, user.token);
    await request(approve(old, { approve: false }));
    const paid = await users.subscribe(monthly, user, { provider: other });
    try {
      await request(approve(old));
    } catch (error) {
      expect(String(error)).toContain('can no longer be paid');
    }
    expect([await amountsOf(old), await amountsOf(paid), (await read(old)).state]).toEqual([
      [],
      ['20.00'],
      'cancelled',
    ]);
  });

  test('one who turns back can still pay that link, and one who closes the tab is found', async () => {
    withoutWebhooks();
    const { data } = await start((await product()).monthly, (await shop.member()).token);
    await request(approve(data, { approve: false }));
    expect((await read(data)).state).toBe('cancelled');
    approve(data);
    await clock.wait(31 * MINUTE);
    expect(await read(data)).toMatchObject({ state: 'active', payments: [{}] });
  });

  test('a trial ends with a mail and then a charge, renews with no webhook, and is given once', async () => {
    withoutWebhooks();
    const { trial } = await product();
    const subscription = await subscribe(trial);
    expect([await daysOf(subscription), await amountsOf(subscription)]).toEqual([[14], []]);
    await clock.wait(12 * DAY);
    await clock.wait(DAY);
    expect(await subjectsFor(subscription)).toEqual(['Your trial ends soon']);
    await clock.wait(34 * DAY);
    expect(await amountsOf(subscription)).toEqual(['20.00', '20.00']);

    await own(subscription, 'cancel');
    await clock.wait(32 * DAY);
    const again = await subscribe(trial, { token: subscription.token, id: subscription.userId });
    expect([await amountsOf(subscription), await amountsOf(again)]).toEqual([
      ['20.00', '20.00'],
      ['20.00'],
    ]);
  });

  test('a failed renewal is mailed, has its grace, and recovers for the period that was due', async () => {
    const subscription = await subscribe((await product()).monthly);
    const { paidThrough } = await read(subscription);
    site.simulator.failCharges(await there(subscription));
    await clock.wait(Date.parse(paidThrough) - clock.now() + DAY);
    expect([(await read(subscription)).state, await daysOf(subscription)]).toEqual([
      'past_due',
      [6],
    ]);
    const [mail, ...more] = await mailsTo(subscription);
    expect([mail.subject, more]).toEqual(['Your payment has not gone through', []]);
    expect((await request(accountLinkIn(mail).url)).text).toContain('Change how you pay');

    site.simulator.failCharges({ ...(await there(subscription)), fail: false });
    await clock.wait(5 * DAY);
    const latest = await read(subscription);
    const days = (Date.parse(latest.paidThrough) - Date.parse(paidThrough)) / DAY;
    expect([latest.state, latest.payUrl, days >= 28 && days <= 31]).toEqual(['active', null, true]);
    expect(await namesAbout(site, subscription)).toEqual([
      'payment.completed',
      'payment.completed',
      'subscription.activated',
      'subscription.payment_failed',
      'subscription.renewed',
    ]);
  });

  test('nobody is charged after cancelling a renewal that fails', async () => {
    const subscription = await subscribe((await product()).monthly);
    site.simulator.failCharges(await there(subscription));
    await clock.wait(32 * DAY);
    await own(subscription, 'cancel');
    site.simulator.failCharges({ ...(await there(subscription)), fail: false });
    await clock.wait(40 * DAY);
    expect(await asAdmin(subscription, 'sync')).toMatchObject({
      data: { state: 'cancelled', payments: [{}] },
    });
  });

  test('a cancellation keeps the paid time, is confirmed, and can be undone while that runs', async () => {
    const subscription = await subscribe((await product()).monthly);
    const { paidThrough } = await read(subscription);
    expect((await own(subscription, 'cancel')).data).toMatchObject({
      ...{ state: 'cancelled', accessUntil: paidThrough, nextBillingAt: null, canReactivate: true },
    });
    expect(await subjectsFor(subscription)).toEqual(['Your subscription is cancelled']);
    const stranger = { ...subscription, token: (await shop.member()).token };
    for (const action of ['reactivate', 'portal'])
      expect((await own(stranger, action)).status).toBe(404);

    const [{ data }, repeat] = [
      await own(subscription, 'reactivate'),
      await own(subscription, 'reactivate'),
    ];
    expect(repeat.data.id).toBe(data.id);
    if (data.approvalUrl) await request(approve(data));
    expect(await read(data)).toMatchObject({ state: 'active', nextBillingAt: paidThrough });
    await clock.wait(32 * DAY);
    const paid = (await shop.api(subscription.token).get('/me/payments')).data;
    expect(paid.map(({ amount }: any) => amount)).toEqual(['20.00', '20.00']);

    await own({ ...subscription, id: data.id }, 'cancel');
    await clock.wait(32 * DAY);
    const late = await own({ ...subscription, id: data.id }, 'reactivate');
    expect([late.status, late.error.message]).toEqual([
      409,
      expect.stringContaining('no paid time'),
    ]);
  });

  test('a trial whose cancellation is undone is one subscription again, and still ends with a mail', async () => {
    const subscription = await subscribe((await product()).trial);
    await own(subscription, 'cancel');
    const [mail] = await mailsTo(subscription);
    const { data } = await own(subscription, 'reactivate');
    if (data.approvalUrl) await request(approve(data));
    const { text } = await request(`${accountLinkIn(mail).url}?changed=${subscription.id}`);
    expect([text.match(/<h3>/g)!.length, /cancelled/i.test(text)]).toEqual([1, false]);
    expect(
      (await me(subscription.token)).subscriptions.filter((each: any) => each.canReactivate),
    ).toEqual([]);
    await clock.wait(12 * DAY);
    expect((await subjectsFor(subscription)).at(-1)).toBe('Your trial ends soon');
  });

  test('a product that is renamed, or made again, has its new names and one running subscription', async () => {
    const { documentId, slug, monthly } = await product();
    const first = await subscribe(monthly);
    await own(first, 'cancel');
    await shop.save('product', 'delete', { documentId });
    const again = await shop.sell({ slug, tier: 'new-tier' }, { interval: 'month' });
    const second = await users.subscribe(
      again.key,
      { id: first.userId, token: first.token },
      { provider },
    );
    await shop.save('product', 'update', {
      documentId: again.documentId,
      data: { tier: `${slug}-2` },
    });
    const now = { product: slug, tier: `${slug}-2` };
    expect(await me(first.token)).toMatchObject({
      access: [now],
      subscriptions: Array(2).fill({ ...now, canReactivate: false }),
    });
    expect((await own(first, 'cancel')).data).toMatchObject({ ...now, canReactivate: false });
    for (const action of ['cancel', 'reactivate'])
      expect((await own(second, action)).data).toMatchObject(now);
  });

  test('a year that goes on as months is announced with the new rate', async () => {
    const { yearly, monthly } = await product();
    const subscription = await subscribe(yearly);
    const { data } = await own(subscription, 'change', { price: monthly });
    if (data.approvalUrl) await request(approve(data));
    await clock.wait(340 * DAY);
    expect(await mailsTo(subscription)).toMatchObject([
      { text: expect.stringContaining('20.00 USD each month') },
    ]);
    await own(subscription, 'cancel');
  });

  test('mails that were held up are not sent once they are untrue', async () => {
    const { trial, monthly } = await product();
    const [undone, failing] = [await subscribe(monthly), await subscribe(monthly)];
    const mend = await breakMail(site);
    const trying = await subscribe(trial);
    await own(undone, 'cancel');
    const { data } = await own(undone, 'reactivate');
    if (data.approvalUrl) await request(approve(data));
    site.simulator.failCharges(await there(failing));
    for (const days of [12, 20]) await clock.wait(days * DAY);
    await asAdmin(failing, 'suspend');
    await mend();
    await clock.wait(DAY);
    for (const each of [undone, failing, trying]) expect(await subjectsFor(each)).toEqual([]);
  });

  test('a cancellation at the provider shows with no webhook, and a new one waits for the paid time', async () => {
    withoutWebhooks();
    const { monthly } = await product();
    const first = await subscribe(monthly);
    site.simulator.cancelSubscription(await there(first));
    await clock.wait(DAY);
    const { state, paidThrough } = await read(first);
    const second = await users.subscribe(
      monthly,
      { token: first.token, id: first.userId },
      { provider: other },
    );
    expect([state, await read(second)]).toMatchObject([
      'cancelled',
      { payments: [], nextBillingAt: paidThrough },
    ]);
    await clock.wait(32 * DAY);
    expect([await amountsOf(first), await amountsOf(second)]).toEqual([['20.00'], ['20.00']]);
  });

  test('a suspended one is not charged until it is resumed', async () => {
    const subscription = await subscribe((await product()).monthly);
    expect((await asAdmin(subscription, 'suspend')).data.state).toBe('suspended');
    await clock.wait(40 * DAY);
    expect([await amountsOf(subscription), await daysOf(subscription)]).toEqual([['20.00'], []]);
    await asAdmin(subscription, 'resume');
    await clock.wait(25 * DAY);
    expect([await amountsOf(subscription), (await read(subscription)).state]).toEqual([
      ['20.00', '20.00'],
      'active',
    ]);
  });

  test.each(['refunded here', 'refunded there, with no webhook', 'disputed and lost'])(
    'a charge that is %s takes its time along',
    async (how) => {
      const subscription = await subscribe((await product()).monthly);
      const { id, providerCaptureId: orderId } = await site.read(
        (await read(subscription)).payments[0],
      );
      if (how === 'refunded here') await site.admin.post(`/payments/${id}/refunds`);
      else if (how.startsWith('disputed'))
        site.simulator.resolveDispute({
          id: site.simulator.openDispute({ orderId }),
          winner: 'buyer',
        });
      else {
        withoutWebhooks();
        site.simulator.refund({ orderId });
        await clock.wait(2 * DAY);
      }
      await site.reaches({ id }, how.startsWith('disputed') ? 'reversed' : 'refunded');
      expect(await daysOf(subscription)).toEqual([]);
    },
  );

  test('a lower tier begins with the next period, and costs nothing now', async () => {
    const [low, high] = [await product({ rank: 1 }), await product({ rank: 2 })];
    const subscription = await subscribe(high.monthly);
    const { paidThrough } = await read(subscription);
    expect((await own(subscription, 'preview', { price: low.yearly })).data).toMatchObject({
      ...{ dueNow: '0.00', amount: '120.00', startsAt: paidThrough },
    });
    const { data } = await own(subscription, 'change', { price: low.yearly });
    if (data.approvalUrl) await request(approve(data));
    expect([(await me(subscription.token)).tier, await amountsOf(subscription)]).toEqual([
      high.slug,
      ['20.00'],
    ]);
    expect((await start(low.monthly, subscription.token)).status).toBe(409);

    await clock.wait(32 * DAY);
    expect([(await me(subscription.token)).tier, await amountsOf(subscription)]).toEqual([
      low.slug,
      ['120.00', '20.00'],
    ]);
    await clock.wait(340 * DAY);
    expect(await subjectsFor(subscription)).toEqual(['Your subscription renews soon']);
    site.simulator.cancelSubscription(await there(subscription));
    await users.reaches(subscription, 'cancelled');
  });

  test('the portal is a page of the provider, and deleting the user ends the billing', async () => {
    const subscription = await subscribe((await product()).monthly);
    const { url } = (await own(subscription, 'portal')).data;
    expect([url.startsWith(site.simulator.url), (await request(url)).status]).toEqual([true, 200]);
    expect(
      (await own(subscription, 'portal', { returnUrl: 'https://elsewhere.test/' })).status,
    ).toBe(400);

    await site.app.run(
      (strapi, documentId) =>
        strapi.documents('plugin::users-permissions.user').delete({ documentId }),
      subscription.userId,
    );
    await eventually(async () => expect((await read(subscription)).state).toBe('cancelled'));
    await clock.wait(32 * DAY);
    expect((await asAdmin(subscription, 'sync')).data.payments).toHaveLength(1);
  });
});

test('replaying the webhook of a charge that is known asks PayPal again', async () => {
  const [payment] = (await read(await users.subscribe((await product()).monthly))).payments;
  const { id } = await eventually(async () => {
    const { data } = await site.admin.get(`/webhooks?search=${payment.id}&state=handled`);
    const sales = data.filter(({ type }: any) => type === 'PAYMENT.SALE.COMPLETED');
    expect(sales).toHaveLength(1);
    return sales[0];
  });
  expect((await site.admin.post(`/webhooks/${id}/replay`)).data.outcome).toBe('settled');
});
