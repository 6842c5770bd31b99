import type Stripe from 'stripe';
import { z } from 'zod';
import type { PaymentSignal, Signal } from '../../domain/signal';
import { eventId, eventType, lenient, looseId, readJson, shortText } from '../lenient';
import type { ReceivedEvent } from '../provider';
import { withoutSecrets } from './keys';

const metadata = lenient(z.object({ paymentId: looseId, subscriptionId: looseId }));

const objectBody = z
  .object({
    id: looseId,
    status: shortText,
    payment_status: shortText,
    payment_intent: looseId,
    metadata,
    mode: shortText,
    // An invoice had `subscription` before API version 2025-03-31, and a webhook keeps its version.
    subscription: looseId,
    parent: lenient(
      z.object({ subscription_details: lenient(z.object({ subscription: looseId, metadata })) }),
    ),
  })
  .catch({});

const eventBody = z.object({
  id: eventId,
  type: eventType,
  data: lenient(z.object({ object: objectBody })),
});

type Reader = (object: z.output<typeof objectBody>) => Signal;

const ofSubscription: Reader = ({ id, metadata }) => ({
  record: 'subscription',
  id,
  recordId: metadata?.subscriptionId,
});

const ofBill: Reader = ({ parent, subscription }) => {
  const { subscription: id = subscription, metadata } = parent?.subscription_details ?? {};
  return ofSubscription({ id, metadata });
};

// A session's own PaymentIntent is known here only once it is paid, so its events are found by our id.
const ofOrder =
  (says: PaymentSignal['says']): Reader =>
  ({ id, mode, payment_intent, metadata }) =>
    mode === 'subscription'
      ? ofSubscription({ id, metadata })
      : {
          record: 'payment',
          says,
          orderId: id,
          captureId: payment_intent ?? id,
          paymentId: metadata?.paymentId,
        };

const ofRefund: Reader = ({ id, status, payment_intent }) => ({
  record: 'payment',
  says: status === 'failed' || status === 'canceled' ? 'changed' : 'refunded',
  refundId: id,
  captureId: payment_intent,
});

const ofDispute: Reader = ({ id }) => ({ record: 'dispute', id });

const SUBSCRIBED = {
  'checkout.session.completed': (session) =>
    ofOrder(session.payment_status === 'paid' ? 'completed' : 'unpaid')(session),
  'checkout.session.async_payment_succeeded': ofOrder('completed'),
  'checkout.session.async_payment_failed': ofOrder('declined'),
  'checkout.session.expired': ofOrder('unpaid'),
  'payment_intent.succeeded': ofOrder('completed'),
  'payment_intent.processing': ofOrder('pending'),
  'payment_intent.amount_capturable_updated': ofOrder('authorized'),
  'payment_intent.payment_failed': ofOrder('unpaid'),
  'payment_intent.canceled': ofOrder('unpaid'),
  'refund.created': ofRefund,
  'refund.updated': ofRefund,
  'refund.failed': ofRefund,
  'charge.dispute.created': ofDispute,
  'charge.dispute.updated': ofDispute,
  'charge.dispute.closed': ofDispute,
  'charge.dispute.funds_reinstated': ofDispute,
  'customer.subscription.created': ofSubscription,
  'customer.subscription.updated': ofSubscription,
  'customer.subscription.deleted': ofSubscription,
  // Not `invoice.created`: while an endpoint fails on that, Stripe holds the charge back for days.
  'invoice.paid': ofBill,
  'invoice.payment_failed': ofBill,
  'invoice.payment_action_required': ofBill,
  'invoice.voided': ofBill,
} satisfies Partial<Record<Stripe.Event.Type, Reader>>;

export const SUBSCRIBED_TYPES = Object.keys(SUBSCRIBED) as (keyof typeof SUBSCRIBED)[];

// A webhook that was set up by hand may send these too.
const READERS = new Map<string, Reader>([
  ...Object.entries(SUBSCRIBED),
  ['charge.refunded', ofOrder('changed')],
  ['charge.refund.updated', ofRefund],
  ['charge.dispute.funds_withdrawn', ofDispute],
  ['invoice.payment_succeeded', ofBill],
]);

export function readEvent(body: string): ReceivedEvent | undefined {
  const event = readJson(eventBody, body);
  if (!event) return undefined;
  const signal = READERS.get(event.type)?.(event.data?.object ?? {}) ?? null;
  return { id: event.id, type: event.type, signal, body: withoutSecrets(body) };
}
