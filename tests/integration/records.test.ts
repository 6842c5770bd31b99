import { SANDBOX, startSite } from '../support/site';
import { useSite } from '../support/use-site';

const site = useSite();
const paid: any[] = [];
const list = async (query: Record<string, string>) =>
  (await site.admin.get(`/payments?${new URLSearchParams(query)}`)).data.map(({ id }: any) => id);

beforeAll(async () => {
  const payer = { givenName: 'Émilie', surname: "D'Arc", email: 'Emilie+shop@example.org' };
  paid.push(
    await site.pay({ amount: '30000000.00', description: '100% wool' }, 'approve', { payer }),
  );
  paid.push(await site.pay({ currency: 'EUR', description: '1000 pins' }, 'cancel'));
  paid.push(await site.pay({ description: 'a_b' }));
});

test('the list is newest first, and paged', async () => {
  const { data, meta } = await site.admin.get('/payments?pageSize=2');
  expect(data.map(({ id }: any) => id)).toEqual([paid[2].id, paid[1].id]);
  expect(meta.pagination).toEqual({ page: 1, pageSize: 2, pageCount: 2, total: 3 });
  expect(await list({ pageSize: '2', page: '2' })).toEqual([paid[0].id]);
});

test('search finds ids, payers and descriptions, and takes its text literally', async () => {
  const { id, providerOrderId, providerCaptureId } = paid[0];
  const searches = [
    id,
    ` ${providerOrderId.toLowerCase()} `,
    providerCaptureId,
    'EMILIE+shop',
    'émilie',
    "d'arc",
    '100%',
  ];
  for (const search of searches) expect([search, await list({ search })]).toEqual([search, [id]]);
  expect(await list({ search: '_' })).toEqual([paid[2].id]);
  expect(await list({ search: "' or 1=1 --" })).toEqual([]);
});

test('filters narrow the list', async () => {
  expect(await list({ state: 'cancelled' })).toEqual([paid[1].id]);
  expect(await list({ state: 'completed', currency: 'eur' })).toEqual([]);
  expect(await list({ environment: 'live' })).toEqual([]);
  expect(await list({ from: paid[1].createdAt, before: paid[2].createdAt })).toEqual([paid[1].id]);
});

test.each(['pageSize=101', 'page=0', 'state=paid', 'from=yesterday', 'search[$ne]=x'])(
  '?%s is refused by name',
  async (query) => {
    const { status, error } = await site.admin.get(`/payments?${query}`);
    expect([status, error.details.errors[0].path]).toEqual([400, [/^\w+/.exec(query)![0]]]);
  },
);

test('the Document Service reads a payment, with the same types on every database', async () => {
  const document = await site.app.run(
    (strapi, documentId) => strapi.documents('plugin::pay-now.payment').findOne({ documentId }),
    paid[0].id,
  );
  expect(document).toMatchObject({
    state: 'completed',
    amount: '30000000.00',
    amountMinor: '3000000000',
    createdAt: paid[0].createdAt,
    paidAt: paid[0].paidAt,
  });
});

test.each(['create', 'update', 'delete', 'clone'])(
  'the Document Service cannot %s one',
  async (action) => {
    const attempt = site.app.run(
      (strapi, { action, documentId }: any) => {
        const payments = strapi.documents('plugin::pay-now.payment');
        return payments[action]({ documentId, data: { state: 'completed' } });
      },
      { action, documentId: paid[1].id },
    );
    await expect(attempt).rejects.toThrow(/changed only by the Pay Now plugin/);
  },
);

test('the database itself refuses a second payment for one order', async () => {
  const attempt = site.edit('payment', paid[1].id, { providerOrderId: paid[0].providerOrderId });
  await expect(attempt).rejects.toThrow(/unique|duplicate/i);
});

test('a commit that fails is not reported as a success', async () => {
  const before = await site.admin.get('/settings');
  await site.app.run((strapi) => {
    const client = Object.getPrototypeOf(strapi.db.connection.client);
    const query = client._query;
    client._query = async function (connection: any, statement: any) {
      if (!/^COMMIT/.test(statement.sql)) return query.call(this, connection, statement);
      client._query = query;
      await query.call(this, connection, { ...statement, sql: 'ROLLBACK' });
      throw new Error('The connection was lost.');
    };
  });
  expect((await site.admin.put('/settings', { brandName: 'Lost' })).status).toBe(500);
  expect((await site.admin.get('/settings')).data).toEqual(before.data);
});

test('every record survives a start with the plugin disabled', async () => {
  const everything = async () => [
    await site.read(paid[0]),
    await list({}),
    (await site.admin.get('/settings')).data,
  ];
  const before = await everything();

  await site.app.restart({ PAY_NOW_ENABLED: 'false' });
  expect((await site.admin.get('/payments')).status).toBe(404);
  await site.app.restart({ PAY_NOW_ENABLED: 'true' });

  expect(await everything()).toEqual(before);
  expect((await site.pay()).state).toBe('completed');
});

test('a reset database on the same PayPal account repeats no invoice id', async () => {
  const reset = await startSite({ newDatabase: true, env: site.simulator.env });
  try {
    const payment = await reset.start();
    await fetch(site.choose(payment), { redirect: 'manual' });
    expect((await reset.read(payment)).state).toBe('completed');
    const orders = site.simulator.orders().filter(({ account }) => account === SANDBOX.clientId);
    expect(new Set(orders.map(({ unit }) => unit.invoice_id)).size).toBe(orders.length);
  } finally {
    await reset.stop();
  }
});
