import type { PaymentSummary } from './payments';

/** What the buyer was charged, or else is asked for. A hold can be captured in part. */
export const paidAmount = ({
  state,
  amount,
  capturedAmount,
}: Pick<PaymentSummary, 'state' | 'amount' | 'capturedAmount'>): string =>
  ['completed', 'partially_refunded', 'refunded', 'reversed'].includes(state) &&
  Number(capturedAmount) > 0
    ? capturedAmount
    : amount;
