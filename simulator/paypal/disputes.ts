import { DAY, timestamp } from '../clock';
import { badControl, type Route } from '../http';
import { captureIn, refundInDashboard } from './back-office';
import { newId, type Books, type Call, type Dispute } from './books';
import { notFound } from './errors';
import { link } from './order-view';

const DISPUTES = '/v1/customer/disputes';

const outline = ({ id, createdAt, updatedAt, outcome, capture }: Dispute) => ({
  dispute_id: id,
  create_time: new Date(createdAt).toISOString(),
  update_time: new Date(updatedAt).toISOString(),
  reason: 'MERCHANDISE_OR_SERVICE_NOT_RECEIVED',
  status: outcome ? 'RESOLVED' : 'WAITING_FOR_SELLER_RESPONSE',
  dispute_amount: capture.amount,
  seller_response_due_date: outcome ? undefined : timestamp(createdAt + 10 * DAY),
});

const view = (dispute: Dispute) => ({
  ...outline(dispute),
  disputed_transactions: [
    {
      seller_transaction_id: dispute.capture.id,
      custom: dispute.order.via?.customId,
      invoice_number: dispute.order.via?.invoiceNumber,
    },
  ],
  dispute_outcome: dispute.outcome && { outcome_code: dispute.outcome },
});

export function openDispute(books: Books, orderId: string): string {
  const { order, capture } = captureIn(books, orderId, 'COMPLETED', 'PARTIALLY_REFUNDED');
  const now = books.clock.now();
  const dispute = {
    id: `PP-D-${newId(8)}`,
    account: order.account,
    order,
    capture,
    createdAt: now,
    updatedAt: now,
  };
  books.disputes.set(dispute.id, dispute);
  books.announce(order.account, 'CUSTOMER.DISPUTE.CREATED', 'dispute', view(dispute));
  return dispute.id;
}

/** With `moneyLater`, a lost dispute's money stays until it is reversed by itself. */
export function resolveDispute(
  books: Books,
  id: string,
  winner: 'buyer' | 'seller',
  moneyLater = false,
): void {
  const dispute = books.disputes.get(id);
  if (!dispute || dispute.outcome) throw badControl(`There is no open dispute ${id}.`, 404);
  dispute.outcome = `RESOLVED_${winner.toUpperCase()}_FAVOUR`;
  dispute.updatedAt = books.clock.now();
  const hasMoney = dispute.capture.status !== 'REFUNDED';
  if (winner === 'buyer' && hasMoney && !moneyLater)
    refundInDashboard(books, dispute.capture.id, undefined, true);
  books.announce(dispute.account, 'CUSTOMER.DISPUTE.RESOLVED', 'dispute', view(dispute));
}

export const disputeRoutes = (books: Books): Route<Call>[] => [
  {
    method: 'GET',
    path: DISPUTES,
    handle({ account, query }) {
      const since = Date.parse(query.get('update_time_after') ?? '') || 0;
      const captureId = query.get('disputed_transaction_id');
      const size = Math.min(Number(query.get('page_size') ?? 10), 50);
      const page = Number(query.get('page') ?? 1);
      const byPage = books.forms.disputePaging === 'page';
      const start = byPage
        ? (page - 1) * size
        : Number(Buffer.from(query.get('next_page_token') ?? '', 'base64').toString());
      const end = start + size;
      const all = [...books.disputes.values()]
        .filter((each) => each.account === account && each.updatedAt >= since)
        .filter(({ capture }) => !captureId || capture.id === captureId);
      const onward = byPage
        ? `page_size=${size}&page=${page + 1}`
        : `next_page_token=${encodeURIComponent(Buffer.from(String(end)).toString('base64'))}`;
      const next = end < all.length ? [link(books, 'next', `${DISPUTES}?${onward}`)] : [];
      const items = all.slice(start, end).map(outline);
      return {
        status: 200,
        body: {
          items: items.length ? items : undefined,
          links: [link(books, 'self', DISPUTES), ...next],
        },
      };
    },
  },
  {
    method: 'GET',
    path: `${DISPUTES}/:id`,
    handle({ account }, id) {
      const dispute = books.disputes.get(id);
      if (dispute?.account !== account) throw notFound();
      return { status: 200, body: view(dispute) };
    },
  },
];
