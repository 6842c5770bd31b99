import { z } from 'zod';
import { DAY } from '../clock';
import type { Route } from '../http';
import type { Call, Dispute, Refund, Sale, StripeBooks } from './books';
import { invalid, missing, readParams } from './errors';
import { pageOf, paging } from './paging';
import { count, metadata } from './params';
import { saleOf } from './sales';

function recount({ charge, refunds }: Sale): void {
  if (!charge) return;
  charge.amount_refunded = refunds.reduce(
    (sum, { status, amount }) => sum + (status === 'failed' ? 0 : amount),
    0,
  );
  charge.refunded = charge.amount_refunded === charge.amount_captured;
}

export function addRefund(
  books: StripeBooks,
  sale: Sale,
  wanted?: number,
  given: Refund['metadata'] = {},
): Refund {
  const { charge, account, disputes } = sale;
  if (!charge?.captured) throw invalid('This payment has no money to refund.');
  if (disputes.some(({ status }) => status !== 'won'))
    throw invalid('This charge has been charged back.', 'charge_disputed');
  if (charge.refunded) throw invalid('This charge has been refunded.', 'charge_already_refunded');
  const left = charge.amount_captured - charge.amount_refunded;
  if ((wanted ?? left) > left) throw invalid('That is more than is left to refund.');
  const refund: Refund = {
    ...books.stamp('re', sale),
    object: 'refund',
    amount: wanted ?? left,
    charge: charge.id,
    currency: charge.currency,
    metadata: given,
    payment_intent: charge.payment_intent,
    status:
      books.holdsRefunds || books.holdsRefundsOf.has(charge.payment_intent)
        ? 'pending'
        : 'succeeded',
  };
  sale.refunds.push(refund);
  books.enter(account, 'refund', refund, -refund.amount);
  recount(sale);
  books.announce(account, 'refund.created', refund);
  books.announce(account, 'charge.refunded', charge);
  return refund;
}

/** A refund can also fail days after it has succeeded. */
export function endRefund(books: StripeBooks, sale: Sale, refund: Refund, accept: boolean): void {
  refund.status = accept ? 'succeeded' : 'failed';
  recount(sale);
  books.announce(sale.account, 'refund.updated', refund);
  if (accept) return;
  books.enter(sale.account, 'refund_failure', refund, refund.amount);
  books.announce(sale.account, 'refund.failed', refund);
}

/** A bank disputes the whole charge, whatever has been refunded. */
export function openDispute(books: StripeBooks, sale: Sale): string {
  const { charge } = sale;
  if (!charge?.captured) throw invalid('This payment has no money to dispute.');
  const dispute: Dispute = {
    ...books.stamp('dp', sale),
    object: 'dispute',
    amount: charge.amount_captured,
    charge: charge.id,
    currency: charge.currency,
    evidence_details: {
      due_by: books.seconds() + (10 * DAY) / 1000,
      enhanced_eligibility: {},
      has_evidence: false,
      past_due: false,
      submission_count: 0,
    },
    payment_intent: charge.payment_intent,
    reason: 'product_not_received',
    status: 'needs_response',
  };
  charge.disputed = true;
  sale.disputes.push(dispute);
  books.enter(sale.account, 'adjustment', dispute, -dispute.amount);
  books.announce(sale.account, 'charge.dispute.created', dispute);
  return dispute.id;
}

export function closeDispute(
  books: StripeBooks,
  sale: Sale,
  id: string,
  status: 'won' | 'lost',
): void {
  const dispute = sale.disputes.find((each) => each.id === id);
  if (!dispute) throw missing(id);
  dispute.status = status;
  if (status === 'won') books.enter(sale.account, 'adjustment', dispute, dispute.amount);
  books.announce(sale.account, 'charge.dispute.closed', dispute);
}

export const refundRoutes = (books: StripeBooks): Route<Call, unknown>[] => [
  {
    method: 'POST',
    path: '/v1/refunds',
    handle({ account, params }) {
      const given = readParams(
        z.strictObject({
          payment_intent: z.string(),
          amount: count.pipe(z.number().min(1)).optional(),
          metadata,
        }),
        params,
      );
      return addRefund(
        books,
        saleOf(books, account, given.payment_intent),
        given.amount,
        given.metadata,
      );
    },
  },
  {
    method: 'GET',
    path: '/v1/refunds',
    handle({ account, params }) {
      const query = readParams(z.strictObject({ ...paging, payment_intent: z.string() }), params);
      return pageOf(saleOf(books, account, query.payment_intent).refunds, '/v1/refunds', query);
    },
  },
  {
    method: 'GET',
    path: '/v1/disputes',
    handle({ account, params }) {
      const query = readParams(
        z.strictObject({
          ...paging,
          payment_intent: z.string().optional(),
          created: z.object({ gte: count }).optional(),
        }),
        params,
      );
      const sales = query.payment_intent
        ? [saleOf(books, account, query.payment_intent)]
        : books.sales.filter((sale) => sale.account === account);
      const found = sales
        .flatMap(({ disputes }) => disputes)
        .filter(({ created }) => created >= (query.created?.gte ?? 0));
      return pageOf(found, '/v1/disputes', query);
    },
  },
  {
    method: 'GET',
    path: '/v1/disputes/:id',
    handle({ account }, id) {
      const dispute = saleOf(books, account, id).disputes.find((each) => each.id === id);
      if (!dispute) throw missing(id);
      return dispute;
    },
  },
];
