import { amountOf, cents } from './amounts';
import type { Books, Capture, Order, Refund } from './books';
import { captureView, orderView, refundView } from './order-view';

export const announceApproval = (books: Books, order: Order): void =>
  books.announce(
    order.account,
    'CHECKOUT.ORDER.APPROVED',
    'checkout-order',
    orderView(books, order),
  );

export const announceCapture = (books: Books, order: Order, capture: Capture): void =>
  books.announce(order.account, `PAYMENT.CAPTURE.${capture.status}`, 'capture', {
    ...captureView(books, order, capture),
    supplementary_data: { related_ids: { order_id: order.id } },
  });

export function announceRefund(books: Books, order: Order, capture: Capture, refund: Refund): void {
  const total = capture.refunds.reduce((sum, each) => sum + cents(each.amount), 0n);
  books.announce(order.account, 'PAYMENT.CAPTURE.REFUNDED', 'refund', {
    ...refundView(books, capture, refund),
    seller_payable_breakdown: {
      total_refunded_amount: amountOf(total, capture.amount.currency_code),
    },
  });
}
