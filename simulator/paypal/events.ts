import type { Authorization, Books, Capture, Order, Refund } from './books';
import { authorizationView, captureView, orderView, refundView } from './order-view';

export const announceApproval = (books: Books, order: Order): void =>
  books.announce(
    order.account,
    'CHECKOUT.ORDER.APPROVED',
    'checkout-order',
    orderView(books, order),
  );

export function announceCapture(books: Books, order: Order, capture: Capture): void {
  if (order.via) return;
  books.announce(
    order.account,
    `PAYMENT.CAPTURE.${capture.status}`,
    'capture',
    captureView(books, order, capture, true),
  );
}

export const announceAuthorization = (
  books: Books,
  order: Order,
  authorization: Authorization,
  what: string,
): void =>
  books.announce(order.account, `PAYMENT.AUTHORIZATION.${what}`, 'authorization', {
    ...authorizationView(books, order, authorization),
    supplementary_data: { related_ids: { order_id: order.id } },
  });

export function announceRefund(books: Books, order: Order, capture: Capture, refund: Refund): void {
  const what = refund.isReversal ? 'REVERSED' : 'REFUNDED';
  const type =
    refund.status === 'COMPLETED' ? `PAYMENT.CAPTURE.${what}` : `PAYMENT.REFUND.${refund.status}`;
  if (order.via?.onRefund) order.via.onRefund(capture, refund);
  else books.announce(order.account, type, 'refund', refundView(books, capture, refund));
}
