import { toDecimal } from '../../../contracts/money';
import type { Payment } from '../../../contracts/payments';
import { isCapture, isPayback, sumOf, type MovementRecord } from './movement';
import type { PaymentRecord } from './payment';
import { toPayment } from './present';

export type PeriodShare = Payment & { capturedAt: string };

/**
 * A payment with only the money that moved in a period, counted as the overview counts it. `moved`
 * are its movements in that period, newest first. Of its captures, only the newest gives the share.
 */
export function shareOf(
  record: PaymentRecord,
  capture: MovementRecord,
  moved: MovementRecord[],
): PeriodShare | undefined {
  const { currency } = capture;
  const own = moved.filter((row) => row.currency === currency);
  const captures = own.filter(isCapture);
  if (captures[0]?.documentId !== capture.documentId) return undefined;

  const decimal = (minor: number) => toDecimal({ minor, currency });
  const fees = captures.flatMap(({ feeMinor }) => feeMinor ?? []);
  const fee = fees.reduce((sum, each) => sum + each, 0);
  const payment = toPayment(record);
  const isOwnCurrency = currency === record.currency;
  // A hold can be captured across two periods, and its tax is due once.
  const isFirst = captures.some(({ providerId }) => providerId === record.providerCaptureId);
  return Object.assign(payment, {
    currency,
    amount: isOwnCurrency ? payment.amount : decimal(sumOf(captures)),
    breakdown: isOwnCurrency && isFirst ? payment.breakdown : null,
    tax: isOwnCurrency && isFirst ? payment.tax : null,
    capturedAmount: decimal(sumOf(captures)),
    refundedAmount: decimal(sumOf(own.filter(isPayback))),
    fee: fees.length ? decimal(fee) : null,
    net: decimal(sumOf(captures) - fee),
    capturedAt: new Date(capture.occurredAt).toISOString(),
  });
}
