import { z } from 'zod';

import type { PaymentSignal, Signal } from '../../../domain/signal';
import type { ReceivedEvent } from '../../provider';
import { lenient, money } from '../wire';

const id = lenient(z.string().regex(/^[\w-]{1,255}$/));

const resourceBody = z
  .object({
    id,
    order_id: id,
    custom_id: id,
    invoice_id: id,
    links: lenient(z.array(z.object({ rel: z.string().catch(''), href: z.string().catch('') }))),
    supplementary_data: lenient(z.object({ related_ids: z.object({ order_id: id }) })),
    seller_payable_breakdown: lenient(z.object({ total_refunded_amount: money })),
  })
  .catch({});
type Resource = z.output<typeof resourceBody>;

const eventBody = z.object({
  id: z.string().regex(/^[!-~]{1,255}$/),
  event_type: z.string().regex(/^[ -~]{1,255}$/),
  resource: resourceBody,
});

/** The id at the end of the `up` link, if that leads to this kind of record. */
function parentId({ links = [] }: Resource, kind: string): string | undefined {
  const href = links.find(({ rel }) => rel === 'up')?.href ?? '';
  return new RegExp(`/${kind}/([\\w-]{1,255})$`).exec(href)?.[1];
}

type Reader = (resource: Resource) => Signal;

const ofOrder =
  (says: PaymentSignal['says']): Reader =>
  (order) => ({ record: 'payment', says, orderId: order.order_id ?? order.id });

const ofCapture =
  (says: PaymentSignal['says']): Reader =>
  (capture) => ({
    record: 'payment',
    says,
    orderId: capture.supplementary_data?.related_ids.order_id ?? parentId(capture, 'orders'),
    captureId: capture.id,
    paymentId: capture.custom_id,
  });

const ofRefund: Reader = (refund) => ({
  record: 'payment',
  says: 'refunded',
  captureId: parentId(refund, 'captures'),
  paymentId: refund.custom_id ?? refund.invoice_id,
  refundedMinor: refund.seller_payable_breakdown?.total_refunded_amount?.minor,
});

const SUBSCRIBED: Record<string, Reader> = {
  'CHECKOUT.ORDER.APPROVED': ofOrder('approved'),
  'CHECKOUT.ORDER.VOIDED': ofOrder('changed'),
  'PAYMENT.CAPTURE.COMPLETED': ofCapture('completed'),
  'PAYMENT.CAPTURE.PENDING': ofCapture('pending'),
  'PAYMENT.CAPTURE.DECLINED': ofCapture('declined'),
  'PAYMENT.CAPTURE.DENIED': ofCapture('declined'),
  'PAYMENT.CAPTURE.REFUNDED': ofRefund,
  'PAYMENT.CAPTURE.REVERSED': ofRefund,
};

export const SUBSCRIBED_TYPES = Object.keys(SUBSCRIBED);

// A webhook that was set up by hand may send these too.
const READERS = new Map(
  Object.entries({
    ...SUBSCRIBED,
    'CHECKOUT.ORDER.COMPLETED': ofOrder('pending'),
    'CHECKOUT.PAYMENT-APPROVAL.REVERSED': ofOrder('changed'),
  }),
);

export function readEvent(body: string): ReceivedEvent | undefined {
  let json: unknown;
  try {
    json = JSON.parse(body);
  } catch {
    return undefined;
  }
  const event = eventBody.safeParse(json).data;
  if (!event) return undefined;
  const signal = READERS.get(event.event_type)?.(event.resource) ?? null;
  return { id: event.id, type: event.event_type, signal };
}
