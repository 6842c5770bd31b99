import { randomUUID } from 'node:crypto';

import { request } from '../support/http';
import { accountLinkIn, breakMail, mailIn } from '../support/mail';
import { namesAbout, recordEvents } from '../support/recorder';
import { OPEN_SHOP, shopOf } from '../support/shop';
import { subscribersOf } from '../support/subscribers';
import { useSite } from '../support/use-site';
import { eventually, times } from '../support/wait';

const site = useSite({
  stripe: true,
  webhooks: true,
  setup: recordEvents,
  env: { ...OPEN_SHOP, FRONTEND_URL: 'https://shop.example/' },
});
const shop = shopOf(site);
const { subscribe, read, me, reaches } = subscribersOf(site);
const newAddress = () => `${randomUUID()}@example.com`;
const asGuest = (key: string, email: string) => shop.buy(key, undefined, { customer: { email } });
const askFor = (email: string) => shop.api().post('/account/link', { email });
const claim = (token: string, user: { token: string }) =>
  shop.api(user.token).post('/me/claim', { token });
const route = (path: string) => `${site.app.url}/api/pay-now${path}`;
const submit = (url: string, form = {}) =>
  request(url, { method: 'POST', body: new URLSearchParams(form) });
const rows = (table: string) =>
  site.app.run((strapi, name) => strapi.db.getConnection(`pay_now_${name}`), table);

async function linkFor(email: string) {
  const mails = () => mailIn(site.folder, email.trim().toLowerCase());
  const before = mails().length;
  await askFor(email);
  return eventually(() => accountLinkIn(mails()[before]));
}

beforeAll(async () => {
  await shop.open();
  await shop.sell({ name: 'Mug <b>' }, { key: 'mug' });
  await shop.sell({ name: 'Pass', tier: 'basic' }, { key: 'pass', months: 3 });
  await shop.sell({ name: 'Club', tier: 'club' }, { key: 'club', interval: 'month' });
  await shop.sell({ name: 'Trial' }, { key: 'trial', interval: 'year', trialDays: 14 });
});

test("GET /me/payments has the user's own that were paid, newest first, and none of the merchant's figures", async () => {
  const [user, other] = await times(2, () => shop.member());
  const [first, second] = [await shop.buy('mug', user.token), await shop.buy('pass', user.token)];
  await shop.checkout('mug', {}, user.token);
  await shop.buy('mug', other.token);
  await site.admin.post(`/payments/${first.id}/refunds`);
  const pages = [1, 2].map((page) =>
    shop.api(user.token).get(`/me/payments?pageSize=1&page=${page}`),
  );
  expect(await Promise.all(pages)).toMatchObject([
    { data: [{ id: second.id, items: [{ sku: 'pass' }] }], meta: { pagination: { total: 2 } } },
    { data: [{ id: first.id, state: 'refunded' }] },
  ]);
  expect((await pages[0]).text).not.toMatch(/"(fee|net|payer|metadata)"/);
  expect((await shop.api().get('/me/payments')).status).toBe(401);
});

