import { z } from 'zod';

import type { PaymentSignal, RecordSignal, Signal } from '../../../domain/signal';
import { eventId, eventType, lenient, looseId as id, readJson, shortText } from '../../lenient';
import type { ReceivedEvent } from '../../provider';
import { looseLinks, parentId, time } from '../api/wire';

const resourceBody = z
  .object({
    id,
    order_id: id,
    custom_id: id,
    invoice_id: id,
    dispute_id: id,
    sale_id: id,
    billing_agreement_id: id,
    status: shortText,
    invoice: lenient(z.object({ id, status: shortText })),
    links: looseLinks,
    supplementary_data: lenient(z.object({ related_ids: z.object({ order_id: id }) })),
  })
  .catch({});
type Resource = z.output<typeof resourceBody>;

const eventBody = z.object({
  id: eventId,
  event_type: eventType,
  resource: resourceBody,
  create_time: time,
});

type Reader = (resource: Resource, at?: number) => Signal;

const ofOrder =
  (says: PaymentSignal['says']): Reader =>
  (order, at) => ({ record: 'payment', says, orderId: order.order_id ?? order.id, at });

const ofCapture =
  (says: PaymentSignal['says']): Reader =>
  (capture) => ({
    record: 'payment',
    says,
    orderId: capture.supplementary_data?.related_ids.order_id ?? parentId(capture, 'orders'),
    captureId: capture.id,
    paymentId: capture.custom_id,
  });

const ofHold =
  (says: PaymentSignal['says']): Reader =>
  (hold) => ({
    record: 'payment',
    says,
    orderId: hold.supplementary_data?.related_ids.order_id ?? parentId(hold, 'orders'),
    paymentId: hold.custom_id,
  });

const ofRefund =
  (says: PaymentSignal['says']): Reader =>
  (refund) => ({
    record: 'payment',
    says,
    refundId: refund.id,
    captureId: parentId(refund, 'captures'),
    paymentId: refund.invoice_id,
  });

// Real events wrap the invoice, and those of PayPal's simulator do not.
const ofInvoice =
  (said?: RecordSignal['paid']): Reader =>
  (resource) => {
    const { id, status = '' } = resource.invoice?.id ? resource.invoice : resource;
    return {
      record: 'invoice',
      id,
      paid: said ?? (/^(PARTIALLY_)?(PAID|REFUNDED)$/.test(status) ? 'before' : undefined),
    };
  };

const ofDispute: Reader = (dispute) => ({ record: 'dispute', id: dispute.dispute_id });

const ofSubscription: Reader = ({ id }) => ({ record: 'subscription', id });

const ofSale: Reader = (sale) => ({
  record: 'subscription',
  id: sale.billing_agreement_id,
  captureId: sale.id,
});

// A reversal may name no sale. Its own id is then either the sale's or a refund's.
const ofSaleRefund =
  (says: PaymentSignal['says']): Reader =>
  ({ id, sale_id }) => ({ record: 'payment', says, captureId: sale_id ?? id, refundId: id });

const each = (prefix: string, names: string, reader: Reader) =>
  Object.fromEntries(names.split(' ').map((name) => [`${prefix}.${name}`, reader]));

const SUBSCRIBED: Record<string, Reader> = {
  'CHECKOUT.ORDER.APPROVED': ofOrder('approved'),
  'CHECKOUT.ORDER.VOIDED': ofOrder('changed'),
  'PAYMENT.CAPTURE.COMPLETED': ofCapture('completed'),
  'PAYMENT.CAPTURE.PENDING': ofCapture('pending'),
  'PAYMENT.CAPTURE.DECLINED': ofCapture('declined'),
  'PAYMENT.CAPTURE.DENIED': ofCapture('declined'),
  'PAYMENT.CAPTURE.REFUNDED': ofRefund('refunded'),
  'PAYMENT.CAPTURE.REVERSED': ofRefund('reversed'),
  ...each('PAYMENT.REFUND', 'PENDING COMPLETED', ofRefund('refunded')),
  'PAYMENT.AUTHORIZATION.CREATED': ofHold('authorized'),
  'PAYMENT.AUTHORIZATION.VOIDED': ofHold('changed'),
  ...each('INVOICING.INVOICE', 'CREATED UPDATED SCHEDULED CANCELLED', ofInvoice()),
  'INVOICING.INVOICE.PAID': ofInvoice('now'),
  'INVOICING.INVOICE.REFUNDED': ofInvoice('before'),
  ...each('CUSTOMER.DISPUTE', 'CREATED UPDATED RESOLVED', ofDispute),
  ...each(
    'BILLING.SUBSCRIPTION',
    'ACTIVATED RE-ACTIVATED UPDATED SUSPENDED CANCELLED EXPIRED PAYMENT.FAILED',
    ofSubscription,
  ),
  'PAYMENT.SALE.COMPLETED': ofSale,
  ...each('PAYMENT.SALE', 'PENDING DENIED', (sale) =>
    ofSubscription({ id: sale.billing_agreement_id }),
  ),
  'PAYMENT.SALE.REFUNDED': ofSaleRefund('refunded'),
  'PAYMENT.SALE.REVERSED': ofSaleRefund('reversed'),
};

export const SUBSCRIBED_TYPES = Object.keys(SUBSCRIBED);

// A webhook that was set up by hand may send these too.
const READERS = new Map(
  Object.entries({
    ...SUBSCRIBED,
    'PAYMENT.REFUND.FAILED': ofRefund('changed'),
    'CHECKOUT.ORDER.COMPLETED': ofOrder('pending'),
    'CHECKOUT.PAYMENT-APPROVAL.REVERSED': ofOrder('changed'),
  }),
);

export function readEvent(body: string): ReceivedEvent | undefined {
  const event = readJson(eventBody, body);
  if (!event) return undefined;
  const signal = READERS.get(event.event_type)?.(event.resource, event.create_time) ?? null;
  return { id: event.id, type: event.event_type, signal, body };
}
