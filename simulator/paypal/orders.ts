import { HOUR } from '../clock';
import type { Route } from '../http';
import { newId, type Books, type Call, type Capture, type Order } from './books';
import { unprocessable } from './errors';
import { announceCapture } from './events';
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

function captureOrder(books: Books, order: Order): void {
  if (order.intent !== 'CAPTURE') {
    throw unprocessable('ACTION_DOES_NOT_MATCH_INTENT', 'This order is to be authorized.');
  }
  if (order.status === 'COMPLETED') {
    throw unprocessable('ORDER_ALREADY_CAPTURED', 'An order is captured once.');
  }
  const { funding, captureAmount } = checkFunding(books, order);
  const invoiceKey = checkInvoiceId(books, order);
  const { currency_code, value } = order.unit.amount;
  const capture: Capture = {
    id: newId(),
    status: funding === 'pend' ? 'PENDING' : funding === 'deny' ? 'DECLINED' : 'COMPLETED',
    amount: captureAmount ?? { currency_code, value },
    createdAt: books.clock.now(),
    refunds: [],
  };
  order.status = 'COMPLETED';
  order.captures.push(capture);
  if (invoiceKey && capture.status !== 'DECLINED') books.paidInvoiceIds.add(invoiceKey);
  announceCapture(books, order, capture);
}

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
  {
    method: 'POST',
    path: '/v2/checkout/orders/:id/capture',
    handle(call, id) {
      const order = books.orderOf(call.account, id);
      return once(books, call, REQUEST_ID_LIFE, () => {
        captureOrder(books, order);
        return { status: 201, show: () => orderView(books, order, wantsFull(call)) };
      });
    },
  },
];
