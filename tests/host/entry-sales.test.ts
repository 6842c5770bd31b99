import { request } from '../support/http';
import { inhabitants } from '../support/lived-in';
import { accountLinkIn, mailIn } from '../support/mail';
import { POST, PUBLISHER, publisherOf } from '../support/publisher';
import { useSite } from '../support/use-site';
import { eventually, times } from '../support/wait';

const site = useSite(PUBLISHER);
const { shop, publish, checkout, buy, read, refund, documents, entryOf, reader, open } =
  publisherOf(site);
const bodyFor = async (post: object, token?: string, query?: string) =>
  (await read(post, token, query)).body;
const update = ({ documentId }: any, data: object, more = {}) =>
  documents(POST, 'update', { documentId, data, ...more });
const linkOf = ({ type, documentId }: any) =>
  `${site.app.url}/api/pay-now/pay/${type}/${documentId}`;
const submit = (url: string, form: Record<string, string>) =>
  request(url, { method: 'POST', body: new URLSearchParams(form) });
const alerts = async () =>
  (await site.admin.get('/deliveries?pageSize=100')).data.filter(
    ({ event }: any) => event === 'alert',
  );
beforeAll(open);

test('an entry with a price is something on sale, among the first steps', async () => {
  const done = async () =>
    (await site.admin.get('/overview')).data.firstSteps.flatMap(({ name, isDone }: any) =>
      isDone ? name : [],
    );
  await publish({ sale: {} });
  expect(await done()).toEqual(['credentials', 'storefront']);
  await publish({});
  expect(await done()).toEqual(['credentials', 'offer', 'storefront']);
});

describe('saving the field', () => {
  test.each([
    [
      { amount: '1.234,50', currency: ' eur ' },
      { amount: '1234.50', currency: 'EUR' },
    ],
    [
      { amount: 5, tier: ' gold ', unlocked: true },
      { amount: '5.00', currency: 'USD', tier: 'gold' },
    ],
    [
      '{"amount":"¥500","currency":"JPY","needsShipping":true}',
      { amount: '500', currency: 'JPY', needsShipping: true },
    ],
    [{ tier: 'gold', currency: 'EUR' }, { tier: 'gold' }],
    [{ amount: ' ', currency: 'EUR', tier: '' }, null],
    [{}, null],
  ])('%j is stored as %j', async (sale, stored) => {
    expect((await publish({ sale })).sale).toEqual(stored);
  });

  test.each([
    [{ amount: '0' }, 'sale.amount'],
    [{ amount: '-5' }, 'sale.amount'],
    [{ amount: '5.555', currency: 'USD' }, 'sale.amount'],
    [{ amount: 'five' }, 'sale.amount'],
    [{ amount: '5', currency: 'XXQ' }, 'sale.currency'],
    [{ price: '5' }, 'sale: Unknown field "price"'],
    ['5', 'sale: This must be a JSON object'],
    [[], 'sale: This must be a JSON object'],
  ])('%j is refused, and the entry stays as it was', async (sale, message) => {
    const post = await publish({});
    await expect(update(post, { sale })).rejects.toThrow(message);
    expect((await documents(POST, 'findOne', { documentId: post.documentId })).sale.amount).toBe(
      '5.00',
    );
  });

  test.each([{ price: '5' }, { amount: 'five', currency: 'USD' }, { amount: {} }, [5], 5])(
    '%j, stored unchecked, locks the entry and sells nothing',
    async (sale) => {
      const [post, memo] = [await publish({}), await publish({ body: 'B' }, 'api::memo.memo')];
      for (const { type, documentId } of [post, memo])
        await site.app.run(
          (strapi, { uid, ...params }: any) => strapi.db.query(uid).updateMany(params),
          { uid: type, where: { documentId }, data: { sale } },
        );
      const { data } = await reader((await shop.member()).token).get(`/memos/${memo.documentId}`);
      expect([await bodyFor(post), data.body, (await checkout(post)).status]).toEqual([
        null,
        null,
        400,
      ]);
    },
  );
});

