import { badControl } from '../http';
import type { Books, Capture, Order } from './books';
import { announceCapture, announceRefund } from './events';
import { addRefund, restate } from './refunds';

/** By the id of the order, or of the capture itself. */
export function captureIn(books: Books, id: string, ...statuses: Capture['status'][]) {
  const named = books.captures.get(id);
  const order: Order | undefined = named?.order ?? books.orders.get(id);
  const capture = (named ? [named.capture] : order?.captures)?.find(({ status }) =>
    statuses.includes(status),
  );
  if (!order || !capture) throw badControl(`${id} has no ${statuses[0]} capture.`, 404);
  return { order, capture };
}

/** PayPal ends its review of a pending capture. */
export function resolvePending(books: Books, orderId: string, accept: boolean): void {
  const { order, capture } = captureIn(books, orderId, 'PENDING');
  capture.status = accept ? 'COMPLETED' : 'DECLINED';
  announceCapture(books, order, capture);
}

/** The merchant refunds in PayPal's dashboard, or PayPal reverses: `value`, or all that is left. */
export function refundInDashboard(
  books: Books,
  orderId: string,
  value?: string,
  isReversal = false,
): string {
  const { order, capture } = captureIn(books, orderId, 'COMPLETED', 'PARTIALLY_REFUNDED');
  const amount = value ? { currency_code: capture.amount.currency_code, value } : undefined;
  return addRefund(books, order, capture, amount, { isReversal }).id;
}

/** Ends the refunds that are pending, of one capture or of all. */
export function resolveRefunds(books: Books, accept: boolean, captureId?: string): void {
  for (const { order, capture, refund } of books.refunds.values()) {
    if (refund.status !== 'PENDING' || capture.id !== (captureId ?? capture.id)) continue;
    refund.status = accept ? 'COMPLETED' : 'FAILED';
    restate(capture);
    announceRefund(books, order, capture, refund);
  }
}
