import { sameMoney, type Money } from '../../../contracts/money';
import type { MovementFields } from './movement';
import type { Outcome, Refund } from './outcome';

// A refund's time is given to the second.
const SECOND_MS = 1000;

/** A refund that the provider's record of the order may not list, and what is said of it. */
export interface RefundHint {
  ids?: string[];
  isReversal?: boolean;
  /** Without `ids`, the reversal is the latest refund that was not made here, if it is this recent. */
  since?: number;
  /** Then it is also of one of these captures, and one of this amount comes first. */
  captureIds?: string[];
  amount?: Money | null;
}

/** Any refund can have a reference, such as its order's. Ours is the id of a movement. */
const isAskedHere = ({ id, reference }: Refund, rows: MovementFields[]): boolean =>
  rows.some((row) => row.request && (row.documentId === reference || row.providerId === id));

/** The provider's API may not tell a reversal from a refund, so that word is the event's. */
export function withHint(
  outcome: Outcome,
  { ids, isReversal, since = 0, captureIds, amount }: RefundHint,
  rows: MovementFields[],
): Outcome {
  if (outcome.kind !== 'statement' || !isReversal) return outcome;
  const isDisputed = (captureId?: string) =>
    !captureIds || !captureId || captureIds.includes(captureId);
  const fits = (each: Refund) =>
    Number(!!amount && !!each.amount && sameMoney(amount, each.amount));
  const latest = outcome.refunds
    .filter((each) => each.isReversal === undefined && !isAskedHere(each, rows))
    .filter(({ at = since }) => at > since - SECOND_MS)
    .filter(({ captureId }) => isDisputed(captureId))
    .sort((a, b) => fits(a) - fits(b) || (a.at ?? 0) - (b.at ?? 0))
    .at(-1);
  return {
    ...outcome,
    refunds: outcome.refunds.map((each) =>
      (ids ? ids.includes(each.id) : each === latest) ? { ...each, isReversal } : each,
    ),
    captures: outcome.captures.map((each) =>
      each.status === 'refunded' && isDisputed(each.id) ? { ...each, status: 'reversed' } : each,
    ),
  };
}