describe.each(['paypal', 'stripe'])('buying at %s', (provider) => {
  test('covers every locale and later edits, and ends with a full refund', async () => {
    const [post, { token }, other] = [await publish({}), await shop.member(), await shop.member()];
    await update(
      post,
      { title: 'Ein Text', body: 'Geheim' },
      { locale: 'de', status: 'published' },
    );
    const bodies = async (as = token) => [
      await bodyFor(post, as),
      await bodyFor(post, as, 'locale=de'),
    ];
    expect(await bodies()).toEqual([null, null]);

    const payment = await buy(post, token, { provider });
    expect(payment).toMatchObject({
      ...{ state: 'completed', amount: '5.00', description: 'A post' },
      items: [{ ...entryOf(post), quantity: 1 }],
    });
    await update(post, { body: 'Longer', sale: { amount: '9' } }, { status: 'published' });
    await refund(payment, '1');
    expect([await bodies(), await bodies(other.token)]).toEqual([
      ['Longer', 'Geheim'],
      [null, null],
    ]);
    expect((await checkout(post, token, { provider })).error).toMatchObject({
      status: 409,
      name: 'AlreadyOwnedError',
    });

    await refund(payment);
    expect(await bodies()).toEqual([null, null]);
    expect((await buy(post, token, { provider })).amount).toBe('9.00');
    expect(await bodyFor(post, token)).toBe('Longer');
  });

  test.each(['awaiting_approval', 'cancelled', 'expired'])(
    'an earlier checkout that is %s can no longer be paid once another has begun',
    async (state) => {
      const [post, { token }] = [await publish({}), await shop.member()];
      const { data: first } = await checkout(post, token, { provider });
      await site.edit('payment', first.id, { state });
      const second = await buy(post, token);
      await Promise.resolve()
        .then(() => site.comeBack(first))
        .catch(() => {});
      await shop.api().post(`/payments/${first.id}/confirm`);
      await site.sync(first);
      expect([site.taken(first).length, site.taken(second).length]).toEqual([0, 1]);
    },
  );

  test('of several checkouts at once, one can be paid', async () => {
    const [post, { token }] = [await publish({}), await shop.member()];
    const answers = await times(6, () => checkout(post, token, { provider }));
    expect(answers.filter(({ status }) => ![201, 409].includes(status))).toEqual([]);
    const payments = answers.flatMap(({ data }) => data ?? []);
    await Promise.allSettled(payments.map(async (each) => site.comeBack(each)));
    expect(payments.flatMap(site.taken)).toHaveLength(1);
  });

  test('a double click is one payment, and a payment that is pending is not made again', async () => {
    const [post, { token }] = [await publish({}), await shop.member()];
    const both = await times(2, () =>
      checkout(post, token, { provider }, { 'Idempotency-Key': 'one' }),
    );
    expect(both[1].data.id).toBe(both[0].data.id);
    await site.comeBack(both[0].data, 'pend');
    expect((await checkout(post, token)).error).toMatchObject({
      status: 409,
      message: expect.stringContaining('under way'),
    });
    expect(await bodyFor(post, token)).toBeNull();
  });
});

test('a card payment of which the site has not heard is found before another is begun', async () => {
  const [post, { token }] = [await publish({}), await shop.member()];
  site.choose((await checkout(post, token, { provider: 'stripe' })).data);
  expect((await checkout(post, token)).error.name).toBe('AlreadyOwnedError');
  expect(await bodyFor(post, token)).toBe('The secret');
});

test('the price is that of the published version, and of the default locale', async () => {
  const post = await publish({});
  await update(post, { sale: { amount: '1' } });
  await update(
    post,
    { body: 'Geheim', sale: { amount: '2' } },
    { locale: 'de', status: 'published' },
  );
  expect((await checkout(post)).data.amount).toBe('5.00');
  expect((await read(post, undefined, 'locale=de')).sale).toEqual({
    amount: '5.00',
    currency: 'USD',
    unlocked: false,
  });
  expect((await checkout(post, undefined, { expected: { amount: '1' } })).status).toBe(400);
});