describe('the link', () => {
  test('is answered alike for a buyer and a stranger, and mailed only to the buyer, three times an hour', async () => {
    const [buyer, stranger] = [newAddress(), newAddress()];
    await asGuest('mug', buyer.toUpperCase());
    const answers = await Promise.all([stranger, ...Array(12).fill(` ${buyer} `)].map(askFor));
    expect(new Set(answers.map(({ status, text }) => `${status} ${text}`))).toEqual(
      new Set(['202 {"data":{"accepted":true}}']),
    );
    await eventually(() => expect(mailIn(site.folder, buyer).length).toBeGreaterThanOrEqual(3));
    const last = newAddress();
    await asGuest('mug', last);
    await linkFor(last);
    const hours = new Set(
      (await rows('account_links'))
        .filter(({ address }: any) => address === buyer)
        .map(({ expires_at }: any) => Math.floor(expires_at / 3_600_000)),
    );
    expect(mailIn(site.folder, buyer).length).toBeLessThanOrEqual(3 * hours.size);
    expect([mailIn(site.folder, stranger), (await askFor('nonsense')).status]).toEqual([[], 400]);
  });

  test('is stored only as a hash, stays out of the log, changes nothing when it is opened, and expires', async () => {
    const email = newAddress();
    const payment = await asGuest('pass', email);
    const { url, token } = await linkFor(email);
    await site.idle();
    const stored = () =>
      Promise.all(['account_links', 'payments', 'grants', 'timeline_entries'].map(rows));
    const before = await stored();
    const [page, receipt] = [await request(url), await request(`${url}/receipts/${payment.id}`)];
    expect([page.status, receipt.status, await stored()]).toEqual([200, 200, before]);
    expect([
      page.headers.get('referrer-policy'),
      page.headers.get('cache-control'),
      page.text.includes('<script'),
    ]).toEqual(['no-referrer', 'no-store', false]);
    await eventually(() => expect(site.app.log).toContain('/account/_/receipts'));
    expect(JSON.stringify(before) + site.app.log).not.toContain(token);

    await site.app.run((strapi) =>
      strapi.db.getConnection('pay_now_account_links').update({ expires_at: Date.now() }),
    );
    const late = await request(url);
    expect([
      late.status,
      late.text.includes('no longer works'),
      (await claim(token, await shop.member())).status,
    ]).toEqual([404, true, 400]);
  });

  test('uses up no turn when its mail cannot be sent', async () => {
    const email = newAddress();
    await asGuest('mug', email);
    const mend = await breakMail(site);
    for (let asked = 1; asked <= 3; asked++) {
      await askFor(email);
      await eventually(() =>
        expect(site.app.log.match(/Mailing an account link/g)).toHaveLength(asked),
      );
    }
    await mend();
    expect((await request((await linkFor(email)).url)).status).toBe(200);
  });

  test('knows a user in any case, and takes no address for one that only looks like it', async () => {
    const [subscription, name] = [await subscribe('club'), randomUUID()];
    await site.app.run(
      (strapi, [documentId, email]) =>
        strapi.documents('plugin::users-permissions.user').update({ documentId, data: { email } }),
      [subscription.userId, `Muller.${name}@Example.com`],
    );
    await asGuest('mug', `muller.${name}@example.com`);
    for (const alike of [`müller.${name}`, `m_ller.${name}`])
      expect((await site.admin.get(`/customer?email=${alike}@example.com`)).data).toMatchObject({
        userId: null,
        payments: { data: [] },
      });
    await askFor(`müller.${name}@example.com`);
    expect((await request((await linkFor(`muller.${name}@example.com`)).url)).text).toContain(
      'Cancel subscription',
    );
    expect(mailIn(site.folder, `müller.${name}@example.com`)).toEqual([]);
  });

  test('can be asked for with a form, which keeps what was typed', async () => {
    const [form, wrong] = [
      await request(route('/account')),
      await submit(route('/account/link'), { email: '"><b>' }),
    ];
    expect([form.text, wrong.status, wrong.text]).toEqual([
      expect.stringContaining('/account/link'),
      400,
      expect.stringContaining('value="&#34;&#62;&#60;b&#62;"'),
    ]);
    expect(await submit(route('/account/link'), { email: newAddress() })).toMatchObject({
      status: 202,
      text: expect.stringContaining('If this address'),
    });
  });
});

