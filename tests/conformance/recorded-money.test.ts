import { readEvent } from '../../server/src/providers/paypal/webhooks/events';
import { bytes, recorded } from './data';
import { useRecordings } from './replay';

const answering = useRecordings();
const usd = (minor: number) => ({ minor, currency: 'USD' });
const HOLD: any = { id: 'A', firstId: 'A' };
const REQUEST = { key: 'k', amount: usd(100), captureId: 'C', note: null, isFinal: true };
const AUTHORIZE = { key: 'k', intent: 'authorize', mockError: null } as const;

test('an authorized order is an open hold, also when it was authorized before', async () => {
  const hold = {
    id: '8VF53974JG831581P',
    status: 'open',
    amount: usd(100_000),
    expiresAt: Date.parse('2022-02-18T19:00:45Z'),
  };
  expect(await answering('order-authorize').captureOrder('O', AUTHORIZE)).toMatchObject({
    hold,
    shipTo: { city: 'San Jose' },
  });
  const again = answering('order-authorize-422-ORDER_ALREADY_AUTHORIZED', [
    'order-authorize',
    'GET',
  ]);
  expect(await again.captureOrder('O', AUTHORIZE)).toMatchObject({ hold });
});

test('capturing, voiding and renewing a hold', async () => {
  expect(await answering('authorization-capture').captureHold(HOLD, REQUEST)).toMatchObject({
    captures: [{ status: 'completed', amount: usd(1099), fee: usd(104) }],
    hold: { status: 'captured' },
  });
  for (const name of ['authorization-void', 'authorization-void-422-PREVIOUSLY_VOIDED']) {
    expect(await answering(name).voidHold(HOLD, 'k')).toMatchObject({ hold: { status: 'voided' } });
  }
  expect(await answering(['authorization-get', 'POST']).reauthorize!(HOLD, REQUEST)).toMatchObject({
    hold: { id: '3KM30725CS262502P' },
  });
});

test.each([
  ['refund-full', 5000, 175],
  ['refund-partial', 4000, 0],
])('%s is read', async (name, minor, fee) => {
  expect(await answering(name).refund(REQUEST)).toMatchObject({
    refunds: [{ status: 'completed', amount: usd(minor), fee: usd(fee) }],
  });
});

test.each([
  ['refund-409-PREVIOUS_REQUEST_IN_PROGRESS', 'refund', false],
  ['refund-422-CAPTURE_FULLY_REFUNDED', 'refund', true],
  ['refund-422-REFUND_AMOUNT_EXCEEDED', 'refund', true],
  ['authorization-capture-422-AUTHORIZATION_ALREADY_CAPTURED', 'captureHold', true],
  ['authorization-capture-422-AUTHORIZATION_VOIDED', 'captureHold', true],
  ['authorization-void-422-PREVIOUSLY_CAPTURED', 'voidHold', true],
  ['authorization-reauthorize-422-too-soon', 'reauthorize', true],
])('%s is an error that says whether PayPal acted', async (name, method, definite) => {
  const gateway: any = answering(name);
  const call =
    method === 'refund'
      ? gateway.refund(REQUEST)
      : gateway[method](HOLD, method === 'voidHold' ? 'k' : REQUEST);
  await expect(call).rejects.toMatchObject({
    facts: { issue: recorded(name).body.details[0].issue, definite },
  });
});

test('a capture is read by itself, with a refund only if that is its own', async () => {
  const read = (captureId: string) =>
    answering(['capture-get', 'GET .*/captures'], ['refund-get', 'GET .*/refunds']).read({
      orderId: null,
      captureId,
      refundIds: ['R'],
    });
  expect(await read('8SA298979U639233U')).toMatchObject({
    captures: [{ amount: usd(1099), net: usd(1012) }],
    refunds: [],
  });
  expect(await read('9BT885563M275774M')).toMatchObject({
    refunds: [{ id: '55105082X5896632E', amount: usd(1000) }],
  });
});

test('disputes are listed and read', async () => {
  expect(await answering('disputes-list').disputesSince(0)).toEqual(['PP-D-61394']);
  expect(await answering('dispute-get').readDispute('D')).toMatchObject({
    captureIds: ['47987518DF175504N'],
    state: 'resolved',
    outcome: 'lost',
    amount: { minor: 1000, currency: 'EUR' },
  });
});

test.each([
  ['invoice-create', { state: 'draft', amountMinor: 0 }],
  ['invoice-get-sent', { state: 'sent', payerUrl: expect.stringContaining('/invoice/p/') }],
  ['invoice-get-cancelled', { state: 'cancelled' }],
  [
    'invoice-get-partially-paid',
    { state: 'partially_paid', amountMinor: 7421, dueMinor: 3421, dueDate: '2022-01-14' },
  ],
])('%s is read, and cash is no payment', async (name, standing) => {
  expect(await answering([name, 'GET']).invoicing!.read('I')).toMatchObject({
    standing,
    payments: [],
    madeFor: null,
  });
});

test('sending an invoice succeeds, also when it was sent before', async () => {
  for (const names of [['invoice-send'], ['invoice-send-422-already-sent', 'invoice-get-sent']]) {
    await expect(answering(...names).invoicing!.send('I', 'k', 'draft')).resolves.toBeUndefined();
  }
});

test('the report is read', async () => {
  const pages = [];
  for await (const page of answering('transactions-search').reports!.pages(0, 60_000))
    pages.push(page);
  expect(pages).toHaveLength(1);
  expect(pages[0]).toEqual({
    pageCount: 1,
    reached: 60_000,
    reportedUntil: Date.parse('2022-02-24T17:59:59Z'),
    transactions: [
      {
        id: '62G97620PP532404S',
        type: 'payment',
        state: 'completed',
        isReversal: false,
        parentId: null,
        amount: usd(6000),
        fee: usd(258),
        at: Date.parse('2022-02-21T08:03:02Z'),
      },
    ],
  });
});

test.each([
  ['PAYMENT.AUTHORIZATION.CREATED.1', { says: 'authorized', orderId: '91A92299SF4077927' }],
  ['PAYMENT.AUTHORIZATION.VOIDED.2', { orderId: '6AY135578D653613P' }],
  ['PAYMENT.CAPTURE.REVERSED.1', { says: 'reversed', refundId: '09E71677NS257044M' }],
  ['CUSTOMER.DISPUTE.CREATED.2', { record: 'dispute', id: 'PP-000-042-663-135' }],
  ['INVOICING.INVOICE.PAID.2', { record: 'invoice', id: 'INV2-8FSD-3HT6-BRHR-UHYV' }],
])('%s points at its record', (name, signal) => {
  expect(readEvent(bytes(`paypal/events/${name}.json`).toString())?.signal).toMatchObject(signal);
});
