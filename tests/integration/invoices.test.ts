import { namesAbout, recordEvents } from '../support/recorder';
import { SANDBOX } from '../support/site';
import { useSite } from '../support/use-site';
import { eventually, times } from '../support/wait';
import { WHOLE_INVOICE } from '../support/invoices';

const site = useSite({
  webhooks: true,
  setup: recordEvents,
  env: { PAY_NOW_RECONCILE_SECONDS: '1' },
});
const PLAIN = {
  currency: 'USD',
  recipient: { email: 'to@example.com' },
  items: [{ name: 'Work', unitAmount: '100' }],
};
const create = (more = {}, headers = {}) =>
  site.admin.post('/invoices', { ...PLAIN, ...more }, headers);
const act = (invoice: any, action: string, headers = {}) =>
  site.admin.post(`/invoices/${invoice.id}/${action}`, {}, headers);
const read = async ({ id }: any) => (await site.admin.get(`/invoices/${id}`)).data;
const sent = async (more = {}) => (await act((await create(more)).data, 'send')).data;
const atPayPal = ({ number }: any) =>
  site.simulator.invoices().filter(({ detail }) => detail.invoice_number === number);
const reaches = (invoice: any, state: string) =>
  eventually(async () => {
    const latest = await read(invoice);
    expect(latest.state).toBe(state);
    return latest;
  });

test('every field reaches PayPal as a draft, with amounts read as typed', async () => {
  const { status, data } = await create(WHOLE_INVOICE);
  expect([status, data]).toMatchObject([
    201,
    { state: 'draft', amount: '127.90', payerUrl: null, dueDate: '2031-01-31' },
  ]);
  expect(atPayPal(data)).toMatchObject([
    {
      invoicer: { tax_id: 'GB123', address: { country_code: 'GB' } },
      primary_recipients: [
        {
          billing_info: { name: { given_name: 'Zoë van', surname: 'Dijk' } },
          shipping_info: { address: { admin_area_2: 'Graz' } },
        },
      ],
      items: [
        { quantity: '1.5', tax: { percent: '20' }, discount: { percent: '10' } },
        { discount: { amount: { value: '2.50' } } },
      ],
      configuration: {
        allow_tip: true,
        partial_payment: { minimum_amount_due: { value: '20.00' } },
      },
    },
  ]);
});

test.each([
  [{ recipient: {} }, 'recipient.email'],
  [{ recipient: { email: 'a@b.io', address: { city: 'Graz' } } }, 'recipient.address.country'],
  [
    { recipient: { email: 'a@b.io', address: { country: 'Austria' } } },
    'recipient.address.country',
  ],
  [{ items: [{ name: 'x', unitAmount: '1,234' }] }, 'items.0.unitAmount'],
  [{ items: [{ name: 'x', unitAmount: '1', quantity: '1,000' }] }, 'items.0.quantity'],
  [{ items: [{ name: 'x', unitAmount: '1', taxPercent: '120' }] }, 'items.0.taxPercent'],
  [{ discount: '101%' }, 'discount'],
  [{ number: 'x'.repeat(26) }, 'number'],
  [{ dueDate: '31.1.2031' }, 'dueDate'],
  [{ minimumPayment: '5' }, 'minimumPayment'],
  [{ currency: 'XYZ' }, 'currency'],
])('%j is refused at %s', async (more, field) => {
  const { status, error } = await create(more);
  expect([status, error.details.errors[0].path.join('.')]).toEqual([400, field]);
});

test('lost answers and a repeated key make one invoice; a number in use is refused', async () => {
  site.simulator.addFault({ on: 'POST /v2/invoicing/invoices$', after: true, drop: true });
  const key = { 'Idempotency-Key': 'lost' };
  expect((await create({ number: 'A-1' }, key)).status).toBe(502);
  const again = await times(2, () => create({ number: 'A-1' }, key));
  expect([again[0].data.id, again[0].data.state, atPayPal(again[0].data).length]).toEqual([
    again[1].data.id,
    'draft',
    1,
  ]);

  expect((await create({ number: 'A-2' }, key)).status).toBe(409);
  expect((await create({ number: 'A-1' })).error.message).toContain(
    'Another invoice at PayPal has the number A-1',
  );
});

test('send, remind and cancel happen once each, and only when they can', async () => {
  const draft = (await create()).data;
  expect((await act(draft, 'remind')).status).toBe(409);
  site.simulator.addFault({ on: 'send$', after: true, drop: true });
  expect((await act(draft, 'send')).data).toMatchObject({
    state: 'sent',
    payerUrl: expect.stringContaining('/invoice/p/'),
  });
  await times(3, () => act(draft, 'remind', { 'Idempotency-Key': 'r' }));
  const { data } = await act(draft, 'cancel');

  expect(atPayPal(draft)).toMatchObject([{ status: 'CANCELLED', reminders: 1 }]);
  expect(data.timeline.map(({ what }: any) => what)).toEqual([
    'draft',
    'sent',
    'reminded',
    'cancelled',
  ]);
  expect(data.timeline.at(-1).actor).toContain('admin@example.com');
  expect(await namesAbout(site, draft)).toEqual([
    'invoice.cancelled',
    'invoice.created',
    'invoice.reminded',
    'invoice.sent',
  ]);
});

