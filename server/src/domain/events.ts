import { PAYMENT_EVENTS, type PaymentEventName } from '../../../contracts/events';
import type { PaymentRecord } from './payment';

type Facts = Pick<PaymentRecord, 'state' | 'paidAt' | 'refundedMinor'>;

/** The events that a change to a payment stands for. */
export function eventsOf(before: Facts | null, after: Facts): PaymentEventName[] {
  return PAYMENT_EVENTS.filter((name) => {
    switch (name) {
      // The time of payment is set once, also when the money was refunded before we heard of it.
      case 'payment.completed':
        return !before?.paidAt && after.paidAt !== null;
      case 'payment.refunded':
        return after.refundedMinor > (before?.refundedMinor ?? 0);
      default:
        return name === `payment.${after.state}` && after.state !== before?.state;
    }
  });
}
