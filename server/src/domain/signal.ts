import { isPaid, isUnpaidAndOpen, type PaymentRecord } from './payment';

/** What a webhook points at. It decides only whether the provider is asked, never any money. */
export interface PaymentSignal {
  record: 'payment';
  says: 'approved' | 'pending' | 'completed' | 'declined' | 'refunded' | 'changed';
  orderId?: string;
  captureId?: string;
  /** Our own id, as the provider repeats it. */
  paymentId?: string;
  /** All that has been refunded, according to the event. */
  refundedMinor?: number;
}

export type Signal = PaymentSignal;

/** Whether the signal says something that the record does not. */
export function isNews(payment: PaymentRecord, signal: PaymentSignal): boolean {
  const { state } = payment;
  switch (signal.says) {
    case 'approved':
      return isUnpaidAndOpen(state) || state === 'confirming' || state === 'expired';
    case 'pending':
      return payment.providerCaptureId === null;
    case 'completed':
      return !isPaid(state);
    case 'declined':
      return state !== 'failed';
    case 'refunded':
      return payment.refundedMinor < (signal.refundedMinor ?? payment.amountMinor);
    case 'changed':
      return true;
  }
}