describe('the account page', () => {
  test("shows an address's purchases as text, and nobody else's receipts", async () => {
    const email = newAddress();
    const [own, other] = [await asGuest('mug', email), await asGuest('pass', newAddress())];
    const { url } = await linkFor(email);
    const { text } = await request(url);
    expect([
      text.includes('Mug &#60;b&#62;'),
      text.includes(own.id),
      text.includes('Pass'),
    ]).toEqual([true, true, false]);
    expect((await request(`${url}/receipts/${other.id}`)).status).toBe(404);
  });

  test.each(['paypal', 'stripe'])(
    "cancels and undoes its own user's subscription at %s, and no other",
    async (provider) => {
      const [own, other] = await times(2, () => subscribe('club', undefined, { provider }));
      const { url } = await linkFor((await read(own)).userEmail);
      const act = ({ id }: any, action: string) => submit(`${url}/subscriptions/${id}/${action}`);
      expect(
        (await request(`${url}/subscriptions/${own.id}/cancel`)).status,
      ).toBeGreaterThanOrEqual(404);
      expect([(await act(other, 'cancel')).status, (await act(own, 'suspend')).status]).toEqual([
        404, 404,
      ]);
      expect((await act(own, 'portal')).location).toContain(site.simulator.url);

      const done = await request((await act(own, 'cancel')).location);
      expect([done.text, (await read(own)).state, (await read(other)).state]).toEqual([
        expect.stringContaining('Undo the cancellation'),
        'cancelled',
        'active',
      ]);
      const { location } = await act(own, 'reactivate');
      if (provider === 'paypal')
        await request(site.simulator.decideSubscription({ approvalUrl: location }));
      expect((await me(own.token)).subscriptions[0].state).toBe('active');
    },
  );

  test('says so when the provider gives no answer', async () => {
    const own = await subscribe('club', undefined, { provider: 'stripe' });
    const { url } = await linkFor((await read(own)).userEmail);
    site.simulator.addFault({ on: 'billing_portal', status: 503, times: 9 });
    expect(await submit(`${url}/subscriptions/${own.id}/portal`)).toMatchObject({
      status: 502,
      text: expect.stringContaining('role="alert"'),
    });
  });
});

describe('a guest who buys access', () => {
  test('is asked for an address at the link, told what comes next, and mailed a link to claim with', async () => {
    const [link, email] = [route('/pay/pass'), newAddress()];
    expect((await request(link)).text).toContain('we mail you a link');
    expect(await submit(link, { key: randomUUID(), email: ' ' })).toMatchObject({
      status: 400,
      text: expect.stringContaining('Enter your address'),
    });
    const { location } = await submit(link, { key: randomUUID(), email, provider: 'stripe' });
    const back = await request(
      site.simulator.decide({ orderId: location.split('/').at(-1)!, choice: 'approve' })!,
    );
    const id = new URL(back.location).searchParams.get('payment');
    expect((await request(route(`/result/${id}`))).text).toContain('mailing you a link');

    await site.idle();
    const [mail, ...more] = mailIn(site.folder, email);
    const { url, token } = accountLinkIn(mail);
    expect([more, (await request(url)).text]).toEqual([
      [],
      expect.stringContaining(`https://shop.example/#claim=${token}`),
    ]);
    const user = await shop.member();
    for (const pasted of [`<${url}>.`, `https://shop.example/?lang=de#claim=${token}`])
      expect((await claim(pasted, user)).data).toMatchObject({ tier: 'basic' });
    expect((await claim(token, user)).data).toMatchObject({
      claimed: 0,
      tier: 'basic',
    });
  });

  test('has it claimed once, by the token alone, from the day of the claim', async () => {
    const namesake = await shop.member();
    const { userEmail: email } = (await site.admin.get(`/members/${namesake.id}`)).data;
    const payment = await asGuest('pass', email);
    await site.edit('payment', payment.id, { paidAt: new Date(Date.now() - 200 * 86_400_000) });
    expect([
      (await me(namesake.token)).tier,
      (await shop.api(namesake.token).get('/me/payments')).data,
    ]).toEqual(['free', []]);
    expect([
      (await claim('wrong', namesake)).status,
      (await claim('wrong', { token: '' })).status,
    ]).toEqual([400, 401]);

    const [links, people] = [
      [await linkFor(email), await linkFor(email)],
      await times(2, () => shop.member()),
    ];
    const answers = await times(6, (n) => claim(links[n % 2].token, people[n % 2]));
    expect(answers.map(({ data }) => data.claimed).sort()).toEqual([0, 0, 0, 0, 0, 1]);
    const held = (await Promise.all(people.map(({ token }) => me(token)))).flatMap(
      ({ access }) => access,
    );
    expect(
      held.map(({ until }) => Math.round((Date.parse(until) - Date.now()) / (30 * 86_400_000))),
    ).toEqual([3]);
    expect([
      (await claim(links[0].token, namesake)).status,
      await namesAbout(site, payment),
    ]).toEqual([409, ['payment.claimed', 'payment.completed']]);

    await site.admin.post(`/payments/${payment.id}/refunds`);
    for (const { token } of people) expect((await me(token)).tier).toBe('free');
  });

  test('gets it when a payment that was claimed while pending arrives', async () => {
    const [email, user] = [newAddress(), await shop.member()];
    const { data } = await shop.checkout('pass', { customer: { email } });
    await site.comeBack(data, 'pend');
    expect((await claim((await linkFor(email)).token, user)).data).toMatchObject({
      claimed: 1,
      tier: 'free',
    });
    site.simulator.resolvePending({ orderId: data.providerOrderId });
    await site.sync(data);
    expect((await me(user.token)).tier).toBe('basic');
  });

  test("cannot take a user's purchase that names their address, nor the payer one that names another", async () => {
    const [email, owner, thief] = [newAddress(), await shop.member(), await shop.member()];
    await shop.buy('pass', owner.token, { customer: { email } });
    const { data } = await shop.checkout('pass', { customer: { email: newAddress() } });
    await site.comeBack(data, 'approve', { payer: { email } });
    expect((await claim((await linkFor(email)).token, thief)).data).toMatchObject({
      claimed: 0,
      tier: 'free',
    });
  });
});

