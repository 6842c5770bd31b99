import {
  PAYMENT_EVENTS,
  type MovementEventName,
  type PaymentEventName,
  type PayNowEvent,
} from '../../../contracts/events';
import { isPayback, type MovementChange } from './movement';
import type { PaymentRecord } from './payment';

type Facts = Pick<PaymentRecord, 'state' | 'paidAt' | 'refundedMinor'>;

/** The events that a change to a payment stands for. */
export function eventsOf(before: Facts, after: Facts): PaymentEventName[] {
  return PAYMENT_EVENTS.filter((name) => {
    switch (name) {
      // The time of payment is set once, also when the money was refunded before we heard of it.
      case 'payment.completed':
        return !before.paidAt && after.paidAt !== null;
      case 'payment.refunded':
        return after.refundedMinor > before.refundedMinor;
      default:
        return name === `payment.${after.state}` && after.state !== before.state;
    }
  });
}

/** The event that a change of a movement's state stands for. */
export function eventOfMovement({ after }: MovementChange): MovementEventName | undefined {
  if (after.state === 'requested') return undefined;
  if (isPayback(after)) return `refund.${after.state}`;
  if (after.state !== 'completed' || after.type === 'void') return undefined;
  return after.type === 'capture' ? 'payment.captured' : 'payment.reauthorized';
}

/** An alert does not say. */
export function isAboutSandbox(event: PayNowEvent): boolean {
  if ('alert' in event) return false;
  const record =
    'payment' in event ? event.payment : 'invoice' in event ? event.invoice : event.subscription;
  return record.environment === 'sandbox';
}