test.each([
  [{ amount: '5', tier: 'free' }, { amount: '4' }, true],
  [{ tier: 'free' }, { amount: '4' }, true],
  [null, { tier: 'free' }, true],
  [{ amount: '5' }, { tier: 'free' }, false],
  [{ tier: 'free' }, { tier: 'gold' }, false],
])(
  'with %j in the default locale and %j in another, a user is let in: %s',
  async (sale, other, isIn) => {
    const [post, { token }] = [await publish({ sale }), await shop.member()];
    await update(post, { body: 'Geheim', sale: other }, { locale: 'de', status: 'published' });
    const answers = [await read(post, token), await read(post, token, 'locale=de')];
    expect(answers.map((each) => each.sale.unlocked)).toEqual([isIn, isIn]);
    const { rulingLocale } = (await site.admin.get(`/entries/${POST}/${post.documentId}`)).data;
    expect(rulingLocale).toBe(sale ? 'en' : 'de');
  },
);

test('a tier in a draft does not let members read what is only sold', async () => {
  const [post, { token }] = [await publish({}), await shop.member()];
  await update(post, { sale: { tier: 'free' } });
  expect(await bodyFor(post, token, 'status=draft')).toBeNull();
});

test.each([
  ['5', 'GBP'],
  ['9000', 'JPY'],
])('a link that showed 4.99 or 5.00 USD does not charge %s %s', async (amount, currency) => {
  const post = await publish({});
  expect((await request(linkOf(post))).text).toContain('name="currency" value="USD"');
  await update(post, { sale: { amount, currency } }, { status: 'published' });
  for (const seen of [{ unit: '4.99' }, { unit: '5.00', currency: 'USD' }]) {
    const { status, text } = await submit(linkOf(post), { email: 'a@example.com', ...seen } as any);
    expect([status, text.includes('The total is now')]).toEqual([400, true]);
  }
});

test("a cart that is refused leaves the buyer's open checkout alone", async () => {
  const [wanted, owned, { token }] = [await publish({}), await publish({}), await shop.member()];
  await buy(owned, token);
  const { data } = await checkout(wanted, token);
  const both = await shop.api(token).post('/checkout', { items: [wanted, owned].map(entryOf) });
  await site.comeBack(data);
  expect([both.status, await bodyFor(wanted, token)]).toEqual([409, 'The secret']);
});

test('what cannot be bought is refused in the same words, also to a honeypot and at its link', async () => {
  const memo = await publish({ title: 'Internal', sale: { amount: '3' } }, 'api::memo.memo');
  const entries = [
    memo,
    await publish({}, POST, { status: 'draft' }),
    await publish({ sale: null }),
    await publish({ sale: { tier: 'gold' } }),
    { type: POST, documentId: 'nothing' },
    { type: 'admin::user', documentId: 'a' },
    { type: 'constructor', documentId: 'a' },
  ];
  for (const entry of entries) {
    expect((await checkout(entry)).error.message).toBe(
      `items.0.entry: No entry "${entry.documentId}" of ${entry.type} is on sale.`,
    );
    expect((await request(linkOf(entry))).status).toBe(404);
  }
  expect((await checkout(memo, undefined, { _hp: 'x' })).text).not.toContain('Internal');
  expect((await checkout(memo, (await shop.member()).token)).data.description).toBe('Internal');
  expect((await shop.create({ items: [entryOf(memo)] })).amount).toBe('3.00');
});

