import { badControl } from '../http';
import { amountOf, cents } from './amounts';
import { newId, type Books, type Capture, type Order, type Refund } from './books';
import { announceCapture, announceRefund } from './events';

function captureOf(books: Books, orderId: string, ...statuses: Capture['status'][]) {
  const order: Order | undefined = books.orders.get(orderId);
  const capture = order?.captures.find(({ status }) => statuses.includes(status));
  if (!order || !capture) throw badControl(`Order ${orderId} has no ${statuses[0]} capture.`, 404);
  return { order, capture };
}

/** PayPal ends its review of a pending capture. */
export function resolvePending(books: Books, orderId: string, accept: boolean): void {
  const { order, capture } = captureOf(books, orderId, 'PENDING');
  capture.status = accept ? 'COMPLETED' : 'DECLINED';
  announceCapture(books, order, capture);
}

/** The merchant refunds in PayPal's dashboard: `value`, or all that is left. */
export function refundInDashboard(books: Books, orderId: string, value?: string): void {
  const { order, capture } = captureOf(books, orderId, 'COMPLETED', 'PARTIALLY_REFUNDED');
  const { currency_code } = capture.amount;
  const left = capture.refunds.reduce((rest, r) => rest - cents(r.amount), cents(capture.amount));
  const wanted = value ? cents({ currency_code, value }) : left;
  if (wanted <= 0n || wanted > left) throw badControl('That is more than is left to refund.');
  const amount = amountOf(wanted, currency_code);
  const refund: Refund = { id: newId(), status: 'COMPLETED', amount, createdAt: books.clock.now() };
  capture.refunds.push(refund);
  capture.status = wanted === left ? 'REFUNDED' : 'PARTIALLY_REFUNDED';
  announceRefund(books, order, capture, refund);
}
