import { z } from 'zod';

import { DAY } from '../clock';
import type { Route } from '../http';
import { amountOf, amountSchema, cents, positiveCents, type Amount } from './amounts';
import { newId, type Books, type Call, type Capture, type Order, type Refund } from './books';
import { captureOf } from './captures';
import { notFound, readBody, unprocessable } from './errors';
import { announceRefund } from './events';
import { captureView, refundView } from './order-view';
import { once, PAYMENT_REQUEST_LIFE } from './replay';

const refundRequest = z.object({
  amount: amountSchema.optional(),
  custom_id: z.string().min(1).max(127).optional(),
  note_to_payer: z.string().min(1).max(255).optional(),
});

const leftOf = ({ amount, refunds }: Capture): bigint =>
  refunds.reduce(
    (rest, each) => rest - (each.status === 'FAILED' ? 0n : cents(each.amount)),
    cents(amount),
  );

export function restate(capture: Capture): void {
  const left = leftOf(capture);
  capture.status =
    left === 0n ? 'REFUNDED' : left < cents(capture.amount) ? 'PARTIALLY_REFUNDED' : 'COMPLETED';
}

/** Gives back `amount`, or all that is left. Refuses what PayPal refuses. */
export function addRefund(
  books: Books,
  order: Order,
  capture: Capture,
  amount?: Amount,
  more: Partial<Refund> = {},
): Refund {
  const { currency_code } = capture.amount;
  if (capture.status === 'PENDING')
    throw unprocessable('PENDING_CAPTURE', 'The capture is pending.');
  if (capture.status === 'DECLINED')
    throw unprocessable('REFUND_NOT_ALLOWED', 'The capture was declined.');
  if (capture.status === 'REFUNDED')
    throw unprocessable('CAPTURE_FULLY_REFUNDED', 'Nothing is left.');
  if (!more.isReversal && books.clock.now() - capture.createdAt > 180 * DAY)
    throw unprocessable('REFUND_TIME_LIMIT_EXCEEDED', 'It is over 180 days old.');
  if (amount && amount.currency_code !== currency_code)
    throw unprocessable('REFUND_CAPTURE_CURRENCY_MISMATCH', 'Use its currency.');
  const wanted = amount ? positiveCents(amount) : leftOf(capture);
  if (wanted > leftOf(capture))
    throw unprocessable('REFUND_AMOUNT_EXCEEDED', 'That is more than is left.');

  const isHeld = books.holdsRefunds || books.holdsRefundsOf.has(capture.id);
  const status = isHeld && !more.isReversal ? 'PENDING' : 'COMPLETED';
  const refund: Refund = {
    id: newId(),
    status,
    amount: amountOf(wanted, currency_code),
    createdAt: books.clock.now(),
    ...more,
    // A refund that is given no custom id has its order's.
    customId: more.customId ?? order.unit.custom_id,
  };
  capture.refunds.push(refund);
  books.refunds.set(refund.id, { order, capture, refund });
  restate(capture);
  announceRefund(books, order, capture, refund);
  return refund;
}

export const refundRoutes = (books: Books): Route<Call>[] => [
  {
    method: 'GET',
    path: '/v2/payments/captures/:id',
    handle({ account }, id) {
      const { order, capture } = captureOf(books, account, id);
      return { status: 200, body: captureView(books, order, capture, true) };
    },
  },
  {
    method: 'POST',
    path: '/v2/payments/captures/:id/refund',
    handle(call, id) {
      const { order, capture } = captureOf(books, call.account, id);
      return once(books, call, PAYMENT_REQUEST_LIFE, () => {
        const {
          amount,
          custom_id: customId,
          note_to_payer: note,
        } = readBody(refundRequest, call.text);
        const refund = addRefund(books, order, capture, amount, { customId, note });
        return { status: 201, show: () => refundView(books, capture, refund) };
      });
    },
  },
  {
    method: 'GET',
    path: '/v2/payments/refunds/:id',
    handle({ account }, id) {
      const found = books.refunds.get(id);
      if (found?.order.account !== account) throw notFound();
      return { status: 200, body: refundView(books, found.capture, found.refund) };
    },
  },
];
