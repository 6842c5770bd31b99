import { reviewRequest } from '../../../../contracts/actions';
import type { Keyed } from '../../../../contracts/movements';
import type { PaymentDetail } from '../../../../contracts/payments';
import { describeMoney, judgeStatement, type Verdict } from '../../domain/balance';
import { digest } from '../../domain/digest';
import { RELEASED } from '../../domain/followed';
import {
  isCapture,
  isDone,
  sumOf,
  totalRefundable,
  type MovementRecord,
} from '../../domain/movement';
import { statementOf } from '../../domain/outcome';
import { amountOf, type PaymentRecord } from '../../domain/payment';
import { toPayment } from '../../domain/present';
import { conflict, parseInput } from '../../errors';
import { movementStore } from '../../store/movements';
import { paymentStore } from '../../store/payments';
import type { Actor } from '../../store/timeline';
import { inTransaction } from '../../store/transactions';
import { startDealing } from './dealing';
import { createLeases } from '../runtime/leases';
import type { Note } from './ledger';
import { service, type Context } from '../lookup';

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

function accepted(held: PaymentRecord, rows: MovementRecord[]): Verdict {
  const taken = rows.filter((row) => isCapture(row) && isDone(row));
  const [first] = taken;
  if (!first)
    throw conflict('No money has arrived for this payment, so there is nothing to accept.');
  const adopted = {
    amountMinor: sumOf(taken),
    currency: first.currency,
    cart: held.cart && { currency: held.currency, ...held.cart },
    // Whoever accepts an item that was sold out finds one outside the counted stock.
    stock: held.stock === 'released' ? ('closed' as const) : held.stock,
    reason: null,
  };
  const { changes } = judgeStatement({ ...held, ...adopted }, statementOf(), rows, Date.now());
  return {
    changes: { ...adopted, ...changes },
    reported: describeMoney(amountOf({ ...held, ...adopted })),
  };
}

function dismissed(held: PaymentRecord, rows: MovementRecord[]): Verdict {
  if (totalRefundable(rows))
    throw conflict('Money has arrived for this payment. Accept it or refund it.');
  if (held.hold?.status === 'open') throw conflict('This payment has an open hold. Void it.');
  return { changes: { state: 'failed', dueAt: null } };
}

export function reviews({ strapi }: Context): ReviewsService {
  const leases = createLeases(strapi, paymentStore(strapi));
  const payments = service(strapi, 'payments');

  /** A payment is called unpaid only on the provider's latest word. */
  async function confirmUnpaid(
    held: PaymentRecord,
    cause: Pick<Note, 'source' | 'actor'>,
  ): Promise<PaymentRecord> {
    const dealing = startDealing(strapi, held, cause);
    const outcome = await dealing.read(await dealing.connect());
    const latest = await dealing.apply(outcome, true);
    const isPending =
      outcome.kind === 'statement' && outcome.captures.some(({ status }) => status === 'pending');
    if (isPending)
      throw conflict(
        'The provider still holds this payment as pending, so its money may yet arrive.',
      );
    if (latest.state !== 'needs_review')
      throw conflict(`This payment is now ${latest.state.replace('_', ' ')}, and needs no review.`);
    return latest;
  }

  const review =
    (action: 'accepted' | 'dismissed', judge: typeof accepted): ReviewsService['accept'] =>
    async (paymentId, input, actor) => {
      const { reason: comment, idempotencyKey } = parseInput(reviewRequest, input);
      const reviewKey = idempotencyKey && digest(action, idempotencyKey);
      const cause = { source: actor ? 'admin' : 'system', actor } as const;
      await leases.exclusively(await payments.record(paymentId), async (found) => {
        if (reviewKey && found.reviewKey === reviewKey) return found;
        if (found.state !== 'needs_review') throw conflict('This payment does not need review.');
        const held = action === 'dismissed' ? await confirmUnpaid(found, cause) : found;
        const { changes, reported } = judge(held, await movementStore(strapi).of(held));
        const note = { ...cause, action, comment, amount: describeMoney(amountOf(held)), reported };
        return inTransaction(strapi, async () => {
          const after = await service(strapi, 'ledger').change(
            held,
            { ...changes, reviewKey, ...RELEASED },
            note,
          );
          await service(strapi, 'outbox').publish('payment.reviewed', {
            payment: toPayment(after),
          });
          return after;
        });
      });
      return payments.get(paymentId);
    };

  return { accept: review('accepted', accepted), dismiss: review('dismissed', dismissed) };
}
