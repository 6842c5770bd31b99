import { HOUR } from '../clock';
import type { Route } from '../http';
import { newId, type Books, type Call, type Order } from './books';
import { addCapture } from './captures';
import { unprocessable } from './errors';
import { addAuthorization } from './holds';
import { readOrderRequest } from './order-request';
import { buyerLink, orderView } from './order-view';
import { once } from './replay';

const REQUEST_ID_LIFE = 6 * HOUR;

const wantsFull = (call: Call): boolean => call.headers.prefer === 'return=representation';

function checkInvoiceId(books: Books, { account, unit }: Order): string | undefined {
  const key = unit.invoice_id && JSON.stringify([account, unit.invoice_id]);
  if (key && books.paidInvoiceIds.has(key)) {
    throw unprocessable(
      'DUPLICATE_INVOICE_ID',
      'This account was already paid for this invoice id.',
    );
  }
  return key;
}

function createOrder(books: Books, call: Call): Order {
  const request = readOrderRequest(call.text);
  const order: Order = {
    ...request,
    id: newId(),
    account: call.account,
    status: request.hasPaymentSource ? 'PAYER_ACTION_REQUIRED' : 'CREATED',
    createdAt: books.clock.now(),
    wasDeclined: false,
    captures: [],
    authorizations: [],
  };
  checkInvoiceId(books, order);
  books.orders.set(order.id, order);
  return order;
}

/** Refuses unless the buyer has approved the order with funding that works. */
function checkFunding(books: Books, order: Order): NonNullable<Order['approval']> {
  const { approval } = order;
  if (!approval) throw unprocessable('ORDER_NOT_APPROVED', 'The buyer has not approved yet.');
  if (approval.funding === 'refuse') throw unprocessable('TRANSACTION_REFUSED', 'It was refused.');
  if (approval.funding === 'decline') {
    order.wasDeclined = true;
    const links = [buyerLink(books, order, 'redirect')];
    throw unprocessable('INSTRUMENT_DECLINED', "The buyer's bank declined the payment.", links);
  }
  if (approval.funding === 'payer-action') {
    order.wasDeclined = true;
    const links = [buyerLink(books, order, 'payer-action')];
    throw unprocessable('PAYER_ACTION_REQUIRED', 'The buyer has to come back first.', links);
  }
  return approval;
}

function completeOrder(books: Books, order: Order, intent: Order['intent']): void {
  if (order.intent !== intent)
    throw unprocessable('ACTION_DOES_NOT_MATCH_INTENT', `This order's intent is ${order.intent}.`);
  if (order.status === 'COMPLETED') {
    throw unprocessable(
      intent === 'CAPTURE' ? 'ORDER_ALREADY_CAPTURED' : 'ORDER_ALREADY_AUTHORIZED',
      'That is done once.',
    );
  }
  const { funding, captureAmount } = checkFunding(books, order);
  const invoiceKey = checkInvoiceId(books, order);
  const { currency_code, value } = order.unit.amount;
  order.status = 'COMPLETED';
  if (invoiceKey && funding !== 'deny') books.paidInvoiceIds.add(invoiceKey);
  (intent === 'CAPTURE' ? addCapture : addAuthorization)(
    books,
    order,
    captureAmount ?? { currency_code, value },
  );
}

const completeRoute = (books: Books, intent: Order['intent']): Route<Call> => ({
  method: 'POST',
  path: `/v2/checkout/orders/:id/${intent.toLowerCase()}`,
  handle(call, id) {
    const order = books.orderOf(call.account, id);
    return once(books, call, REQUEST_ID_LIFE, () => {
      completeOrder(books, order, intent);
      return { status: 201, show: () => orderView(books, order, wantsFull(call)) };
    });
  },
});

export const orderRoutes = (books: Books): Route<Call>[] => [
  {
    method: 'POST',
    path: '/v2/checkout/orders',
    handle: (call) =>
      once(books, call, REQUEST_ID_LIFE, () => {
        const order = createOrder(books, call);
        const show = () => orderView(books, order, wantsFull(call));
        return { status: order.hasPaymentSource ? 200 : 201, show };
      }),
  },
  {
    method: 'GET',
    path: '/v2/checkout/orders/:id',
    handle: (call, id) => ({
      status: 200,
      body: orderView(books, books.orderOf(call.account, id)),
    }),
  },
  completeRoute(books, 'CAPTURE'),
  completeRoute(books, 'AUTHORIZE'),
];