test('cancelling a draft deletes it at PayPal', async () => {
  const { data } = await act((await create()).data, 'cancel');
  expect([data.state, atPayPal(data)]).toEqual(['cancelled', []]);
});

test.each([
  ['repeated webhooks', { repeat: 1 }],
  ['no webhook', { drop: 1 }],
])('with %s, each part that is paid is one payment, and can be refunded', async (_, manner) => {
  site.simulator.deliverWebhooks(manner);
  const invoice = await sent({ allowPartialPayment: true, allowTip: true });
  const id = invoice.providerInvoiceId;
  site.simulator.payInvoice({ id, amount: '40.00' });
  expect((await reaches(invoice, 'partially_paid')).dueAmount).toBe('60.00');
  site.simulator.payInvoice({ id, tip: '5.00' });
  await reaches(invoice, 'paid');
  await times(2, () => act(invoice, 'sync'));
  await site.idle();

  const { payments } = await read(invoice);
  expect(payments).toMatchObject([
    { amount: '40.00', state: 'completed' },
    { amount: '65.00', state: 'completed' },
  ]);
  expect(await site.read(payments[0])).toMatchObject({
    kind: 'invoice',
    fee: '1.50',
    customer: { email: 'to@example.com' },
  });
  expect(await site.orders(payments[1])).toHaveLength(1);

  await site.admin.post(`/payments/${payments[0].id}/refunds`, { amount: '10' });
  site.simulator.refund({
    orderId: (await site.read(payments[0])).providerCaptureId,
    amount: '1.00',
  });
  expect((await act(invoice, 'sync')).data.state).toBe('partially_refunded');
  expect((await site.read(payments[0])).refundedAmount).toBe('11.00');
});

test('an invoice is asked about again when its refund fails', async () => {
  const invoice = await sent();
  site.simulator.payInvoice({ id: invoice.providerInvoiceId });
  const [payment] = (await reaches(invoice, 'paid')).payments;
  site.simulator.holdRefunds({ captureId: (await site.read(payment)).providerCaptureId });
  await site.admin.post(`/payments/${payment.id}/refunds`);
  site.simulator.resolveRefunds({ accept: false });
  await site.sync(payment);
  await site.idle();
  expect((await site.admin.get(`/deliveries?search=${payment.id}`)).data).toContainEqual(
    expect.objectContaining({
      event: 'refund.failed',
      handler: 'pay-now.invoice-state',
      state: 'delivered',
    }),
  );
  await reaches(invoice, 'paid');
});

test("when PayPal shows no capture for an invoice's payment, the invoice's word stands", async () => {
  const invoice = await sent();
  site.simulator.addFault({
    on: 'GET /v2/payments/captures',
    status: 404,
    issue: 'INVALID_RESOURCE_ID',
    times: 9,
  });
  site.simulator.payInvoice({ id: invoice.providerInvoiceId });
  expect((await reaches(invoice, 'paid')).payments).toMatchObject([
    { amount: '100.00', state: 'completed' },
  ]);
});

test('invoices made at PayPal are listed from every page; what was paid before runs no handler', async () => {
  site.simulator.deliverWebhooks({ drop: 1 });
  const made = () => site.simulator.addInvoice({ account: SANDBOX.clientId, amount: '7.00' });
  const oldest = made();
  site.simulator.payInvoice({ id: oldest });
  for (let n = 0; n < 104; n++) made();

  expect((await site.admin.post('/invoices/refresh')).data).toEqual({ added: 105 });
  expect((await site.admin.post('/invoices/refresh', { force: true })).data).toEqual({ added: 0 });

  const [found] = (await site.admin.get(`/invoices?search=${oldest}`)).data;
  expect(found).toMatchObject({ state: 'paid', isOwn: false });
  await eventually(async () =>
    expect((await read(found)).payments).toMatchObject([{ state: 'completed' }]),
  );
  await site.idle();
  expect(await site.orders((await read(found)).payments[0])).toEqual([]);
});

test("a webhook brings an invoice that was made at PayPal, but not another site's", async () => {
  const theirs = (await create()).data;
  await site.idle();
  await site.app.run(
    (strapi, documentId) =>
      strapi.db.query('plugin::pay-now.invoice').deleteMany({ where: { documentId } }),
    theirs.id,
  );
  const byHand = site.simulator.addInvoice({ account: SANDBOX.clientId, amount: '7.00' });
  const listed = async (id: string) => (await site.admin.get(`/invoices?search=${id}`)).data;
  await eventually(async () => expect(await listed(byHand)).toHaveLength(1));
  await site.admin.post('/invoices/refresh', { force: true });
  expect(await listed(theirs.providerInvoiceId)).toEqual([]);
});
