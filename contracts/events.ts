import type { Dispute } from './disputes';
import type { Invoice } from './invoices';
import type { Movement } from './movements';
import type { Payment } from './payments';
import type { Subscription } from './subscriptions';

const named = <const Record extends string, const What extends string>(
  record: Record,
  ...list: What[]
) => list.map((what) => `${record}.${what}` as const);

export const PAYMENT_EVENTS = named(
  'payment',
  'completed',
  'pending',
  'authorized',
  'refunded',
  'reversed',
  'failed',
  'cancelled',
  'expired',
  'voided',
  'needs_review',
  'reviewed',
  'imported',
  'erased',
  'claimed',
);
const HOLD_EVENTS = named('payment', 'captured', 'reauthorized');
const REFUND_EVENTS = named('refund', 'pending', 'completed', 'failed');
const DISPUTE_EVENTS = named('dispute', 'opened', 'updated', 'resolved');
export const INVOICE_EVENTS = named(
  'invoice',
  'created',
  'sent',
  'reminded',
  'partially_paid',
  'paid',
  'cancelled',
  'refunded',
);

const SUBSCRIPTION_EVENTS = named(
  'subscription',
  'activated',
  'changed',
  'renewed',
  'payment_failed',
  'suspended',
  'resumed',
  'cancelled',
  'reactivated',
  'expired',
  'trial_ending',
  'renewal_coming',
);

export const EVENT_NAMES = [
  ...PAYMENT_EVENTS,
  ...HOLD_EVENTS,
  ...REFUND_EVENTS,
  ...DISPUTE_EVENTS,
  ...INVOICE_EVENTS,
  ...SUBSCRIPTION_EVENTS,
  'alert' as const,
];

export type PaymentEventName = (typeof PAYMENT_EVENTS)[number];
export type MovementEventName = (typeof HOLD_EVENTS | typeof REFUND_EVENTS)[number];
export type InvoiceEventName = (typeof INVOICE_EVENTS)[number];
export type SubscriptionEventName = (typeof SUBSCRIPTION_EVENTS)[number];
export type EventName = (typeof EVENT_NAMES)[number];

/** Something that a person should look at. */
export interface Alert {
  kind:
    'job_failed' | 'dispute' | 'mismatch' | 'error_rate' | 'refusal' | 'in_doubt' | 'unreachable';
  message: string;
  paymentId: string | null;
}

/** What each event carries: its records as they were when it happened. */
export type EventRecords = Record<PaymentEventName, { payment: Payment }> &
  Record<(typeof HOLD_EVENTS)[number], { payment: Payment; movement: Movement }> &
  Record<(typeof REFUND_EVENTS)[number], { payment: Payment; refund: Movement }> &
  Record<(typeof DISPUTE_EVENTS)[number], { payment: Payment; dispute: Dispute }> &
  Record<InvoiceEventName, { invoice: Invoice }> &
  Record<SubscriptionEventName, { subscription: Subscription }> & { alert: { alert: Alert } };

export type PayNowEvent<Name extends EventName = EventName> = {
  /** The same in every handler and on every try. */
  id: string;
  name: Name;
  createdAt: string;
} & EventRecords[Name];

export const DELIVERY_STATES = ['waiting', 'delivered', 'failed', 'dropped'] as const;
export type DeliveryState = (typeof DELIVERY_STATES)[number];

/** One event on its way to one handler. */
export interface Delivery {
  id: string;
  eventId: string;
  event: string;
  handler: string;
  /** False when no handler of this name is registered on the instance that answered. */
  isRegistered: boolean;
  paymentId: string | null;
  state: DeliveryState;
  failures: number;
  error: string | null;
  nextTryAt: string | null;
  createdAt: string;
}
