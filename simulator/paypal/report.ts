import { DAY, HOUR, timestamp } from '../clock';
import { Refusal, type Route } from '../http';
import { feeOn, type Amount } from './amounts';
import type { Books, Call } from './books';
import { errorReply } from './errors';

const LAG = 3 * HOUR;
const MAX_RESULTS = 10_000;

const negative = (amount: Amount): Amount => ({ ...amount, value: `-${amount.value}` });
const STATUSES: Record<string, string> = {
  PENDING: 'P',
  DECLINED: 'D',
  FAILED: 'D',
  REFUNDED: 'V',
};

function transactionsOf(books: Books, account: string, isInRange: (at: number) => boolean) {
  const row = (id: string, code: string, status: string, at: number, details: object) => ({
    transaction_id: id,
    transaction_event_code: code,
    transaction_status: STATUSES[status] ?? 'S',
    transaction_initiation_date: timestamp(at),
    ...details,
  });
  const rows = [];
  for (const { order, capture } of books.captures.values()) {
    if (order.account !== account) continue;
    const { id, status, createdAt, amount, refunds } = capture;
    if (isInRange(createdAt))
      rows.push(
        row(id, 'T0006', status, createdAt, {
          transaction_amount: amount,
          fee_amount: negative(feeOn(amount).fee),
          custom_field: order.via?.customId ?? order.unit.custom_id,
          invoice_id: order.via?.invoiceNumber ?? order.unit.invoice_id,
        }),
      );
    for (const refund of refunds.filter((each) => isInRange(each.createdAt)))
      rows.push(
        row(refund.id, refund.isReversal ? 'T1106' : 'T1107', refund.status, refund.createdAt, {
          transaction_amount: negative(refund.amount),
          paypal_reference_id: id,
        }),
      );
  }
  return rows;
}

const refusal = (issue: string, description: string) =>
  new Refusal(errorReply(400, { issue, description }));

/** Transaction Search, which is three hours behind. */
export const reportRoutes = (books: Books): Route<Call>[] => [
  {
    method: 'GET',
    path: '/v1/reporting/transactions',
    handle({ account, query }) {
      if (!books.forms.transactionSearch) return errorReply(403);
      const [from = NaN, until = NaN] = ['start_date', 'end_date'].map((name) =>
        Date.parse(query.get(name) ?? ''),
      );
      if (!(until >= from && until - from <= 31 * DAY))
        throw refusal('INVALID_DATE_RANGE', 'A range is at most 31 days.');
      const refreshed = books.clock.now() - LAG;
      const all = transactionsOf(
        books,
        account,
        (at) => at >= from && at <= Math.min(until, refreshed),
      );
      if (all.length > MAX_RESULTS) throw refusal('RESULTSET_TOO_LARGE', 'Shorten the range.');
      const [page, size] = [
        Number(query.get('page') ?? 1),
        Math.min(Number(query.get('page_size') ?? 100), 500),
      ];
      const body = {
        transaction_details: all
          .slice((page - 1) * size, page * size)
          .map((info) => ({ transaction_info: info })),
        last_refreshed_datetime: timestamp(refreshed),
        page,
        total_items: all.length,
        total_pages: Math.ceil(all.length / size),
      };
      return { status: 200, body };
    },
  },
];
