import { timestamp } from '../clock';
import { feeOn } from './amounts';
import type { Authorization, Books, Capture, Order, Payer, Refund } from './books';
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
  custom_id: refund.customId,
  note_to_payer: refund.note,
  create_time: timestamp(refund.createdAt),
  links: [
    link(books, 'self', `/v2/payments/refunds/${refund.id}`),
    link(books, 'up', `/v2/payments/captures/${capture.id}`),
  ],
});

/** One that has lapsed shows as voided. */
export const authorizationStatus = (books: Books, { status, expiresAt }: Authorization) =>
  (status === 'CREATED' || status === 'PARTIALLY_CAPTURED') && books.clock.now() >= expiresAt
    ? 'VOIDED'
    : status;

export const authorizationView = (books: Books, order: Order, authorization: Authorization) => ({
  id: authorization.id,
  status: authorizationStatus(books, authorization),
  amount: authorization.amount,
  custom_id: order.unit.custom_id,
  create_time: timestamp(authorization.createdAt),
  expiration_time: timestamp(authorization.expiresAt),
  links: [link(books, 'up', `/v2/checkout/orders/${order.id}`)],
});

/** By itself, outside its order, a capture also names that order. */
export function captureView(books: Books, order: Order, capture: Capture, isAlone = false) {
  const { authorizationId } = capture;
  const parent = authorizationId
    ? `/v2/payments/authorizations/${authorizationId}`
    : `/v2/checkout/orders/${order.id}`;
  const { fee, net } = feeOn(capture.amount);
  const isPending = capture.status === 'PENDING';
  return {
    id: capture.id,
    status: capture.shownAs ?? capture.status,
    status_details: isPending ? { reason: 'PENDING_REVIEW' } : undefined,
    amount: capture.amount,
    final_capture: capture.isFinal,
    supplementary_data: isAlone && !order.via ? { related_ids: { order_id: order.id } } : undefined,
    custom_id: order.unit.custom_id,
    invoice_id: order.unit.invoice_id,
    seller_receivable_breakdown:
      isPending || capture.status === 'DECLINED'
        ? undefined
        : { gross_amount: capture.amount, paypal_fee: fee, net_amount: net },
    create_time: timestamp(capture.createdAt),
    links: [
      link(books, 'self', `/v2/payments/captures/${capture.id}`),
      ...(order.via ? [] : [link(books, 'up', parent)]),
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
  const { captures, authorizations } = order;
  if (captures.length + authorizations.length === 0) return undefined;
  const ifAny = <Item>(items: Item[]) => (items.length ? items : undefined);
  const refunds = order.captures.flatMap((capture) =>
    capture.refunds.map((refund) => refundView(books, capture, refund)),
  );
  return {
    authorizations: ifAny(authorizations.map((each) => authorizationView(books, order, each))),
    captures: ifAny(captures.map((capture) => captureView(books, order, capture))),
    refunds: ifAny(refunds),
  };
}

export function shippingView(payer: Payer | undefined, preference: string | undefined) {
  if (!payer || preference === 'NO_SHIPPING') return undefined;
  return {
    name: { full_name: `${payer.givenName} ${payer.surname}` },
    address: {
      address_line_1: '1 Example Street',
      admin_area_2: 'Springfield',
      admin_area_1: 'CA',
      postal_code: '95131',
      country_code: payer.country ?? 'US',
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
    address: payer.country ? { country_code: payer.country } : undefined,
  };
  const wallet = { paypal: { ...person, account_id: payer?.id } };
  return {
    ...minimal,
    intent: order.intent,
    payment_source: payer || order.hasPaymentSource ? wallet : undefined,
    payer: payer && { ...person, payer_id: payer.id },
    purchase_units: [
      {
        ...order.unit,
        shipping: shippingView(order.approval?.payer, order.experience.shipping_preference),
        payments,
      },
    ],
    create_time: timestamp(order.createdAt),
  };
}
