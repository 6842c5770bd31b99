import type Stripe from 'stripe';
import type { Transaction } from '../../domain/audit';
import { shortText } from '../lenient';
import type { Reports } from '../provider';
import { orMissing, type Client } from './client';
import { fetchIntent, lookUp } from './lookup';
import { toMoney } from './money';
import { expanded, idOf, toRefund } from './reader';

const DISPUTE_STATES: Record<string, Transaction['state']> = { lost: 'completed', won: 'failed' };

/**
 * An entry is in the balance's currency, so the amount is its source's. Payouts, fees and transfers
 * are left out. A refund that fails and a dispute that is won each get a second entry.
 */
function toTransactions(entry: Stripe.BalanceTransaction): Transaction[] {
  const source = expanded(entry.source);
  const common = { fee: null, at: entry.created * 1000 };
  switch (source?.object) {
    case 'charge':
      if (entry.amount <= 0 || source.status !== 'succeeded') return [];
      return [
        {
          ...{ ...common, type: 'payment', state: 'completed', parentId: null },
          id: idOf(source.payment_intent) ?? source.id,
          amount: toMoney(source.amount_captured, source.currency),
          fee: toMoney(entry.fee, entry.currency),
          reference: shortText.parse(source.metadata?.paymentId),
        },
      ];
    case 'refund': {
      const { id, status: state, amount, captureId = null } = toRefund(source);
      return [{ ...common, type: 'refund', id, state, amount, parentId: captureId }];
    }
    case 'dispute':
      return [
        {
          ...{ ...common, type: 'refund', id: source.id, isReversal: true, isDispute: true },
          state: DISPUTE_STATES[source.status] ?? 'pending',
          amount: toMoney(source.amount, source.currency),
          parentId: idOf(source.payment_intent) ?? null,
        },
      ];
    default:
      return [];
  }
}

export const reports = (call: Client): Reports => ({
  async *pages(from, before) {
    const created = { gte: Math.floor(from / 1000), lt: Math.ceil(before / 1000) };
    let last: Stripe.BalanceTransaction | undefined;
    do {
      const query = { created, limit: 100, expand: ['data.source'], starting_after: last?.id };
      const { data, has_more } = await call((stripe) => stripe.balanceTransactions.list(query));
      last = has_more ? data.at(-1) : undefined;
      // The newest come first.
      const reached = last ? from + before - last.created * 1000 : before;
      yield { transactions: data.flatMap(toTransactions), reached, reportedUntil: Infinity };
    } while (last);
  },

  async lookUp(captureId) {
    const intent = captureId.startsWith('pi_') && (await orMissing(fetchIntent(call, captureId)));
    const statement = intent && (await lookUp(call)({ orderId: null, captureId, refundIds: [] }));
    if (!intent || !statement || statement.kind !== 'statement') return undefined;
    const [reference, description = null] = [intent.metadata?.paymentId, intent.description].map(
      (text) => shortText.parse(text),
    );
    return { statement, orderId: null, reference, description };
  },
});
