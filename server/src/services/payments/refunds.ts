import { refundRequest } from '../../../../contracts/actions';
import type { Movement, RefundInput } from '../../../../contracts/movements';
import { describeMoney } from '../../domain/balance';
import {
  isOpen,
  newMovement,
  refundable,
  stands,
  sumOf,
  toMovement,
  totalRefundable,
  type MovementRecord,
} from '../../domain/movement';
import { conflict, invalidField, parseInput } from '../../errors';
import type { Actor } from '../../store/timeline';
import type { Amounts } from '../settings/amounts';
import type { MoneyRequests } from './money-requests';

export interface RefundsService {
  /** Never refunds more than was captured. A `pending` refund is followed to its end. */
  create(paymentId: string, input?: RefundInput, actor?: Actor): Promise<Movement>;
}

/** A refund that had to be spread over several captures, as one. */
function asOne(rows: MovementRecord[]): Movement {
  const standing = rows.filter(stands);
  const [first] = standing as [MovementRecord];
  const { state } = standing.find(isOpen) ?? first;
  const error = rows.find((row) => row.error)?.error ?? null;
  return toMovement({ ...first, state, error, amountMinor: sumOf(standing) });
}

interface Needs {
  amounts: Amounts;
  moneyRequests: MoneyRequests;
}

export function createRefunds({ amounts, moneyRequests }: Needs): RefundsService {
  return {
    async create(paymentId, input = {}, actor) {
      const { amount, note, reason, restock, idempotencyKey } = parseInput(refundRequest, input);
      const rows = await moneyRequests.make(paymentId, {
        asked: ['refund', amount, note, restock],
        idempotencyKey,
        actor,
        comment: reason ?? note ?? undefined,
        options: { restock },
        plan({ provider, providerOrderId }, known) {
          // Without an order, the provider may have made refunds that it does not list.
          const isRest = (amount ?? null) === null && providerOrderId === null ? true : undefined;
          const total = totalRefundable(known);
          if (!total) throw conflict('This payment has no money left to refund.');
          let wanted = amounts.partOf(provider, total, amount).minor;
          if (wanted > total.minor)
            throw invalidField('amount', `At most ${describeMoney(total)} is left to refund.`);
          return refundable(known).flatMap(({ captureId, left }) => {
            const minor = Math.min(wanted, left.minor);
            wanted -= minor;
            return minor
              ? {
                  ...newMovement('refund', { ...left, minor }, Date.now()),
                  captureId,
                  note,
                  isRest,
                }
              : [];
          });
        },
      });
      return asOne(rows);
    },
  };
}
