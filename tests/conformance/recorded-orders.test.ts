import { recorded } from './data';
import { useRecordings } from './replay';

const answering = useRecordings();
const usd = (minor: number) => ({ minor, currency: 'USD' });
const ORDER: any = {
  paymentId: 'p',
  key: 'k',
  amount: usd(100),
  returnUrl: 'https://a.test',
  cancelUrl: 'https://a.test',
};

test('the token is read', async () => {
  await expect(answering('token').testConnection()).resolves.toBeUndefined();
});

test.each(['order-create-created', 'order-create-payer-action'])(
  '%s gives the buyer link',
  async (name) => {
    const { id } = recorded(name).body;
    expect(await answering(name).openOrder(ORDER)).toMatchObject({
      kind: 'opened',
      orderId: id,
      approvalUrl: `https://www.sandbox.paypal.com/checkoutnow?token=${id}`,
    });
  },
);

test.each([
  ['token-401-invalid-client', 'invalid_client', true],
  ['api-401-AUTHENTICATION_FAILURE', 'AUTHENTICATION_FAILURE', true],
  ['api-401-invalid-token', 'invalid_token', true],
  ['api-403', 'PERMISSION_DENIED', true],
  ['api-429-RATE_LIMIT_REACHED', 'RATE_LIMIT_REACHED', false],
  ['order-create-400-invalid-parameter', 'INVALID_PARAMETER_SYNTAX', true],
  ['order-create-422-DUPLICATE_INVOICE_ID', 'DUPLICATE_INVOICE_ID', true],
  ['order-create-422-ITEM_TOTAL_MISMATCH', 'ITEM_TOTAL_MISMATCH', true],
  ['order-create-422-invalid-currency', 'INVALID_CURRENCY_CODE', true],
])('%s becomes a typed error', async (name, issue, definite) => {
  const { headers, body } = recorded(name);
  const debugId = headers['paypal-debug-id'] ?? body.debug_id;
  await expect(answering(name).openOrder(ORDER)).rejects.toMatchObject({
    name: 'ProviderError',
    facts: { issue, definite, debugId },
  });
});

const PENDING = {
  kind: 'statement',
  reason: 'RECEIVING_PREFERENCE_MANDATES_MANUAL_ACTION',
  captures: [{ status: 'pending', amount: { minor: 1000, currency: 'EUR' }, fee: null }],
};

test.each([
  [
    ['order-capture-completed'],
    {
      kind: 'statement',
      captures: [{ status: 'completed', amount: usd(8699), fee: usd(353), net: usd(8346) }],
      payer: { id: recorded('order-capture-completed').body.payer.payer_id },
    },
  ],
  [['order-capture-pending'], PENDING],
  [['order-capture-404'], { kind: 'gone' }],
  [['order-capture-422-ORDER_NOT_APPROVED'], { kind: 'unapproved' }],
  [['order-capture-422-ACTION_DOES_NOT_MATCH_INTENT'], { kind: 'refused' }],
  [
    ['order-capture-422-PAYER_ACTION_REQUIRED'],
    { kind: 'declined', approvalUrl: expect.stringContaining('checkoutnow') },
  ],
  [['order-capture-422-ORDER_ALREADY_CAPTURED', 'order-get-capture-pending'], PENDING],
])('a capture answered with %j is understood', async (names, outcome) => {
  expect(
    await answering(...names).captureOrder('ORDER', {
      key: 'k',
      intent: 'capture',
      mockError: null,
    }),
  ).toMatchObject(outcome);
});

test.each([
  ['order-get', { kind: 'approved', amount: usd(100000) }],
  ['order-get-capture-pending', PENDING],
])('%s is understood', async (name, outcome) => {
  expect(
    await answering(name).read({ orderId: 'ORDER', captureId: null, refundIds: [] }),
  ).toMatchObject(outcome);
});
