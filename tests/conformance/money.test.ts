import { WHOLE_INVOICE } from '../support/invoices';
import { SANDBOX } from '../support/site';
import { useSite } from '../support/use-site';
import { eventually } from '../support/wait';
import { misfits, operationOf } from './openapi';

const site = useSite({
  simulator: { secondsBehind: 10 * 86_400 },
  env: {
    PAYPAL_PARTNER_ATTRIBUTION_ID: 'BN',
    PAYPAL_MERCHANT_ID: 'MERCHANT1',
    PAY_NOW_RECONCILE_SECONDS: '1',
    PAY_NOW_DISPUTE_CHECK_SECONDS: '1',
  },
});
const post = async (path: string, body = {}) => (await site.admin.post(path, body)).data;

function expectToFit(...operations: string[]) {
  const calls = site.simulator
    .calls()
    .filter(({ path, reply }) => reply && path !== '/v1/oauth2/token');
  expect([...new Set(calls.flatMap(misfits))]).toEqual([]);
  expect(calls.map(operationOf).map((name) => name.replace(/{\w+}/, ':id'))).toEqual(
    expect.arrayContaining(operations),
  );
}

test('holds and refunds', async () => {
  const { id } = await site.pay({ intent: 'authorize' });
  await post(`/payments/${id}/reauthorize`);
  site.simulator.advanceClock({ seconds: 4 * 86_400 });
  await post(`/payments/${id}/reauthorize`);
  await post(`/payments/${id}/capture`, { amount: '4' });
  await post(`/payments/${id}/void`);
  await post(`/payments/${id}/refunds`, { amount: '1', note: 'Zoë’s\nnote' });
  await site.sync({ id });
  const transactionId = site.simulator.payOutside({ account: SANDBOX.clientId, amount: '5.00' });
  const refundId = site.simulator.refund({ orderId: transactionId, amount: '1.00' });
  await post('/imports', { transactionId, refundId, runHandlers: false });

  expectToFit(
    'POST /v2/checkout/orders/:id/authorize',
    ...['capture', 'void', 'reauthorize'].map(
      (name) => `POST /v2/payments/authorizations/:id/${name}`,
    ),
    'POST /v2/payments/captures/:id/refund',
    'GET /v2/payments/captures/:id',
    'GET /v2/payments/refunds/:id',
  );
});

test('invoices', async () => {
  const make = (number: string) => post('/invoices', { ...WHOLE_INVOICE, number });
  const [paid, cancelled, deleted] = [
    await make('1'),
    await make('2'),
    await make('3'),
    await make('1'),
  ];
  for (const { id } of [paid, cancelled]) await post(`/invoices/${id}/send`);
  await post(`/invoices/${paid.id}/remind`);
  for (const { id } of [cancelled, deleted]) await post(`/invoices/${id}/cancel`);
  site.simulator.refund({
    orderId: site.simulator.payInvoice({ id: paid.providerInvoiceId }),
    amount: '1.00',
  });
  await post(`/invoices/${paid.id}/sync`);
  await post('/invoices/refresh');

  expectToFit(
    ...['POST', 'GET'].map((method) => `${method} /v2/invoicing/invoices`),
    ...['GET', 'DELETE'].map((method) => `${method} /v2/invoicing/invoices/:id`),
    ...['send', 'remind', 'cancel'].map((name) => `POST /v2/invoicing/invoices/:id/${name}`),
    'POST /v2/invoicing/search-invoices',
  );
});

test('disputes and the report', async () => {
  site.simulator.advanceClock({ seconds: 6 * 86_400 });
  const payment = await site.pay();
  const id = site.simulator.openDispute({ orderId: payment.providerOrderId });
  await eventually(async () => expect((await site.read(payment)).disputes).toHaveLength(1));
  site.simulator.resolveDispute({ id, winner: 'buyer' });
  await site.reaches(payment, 'reversed');
  site.simulator.advanceClock({ seconds: 86_400 });
  await post('/audits', { from: new Date(Date.now() - 20 * 86_400_000), before: new Date() });
  await eventually(async () =>
    expect((await site.admin.get('/audits/latest')).data.state).toBe('done'),
  );

  expectToFit(
    'GET /v1/customer/disputes',
    'GET /v1/customer/disputes/:id',
    'GET /v1/reporting/transactions',
  );
});
