import { reviewRequest } from '../../../../contracts/actions';
import type { Keyed } from '../../../../contracts/movements';
import type { PaymentDetail } from '../../../../contracts/payments';
import { describeMoney, withChanges, type Verdict } from '../../domain/balance';
import { digest } from '../../domain/digest';
import { totalRefundable } from '../../domain/movement';
import { amountOf } from '../../domain/payment';
import { accepted } from '../../domain/review';
import { conflict, parseInput } from '../../errors';
import type { Store } from '../../store';
import type { Actor } from '../../store/timeline';
import { causeOf } from '../lifecycle/subject';
import type { Exchange } from './exchange';
import type { PaymentCheck, Ledger } from './ledger';
import type { Payments } from './records';

export interface ReviewInput extends Keyed {
  reason: string;
}

/** Ends the review of a `needs_review` payment. The third way is to refund it. */
export interface ReviewsService {
  /** Takes the provider's amount as the payment's, and lets it be fulfilled. */
  accept(paymentId: string, input: ReviewInput, actor?: Actor): Promise<PaymentDetail>;
  /** Marks as failed one for which no money arrived. */
  dismiss(paymentId: string, input: ReviewInput, actor?: Actor): Promise<PaymentDetail>;
}

interface Needs {
  store: Store;
  ledger: Ledger;
  exchange: Exchange;
  payments: Payments;
}

export function createReviews({
  store: { movements },
  ledger,
  exchange,
  payments,
}: Needs): ReviewsService {
  async function accept({ row }: PaymentCheck): Promise<Verdict> {
    const verdict = accepted(row, await movements.of(row), Date.now());
    if (verdict) return verdict;
    throw conflict('No money has arrived for this payment, so there is nothing to accept.');
  }

  /** A payment is called unpaid only on the provider's latest word. */
  async function dismiss(check: PaymentCheck, reason: string): Promise<Verdict> {
    const { read, apply } = exchange(check, await check.connect());
    const outcome = await read();
    const latest = await apply(outcome);
    if (outcome.kind === 'statement' && outcome.captures.some(({ status }) => status === 'pending'))
      throw conflict(
        'The provider still holds this payment as pending, so its money may yet arrive.',
      );
    if (latest.state !== 'needs_review')
      throw conflict(`This payment is now ${latest.state.replace('_', ' ')}, and needs no review.`);
    if (totalRefundable(await movements.of(latest)))
      throw conflict('Money has arrived for this payment. Accept it or refund it.');
    if (latest.reach === 'lost') return ledger.closing(latest, reason);
    if (latest.hold?.status === 'open') throw conflict('This payment has an open hold. Void it.');
    return { changes: { state: 'failed' }, nextCheck: null };
  }

  const review =
    (action: 'accepted' | 'dismissed', judge: typeof dismiss): ReviewsService['accept'] =>
    async (paymentId, input, actor) => {
      const { reason: comment, idempotencyKey } = parseInput(reviewRequest, input);
      const reviewKey = idempotencyKey && digest(action, idempotencyKey);
      await ledger.hold(await payments.record(paymentId), causeOf(actor), async (check) => {
        if (reviewKey && check.row.reviewKey === reviewKey) return check.row;
        if (check.row.state !== 'needs_review')
          throw conflict('This payment does not need review.');
        const verdict = withChanges(await judge(check, comment), { reviewKey });
        const note = { action, comment, amount: describeMoney(amountOf(check.row)) };
        return check.finish({ ...verdict, note, event: 'payment.reviewed' });
      });
      return payments.get(paymentId);
    };

  return { accept: review('accepted', accept), dismiss: review('dismissed', dismiss) };
}