test('a locked entry is in a cart once; a plain good ships, in any number, again and again', async () => {
  const [post, { token }, { key }] = [await publish({}), await shop.member(), await shop.sell()];
  const mug = await publish(
    { name: 'Mug', sale: { amount: '8', needsShipping: true } },
    'api::mug.mug',
  );
  const order = (...items: object[]) => shop.api(token).post('/checkout', { items });
  for (const items of [[{ ...entryOf(post), quantity: 2 }], [entryOf(post), entryOf(post)]])
    expect((await order(...items)).error.message).toContain('only once');
  expect((await order({ ...entryOf(post), price: key })).error.message).toContain('not both');

  const { data } = await order(entryOf(post), { ...entryOf(mug), quantity: 3 }, { price: key });
  await site.comeBack(data);
  expect(await site.read(data)).toMatchObject({
    amount: '39.00',
    shippingAddress: { country: expect.any(String) },
  });
  expect((await buy(mug, token)).state).toBe('completed');
  expect((await site.admin.get(`/entries/${mug.type}/${mug.documentId}`)).data.sales.sold).toBe(4);
});

test('a single type is sold, under a name that is not locked', async () => {
  const { token } = await shop.member();
  const data = { name: 'Merger', summary: 'The year', findings: 'Up', sale: { amount: '50' } };
  const report = await publish(data, 'api::report.report');
  expect((await reader(token).get('/report')).data).toMatchObject({
    name: null,
    findings: null,
    summary: 'The year',
  });
  expect((await buy(report, token)).description).toBe('The year');
  expect((await reader(token).get('/report')).data.findings).toBe('Up');
});

test("access that the site's own code gives or ends during a read counts in that read's answer", async () => {
  await shop.sell({ slug: 'tasting', tier: 'tasting' }, { months: 1 });
  const [post, { token }] = [await publish({ sale: { tier: 'tasting' } }), await shop.member()];
  await site.app.run((strapi) => {
    const service = strapi.service('api::post.post');
    const { findOne } = service;
    service.findOne = async function (...args: unknown[]) {
      const [ctx, found] = [strapi.requestContext.get(), await findOne.apply(this, args)];
      const [act, user] = [ctx.get('x-act'), ctx.state.user?.documentId];
      const input = {
        user,
        product: 'tasting',
        reason: 'A taste',
        ...(act === 'give' && { days: 7 }),
      };
      if (act) await strapi.plugin('pay-now').service('access')[act](input);
      return found;
    };
  });
  const bodies = [];
  for (const act of ['give', 'end'])
    bodies.push((await reader(token).get(`/posts/${post.documentId}`, { 'x-act': act })).data.body);
  expect(bodies).toEqual(['The secret', null]);
});

test('nobody has no access', async () => {
  expect(
    await site.app.run((strapi) => strapi.plugin('pay-now').service('access').allows(null, {})),
  ).toBe(false);
});

test('a user who owns more entries than are read ahead has the last of them too', async () => {
  const { token } = await shop.member();
  const memos = [];
  for (let n = 0; n < 102; n++)
    memos.push(
      await publish({ title: 'Of many', body: 'Paid', sale: { amount: '1' } }, 'api::memo.memo'),
    );
  for (let at = 0; at < 102; at += 34)
    await shop.buy('', token, { items: memos.slice(at, at + 34).map(entryOf) });
  const bodies = [];
  for (const page of [1, 2]) {
    const query = `filters[title]=Of many&pagination[pageSize]=60&pagination[page]=${page}`;
    bodies.push(...(await reader(token).get(`/memos?${query}`)).data.map(({ body }: any) => body));
  }
  expect(bodies).toEqual(Array(102).fill('Paid'));
});

test('a tier includes an entry for its holders and those above, while their access lasts', async () => {
  const [silver, gold] = [1, 2].map((rank) => ({ tier: ['', 'silver', 'gold'][rank], rank }));
  const prices = [await shop.sell(silver, { months: 1 }), await shop.sell(gold, { months: 1 })];
  const posts = await Promise.all(
    ['free', 'silver', 'gold'].map((tier) => publish({ sale: { tier } })),
  );
  const opened = (token?: string) =>
    Promise.all(posts.map(async (post) => (await read(post, token)).sale.unlocked));
  const [low, high] = [await shop.member(), await shop.member()];
  await shop.buy(prices[0].key, low.token);
  const payment = await shop.buy(prices[1].key, high.token);
  expect([await opened(), await opened(low.token), await opened(high.token)]).toEqual([
    [false, false, false],
    [true, true, false],
    [true, true, true],
  ]);
  await refund(payment);
  expect(await opened(high.token)).toEqual([true, false, false]);
});

