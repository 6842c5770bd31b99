import type { Payment } from './payments';

export const PAYMENT_EVENTS = [
  'payment.completed',
  'payment.pending',
  'payment.refunded',
  'payment.failed',
  'payment.cancelled',
  'payment.expired',
  'payment.needs_review',
] as const;
export type PaymentEventName = (typeof PAYMENT_EVENTS)[number];

export const EVENT_NAMES = [...PAYMENT_EVENTS] as const;
export type EventName = (typeof EVENT_NAMES)[number];

/** What each event carries: its records as they were when it happened. */
export type EventRecords = Record<PaymentEventName, { payment: Payment }>;

export type PayNowEvent<Name extends EventName = EventName> = {
  /** The same in every handler and on every try. */
  id: string;
  name: Name;
  createdAt: string;
} & EventRecords[Name];

export const DELIVERY_STATES = ['waiting', 'delivered', 'failed'] as const;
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