test('the link of a recurring price says that it needs a login', async () => {
  const [page, sent] = [await request(route('/pay/club')), await submit(route('/pay/club'))];
  expect([page.status, sent.status]).toEqual([200, 401]);
  for (const { text } of [page, sent])
    expect([text.includes('needs a login'), text.includes('<form')]).toEqual([true, false]);
});

describe('in the admin', () => {
  test('a person is found by the beginning of their address, with all that is theirs, and is erased from all', async () => {
    const subscription = await subscribe('club', undefined, { provider: 'stripe' });
    const { userEmail: email } = await read(subscription);
    const [guest, other] = [
      await asGuest('mug', email.toUpperCase()),
      await asGuest('mug', newAddress()),
    ];
    const { data: invoice } = await site.admin.post('/invoices', {
      currency: 'USD',
      recipient: { email },
      items: [{ name: 'Work', unitAmount: '5' }],
    });
    const { url } = await linkFor(email);
    expect(
      (await site.admin.get(`/customers?search=${email.slice(0, 12).toUpperCase()}`)).data,
    ).toEqual([{ id: email, userId: subscription.userId }]);
    expect([
      (await site.admin.get('/customers?search=%25')).data,
      (await site.admin.get('/customers')).data,
    ]).toEqual([[], expect.arrayContaining([expect.objectContaining({ id: email })])]);
    expect((await site.admin.get(`/customer?email=${email}`)).data).toMatchObject({
      payments: {
        data: [{ id: guest.id, can: { refund: {} } }, { subscriptionId: subscription.id }],
      },
      subscriptions: [{ id: subscription.id }],
      access: [{ tier: 'club' }],
    });

    await site.idle();
    const erase = async () => (await site.admin.post('/customer/erase', { email })).data;
    expect([await erase(), await erase()]).toEqual([
      { payments: 2, invoices: 1 },
      { payments: 0, invoices: 0 },
    ]);
    await site.admin.post(`/subscriptions/${subscription.id}/sync`);
    await site.admin.post(`/invoices/${invoice.id}/sync`);
    const all = await Promise.all(
      ['payments', 'invoices', 'deliveries', 'account_links', 'subscriptions'].map(rows),
    );
    expect(JSON.stringify(all).toLowerCase()).not.toContain(email);
    expect([
      (await request(url)).status,
      (await site.read(other)).erasedAt,
      (await me(subscription.token)).tier,
    ]).toEqual([404, null, 'club']);
  });

  test('erasing a person finds their invoices in any case, and leaves those of a like address', async () => {
    const ids = [];
    for (const email of [
      'Özil@example.com',
      'özil@example.com',
      'ozil@example.com',
      'äzil@example.com',
    ]) {
      const { data } = await site.admin.post('/invoices', {
        currency: 'USD',
        recipient: { email },
        items: [{ name: 'Work', unitAmount: '5' }],
      });
      ids.push(data.id);
    }
    await site.admin.post('/customer/erase', { email: 'özil@example.com' });
    const left = [];
    for (const id of ids) left.push((await site.admin.get(`/invoices/${id}`)).data.recipientEmail);
    expect(left).toEqual([null, null, 'ozil@example.com', 'äzil@example.com']);
  });

  test('erasing a payer leaves the purchase to the person whom it was for, who can be erased later', async () => {
    const [email, payer] = [newAddress(), newAddress()];
    const { data } = await shop.checkout('pass', { customer: { email } });
    await site.comeBack(data, 'approve', { payer: { email: payer } });
    await site.admin.post('/customer/erase', { email: payer });
    expect(await site.sync(data)).toMatchObject({ data: { payer: null, customer: { email } } });
    expect((await claim((await linkFor(email)).token, await shop.member())).data.claimed).toBe(1);
    await site.admin.post('/customer/erase', { email });
    expect((await site.read(data)).customer).toBeNull();
  });

  test('erasing finds the webhooks of a trial whose user is gone', async () => {
    const subscription = await subscribe('trial', undefined, { provider: 'stripe' });
    const { userEmail: email } = await read(subscription);
    const stored = async () => JSON.stringify(await rows('webhook_events'));
    await eventually(async () => expect(await stored()).toContain(email));
    await site.app.run(
      (strapi, documentId) =>
        strapi.documents('plugin::users-permissions.user').delete({ documentId }),
      subscription.userId,
    );
    await reaches(subscription, 'cancelled');
    await site.admin.post('/customer/erase', { email });
    expect(await stored()).not.toContain(email);
  });

  test('abandoned checkouts do not push the latest buyers off the list', async () => {
    const before = (await site.admin.get('/customers')).data;
    const rows = await site.app
      .run(async (strapi) => {
        const left = {
          environment: 'sandbox',
          state: 'expired',
          reference: 'left',
          created_at: new Date(),
        };
        for (let n = 0; n < 3; n++)
          await strapi.db.getConnection('pay_now_payments').insert(Array(200).fill(left));
      })
      .then(() => site.admin.get('/customers'));
    await site.app.run((strapi) =>
      strapi.db.getConnection('pay_now_payments').where({ reference: 'left' }).delete(),
    );
    expect(before).not.toEqual([]);
    expect(rows.data).toEqual(before);
  });

  test('the overview counts people: new, lost and on trial', async () => {
    async function counts() {
      const { data } = await site.admin.get('/overview');
      return [data.newSubscribers, data.lostSubscribers, data.triallingSubscribers];
    }
    const before = await counts();
    const cancel = ({ id, token }: any) => shop.api(token).post(`/subscriptions/${id}/cancel`);
    await subscribe('trial', undefined, { provider: 'stripe' });
    await cancel(await subscribe('club'));
    const moved = await subscribe('club');
    await cancel(moved);
    await site.edit('subscription', moved.id, { activatedAt: Date.now() - 90 * 86_400_000 });
    await subscribe('club', { token: moved.token, id: moved.userId }, { provider: 'stripe' });
    expect((await counts()).map((count, index) => count - before[index])).toEqual([2, 1, 1]);
    expect(mailIn(site.folder).filter(({ subject }) => subject.includes('cancelled'))).toEqual([]);
  });
});