describe('a guest', () => {
  async function buyAtLink(post: object, email: string) {
    const { location } = await submit(linkOf(post), { email, unit: '5.00' });
    const [payment] = (await site.admin.get(`/payments?search=${email}`)).data;
    expect(location).toBe(payment.approvalUrl);
    await site.comeBack(payment);
    return accountLinkIn(
      await eventually(
        async () => accountLinkIn(mailIn(site.folder, email)[0]) && mailIn(site.folder, email)[0],
      ),
    );
  }

  test('gives an address at the link, and claims the entry through the mail', async () => {
    const [post, { token }] = [await publish({ title: '<b>Bold</b>' }), await shop.member()];
    const { text } = await request(linkOf(post));
    expect([text.includes('&#60;b&#62;Bold'), text.includes('Quantity')]).toEqual([true, false]);
    expect((await submit(linkOf(post), {})).text).toContain('Enter your address');
    const link = await buyAtLink(post, 'guest@example.com');
    expect([
      (await request(link.url)).text.includes('Waiting for you'),
      await bodyFor(post, token),
    ]).toEqual([true, null]);

    const { data: open } = await checkout(post, token);
    await shop.api(token).post('/me/claim', { token: link.token });
    await site.idle();
    await site.comeBack(open);
    expect([await bodyFor(post, token), site.taken(open), await alerts()]).toEqual([
      'The secret',
      [],
      [],
    ]);
  });

  test('who claims what they own as a user is brought to an admin', async () => {
    const [post, { token }] = [await publish({}), await shop.member()];
    await buy(post, token);
    await shop
      .api(token)
      .post('/me/claim', { token: (await buyAtLink(post, 'twice@example.com')).token });
    await site.idle();
    expect(await alerts()).toHaveLength(1);
  });
});

describe.each(['unpublish', 'delete'])(
  'an entry that the editor chooses to %s during its checkout',
  (act) => {
    async function paidAt(provider: string) {
      const [post, before] = [await publish({}), (await alerts()).length];
      const { data } = await checkout(post, undefined, { provider });
      await documents(POST, act, { documentId: post.documentId });
      await site.comeBack(data);
      await site.sync(data);
      await site.idle();
      return { taken: site.taken(data).length, alerts: (await alerts()).length - before };
    }

    test('is not charged for at PayPal', async () => {
      expect(await paidAt('paypal')).toEqual({ taken: 0, alerts: 0 });
    });

    test('is brought to an admin once a card has paid for it', async () => {
      expect(await paidAt('stripe')).toEqual({ taken: 1, alerts: 1 });
    });
  },
);

test('the panel has the link for whoever edits the type, and the sales for whoever reads payments', async () => {
  const [post, { editor }] = [await publish({}), await inhabitants(site)];
  const payment = await buy(post);
  const path = `/entries/${POST}/${post.documentId}`;
  const offer = { url: linkOf(post), amount: '5.00', currency: 'USD' };
  expect((await site.admin.get(path)).data).toMatchObject({
    offer,
    closed: null,
    sales: { sold: 1, latest: [{ id: payment.id }] },
  });
  expect((await editor.get(`/pay-now${path}`)).data).toMatchObject({ offer, sales: null });
  expect((await (await site.login(['payments.read'])).get(path)).status).toBe(403);
  expect((await site.admin.get('/entries/api::memo.memo/a')).data).toMatchObject({
    offer: null,
    closed: 'type',
  });
});

test('what was bought in the sandbox opens nothing in the live environment', async () => {
  const [post, { token }] = [await publish({}), await shop.member()];
  await buy(post, token);
  await site.admin.put('/settings', { environment: 'live' });
  expect(await bodyFor(post, token)).toBeNull();
});
