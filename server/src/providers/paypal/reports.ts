import { z } from 'zod';

import type { Money } from '../../../../contracts/money';
import type { MovementState } from '../../../../contracts/movements';
import type { Transaction, TransactionPage } from '../../domain/audit';
import { DAY_MS, HOUR_MS } from '../../domain/time';
import { shortText } from '../lenient';
import { ProviderError, type Reports } from '../provider';
import type { Client } from './api/client';
import { orMissing, readAnswer } from './api/errors';
import { money, time, toSeconds } from './api/wire';
import { readOrder } from './order-reader';
import { orderPath } from './orders';
import { readCapture } from './payments';

const LAG_MS = 3 * HOUR_MS;
const [SHORTEST_WINDOW_MS, LONGEST_WINDOW_MS] = [60_000, 31 * DAY_MS];
const STATES: Record<string, MovementState> = { P: 'pending', D: 'failed' };

const info = z.object({
  transaction_id: z.string(),
  transaction_event_code: z.string().catch(''),
  transaction_status: z.string().catch(''),
  transaction_initiation_date: time,
  transaction_amount: money,
  fee_amount: money,
  paypal_reference_id: shortText,
  custom_field: shortText,
  invoice_id: shortText,
});

const reportBody = z.object({
  transaction_details: z.array(z.object({ transaction_info: info })).default([]),
  total_pages: z.number().default(1),
  last_refreshed_datetime: time,
});

const describedOrder = z.object({ purchase_units: z.array(z.object({ description: shortText })) });

const size = (amount: Money | null): Money | null =>
  amount && { ...amount, minor: Math.abs(amount.minor) };

/** The report also holds fees, transfers, conversions, and what the merchant bought. */
function toTransactions(row: z.output<typeof info>): Transaction[] {
  const { transaction_event_code: code, transaction_amount: amount } = row;
  const isIncoming = (amount?.minor ?? 1) > 0;
  const isPayment = code.startsWith('T00') && isIncoming;
  const isPayback = ['T1106', 'T1107', 'T1201'].includes(code) && !isIncoming;
  const at = row.transaction_initiation_date;
  if ((!isPayment && !isPayback) || at === undefined) return [];
  const parentId = isPayback ? (row.paypal_reference_id ?? null) : null;
  return [
    {
      id: row.transaction_id,
      type: isPayment ? 'payment' : 'refund',
      state: STATES[row.transaction_status] ?? 'completed',
      isReversal: isPayback && code !== 'T1107',
      reference: row.custom_field,
      invoiceNumber: row.invoice_id,
      parentId,
      amount: size(amount),
      fee: size(row.fee_amount),
      at,
    },
  ];
}

/** Gives nothing when the window holds too much to list. */
async function pageOf(call: Client, from: number, before: number, page: number) {
  const query = new URLSearchParams({
    start_date: toSeconds(from),
    end_date: toSeconds(before),
    page_size: '500',
    page: String(page),
  });
  try {
    const body = readAnswer(
      reportBody,
      await call({ method: 'GET', path: `/v1/reporting/transactions?${query}` }),
    );
    return {
      transactions: body.transaction_details.flatMap((each) =>
        toTransactions(each.transaction_info),
      ),
      pageCount: body.total_pages,
      reportedUntil: body.last_refreshed_datetime ?? Date.now() - LAG_MS,
    };
  } catch (error) {
    if (!(error instanceof ProviderError)) throw error;
    const { issue, status } = error.facts;
    if (issue === 'RESULTSET_TOO_LARGE') return undefined;
    // PayPal has no report yet of a window that begins inside its lag.
    if (status === 404 && from > Date.now() - 2 * LAG_MS)
      return { transactions: [], pageCount: 1, reportedUntil: from };
    if (status !== 403) throw error;
    const advice =
      "Turn on Transaction Search for this app in PayPal's developer dashboard. It can take nine hours to apply.";
    throw new ProviderError(`PayPal denied access to its report. ${advice}`, error.facts);
  }
}

async function* pagesOf(
  call: Client,
  from: number,
  before: number,
): AsyncGenerator<TransactionPage> {
  for (let [start, length] = [from, LONGEST_WINDOW_MS]; start < before;) {
    const end = Math.min(start + length, before);
    let [page, pageCount] = [1, 1];
    for (; page <= pageCount; page++) {
      const found = await pageOf(call, start, end, page);
      if (!found) break;
      pageCount = Math.max(found.pageCount, 1);
      // A window that has ended may give its own end as the report's.
      const reportedUntil =
        end < before && found.reportedUntil >= end - 1000 ? Infinity : found.reportedUntil;
      yield { ...found, reportedUntil, reached: start + ((end - start) * page) / pageCount };
    }
    if (page > pageCount) start = end;
    else length = Math.floor((end - start) / 2);
    if (length < SHORTEST_WINDOW_MS)
      throw new Error('There are too many transactions at one time to list.');
  }
}

export const reports = (call: Client): Reports => ({
  pages: (from, before) => pagesOf(call, from, before),

  async lookUp(captureId) {
    const capture = await orMissing(readCapture(call, captureId));
    if (!capture) return undefined;
    // The order has the payer and the refunds, but another app's order cannot be read.
    const answer =
      capture.orderId &&
      (await orMissing(call({ method: 'GET', path: orderPath(capture.orderId) })));
    const order = answer && readOrder(answer);
    if (!answer || !order || order.kind !== 'statement')
      return { statement: capture.statement, orderId: null, description: null };
    const description =
      describedOrder.safeParse(answer.body).data?.purchase_units[0]?.description ?? null;
    return { statement: order, orderId: capture.orderId, description };
  },
});
