import { timestamp } from '../clock';
import { feeOn } from './amounts';
import type { Books, Capture, Order, Refund } from './books';
import type { Link } from './errors';

export const link = (books: Books, rel: string, path: string, method = 'GET'): Link => ({
  href: books.url + path,
  rel,
  method,
});

export const buyerLink = (books: Books, order: Order, rel: string): Link =>
  link(books, rel, `/checkoutnow?token=${order.id}`);

export const refundView = (books: Books, capture: Capture, refund: Refund) => ({
  id: refund.id,
  status: refund.status,
  amount: refund.amount,
  create_time: timestamp(refund.createdAt),
  links: [
    link(books, 'self', `/v2/payments/refunds/${refund.id}`),
    link(books, 'up', `/v2/payments/captures/${capture.id}`),
  ],
});

export function captureView(books: Books, order: Order, capture: Capture) {
  const { fee, net } = feeOn(capture.amount);
  const isPending = capture.status === 'PENDING';
  return {
    id: capture.id,
    status: capture.status,
    status_details: isPending ? { reason: 'PENDING_REVIEW' } : undefined,
    amount: capture.amount,
    final_capture: true,
    custom_id: order.unit.custom_id,
    invoice_id: order.unit.invoice_id,
    seller_receivable_breakdown:
      isPending || capture.status === 'DECLINED'
        ? undefined
        : { gross_amount: capture.amount, paypal_fee: fee, net_amount: net },
    create_time: timestamp(capture.createdAt),
    links: [
      link(books, 'self', `/v2/payments/captures/${capture.id}`),
      link(books, 'up', `/v2/checkout/orders/${order.id}`),
    ],
  };
}

function orderLinks(books: Books, order: Order): Link[] {
  const path = `/v2/checkout/orders/${order.id}`;
  const self = link(books, 'self', path);
  const capture = link(books, 'capture', `${path}/capture`, 'POST');
  return {
    CREATED: [self, buyerLink(books, order, 'approve'), capture],
    PAYER_ACTION_REQUIRED: [self, buyerLink(books, order, 'payer-action')],
    APPROVED: [self, capture],
    COMPLETED: [self],
  }[order.status];
}

function paymentsView(books: Books, order: Order) {
  if (order.captures.length === 0) return undefined;
  const refunds = order.captures.flatMap((capture) =>
    capture.refunds.map((refund) => refundView(books, capture, refund)),
  );
  return {
    captures: order.captures.map((capture) => captureView(books, order, capture)),
    refunds: refunds.length ? refunds : undefined,
  };
}

function shippingView({ approval, experience }: Order) {
  if (!approval || experience.shipping_preference === 'NO_SHIPPING') return undefined;
  return {
    name: { full_name: `${approval.payer.givenName} ${approval.payer.surname}` },
    address: {
      address_line_1: '1 Example Street',
      admin_area_2: 'Springfield',
      admin_area_1: 'CA',
      postal_code: '95131',
      country_code: 'US',
    },
  };
}

/** An order on the wire. Unless the full representation is asked for, PayPal leaves most out. */
export function orderView(books: Books, order: Order, isFull = true) {
  const payments = paymentsView(books, order);
  const minimal = {
    id: order.id,
    status: order.status,
    purchase_units: payments && [{ reference_id: order.unit.reference_id, payments }],
    links: orderLinks(books, order),
  };
  if (!isFull) return minimal;

  const payer = order.approval?.payer;
  const person = payer && {
    name: { given_name: payer.givenName, surname: payer.surname },
    email_address: payer.email,
  };
  const wallet = { paypal: { ...person, account_id: payer?.id } };
  return {
    ...minimal,
    intent: order.intent,
    payment_source: payer || order.hasPaymentSource ? wallet : undefined,
    payer: payer && { ...person, payer_id: payer.id },
    purchase_units: [{ ...order.unit, shipping: shippingView(order), payments }],
    create_time: timestamp(order.createdAt),
  };
}