test('while the account page is closed, a buyer gets pages that say so, and no form', async () => {
  const setAction = (from: string, to: string) =>
    site.app.run(
      (strapi, names) =>
        strapi.db
          .getConnection('up_permissions')
          .where({ action: names[0] })
          .update({ action: names[1] }),
      [from, to].map((name) => `plugin::pay-now.storefront.${name}`),
    );
  const headers = { Accept: 'text/html,*/*;q=0.8', 'Accept-Language': 'de' };
  const deadLink = async () => (await request(route('/download/abc'), { headers })).text;
  expect(await deadLink()).toContain(`href="${route('/account')}"`);
  await setAction('accountLink', 'closed');
  try {
    const [form, expired] = [
      await request(route('/account'), { headers }),
      await request(route('/account/abc')),
    ];
    expect([form.status, form.text]).toEqual([403, expect.stringContaining('nicht freigegeben')]);
    expect([/contact us/.test(expired.text), /<form/.test(expired.text)]).toEqual([true, false]);
    expect((await askFor(newAddress())).error).toMatchObject({ status: 403 });
    expect(await deadLink()).toContain('wenden Sie sich an uns');
    expect(await deadLink()).not.toMatch(/Konto|\/account/);
  } finally {
    await setAction('closed', 'accountLink');
  }
  expect((await request(route('/account/abc'))).text).toContain('<form');
});
