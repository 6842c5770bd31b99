import { toDecimal, type Money } from '../../../contracts/money';
import type {
  Doubt,
  Movement,
  MovementState,
  MovementType,
  RequestInDoubt,
} from '../../../contracts/movements';

/** What the site asked for. A movement that began at the provider has none. */
export interface MovementRequest {
  /** The same in every movement that one request was split into. */
  group: string;
  hash: string;
  isFinal?: boolean;
  restock?: boolean;
  /** All that is left was asked for, which may be less than is known here. */
  isRest?: boolean;
  /** Whose Idempotency-Key it has. Missing in format 1, whose keys were everyone's. */
  actorId?: string | null;
  /** Once set, only a person sends the request again. */
  doubt?: Doubt;
  /** The idempotency key at the provider, when the movement's id has been used up as one. */
  key?: string;
}

export interface MovementFields {
  /** Missing until it is stored. It is also the idempotency key at the provider. */
  documentId?: string;
  type: MovementType;
  /** `requested`: stored, and the provider's answer is not known. */
  state: MovementState | 'requested';
  currency: string;
  amountMinor: number;
  feeMinor: number | null;
  netMinor: number | null;
  providerId: string | null;
  /** For a refund: the provider's id of the capture. */
  captureId: string | null;
  occurredAt: number;
  note: string | null;
  error: string | null;
  /** A refund that was counted from its capture's status, while the provider calls it pending. */
  isUnconfirmed: true | null;
  request: MovementRequest | null;
  requestKey: string | null;
}

export interface MovementRecord extends MovementFields {
  documentId: string;
  paymentId: string;
}

export interface MovementChange {
  before?: MovementFields;
  after: MovementFields;
  /** The money was known, and only its description has changed. */
  isRestatement?: boolean;
}

export const newMovement = (type: MovementType, amount: Money, now: number): MovementFields => ({
  type,
  state: 'requested',
  currency: amount.currency,
  amountMinor: amount.minor,
  feeMinor: null,
  netMinor: null,
  providerId: null,
  captureId: null,
  occurredAt: now,
  note: null,
  error: null,
  isUnconfirmed: null,
  request: null,
  requestKey: null,
});

/** Money that went back to the buyer. */
export const isPayback = ({ type }: MovementFields): boolean =>
  type === 'refund' || type === 'reversal';
export const isCapture = ({ type }: MovementFields): boolean => type === 'capture';
export const isDone = ({ state }: MovementFields): boolean => state === 'completed';

export const isTaken = (row: MovementFields): boolean => isCapture(row) && isDone(row);
export const isOpen = ({ state, isUnconfirmed }: MovementFields): boolean =>
  state === 'requested' || state === 'pending' || !!isUnconfirmed;
export const isUnanswered = ({ state }: MovementFields): boolean => state === 'requested';
export const isInDoubt = (row: MovementFields): boolean =>
  isUnanswered(row) && !!row.request?.doubt;
export const stands = ({ state }: MovementFields): boolean => state !== 'failed';

/** The error of a movement that was given up because its account is out of reach. */
export const CLOSED = 'Closed here, without word from the provider.';

export const withRequest = <Row extends MovementFields>(
  row: Row,
  more: Partial<MovementRequest>,
): Row => ({
  ...row,
  request: row.request && { ...row.request, ...more },
});

export const sumOf = (rows: MovementFields[]): number =>
  rows.reduce((sum, row) => sum + row.amountMinor, 0);

export const moneyOf = ({ amountMinor, currency }: MovementFields): Money => ({
  minor: amountMinor,
  currency,
});

/** What is left of each capture, oldest first. A refund that is under way counts as made. */
export function refundable(rows: MovementFields[]): { captureId: string; left: Money }[] {
  const returns = rows.filter((row) => isPayback(row) && stands(row));
  let unplaced = sumOf(returns.filter(({ captureId }) => !captureId));
  return rows
    .filter(isTaken)
    .map(({ providerId, amountMinor, currency }) => {
      const rest = amountMinor - sumOf(returns.filter(({ captureId }) => captureId === providerId));
      const share = Math.max(Math.min(unplaced, rest), 0);
      unplaced -= share;
      return { captureId: providerId ?? '', left: { minor: rest - share, currency } };
    })
    .filter(({ left }) => left.minor > 0);
}

export function totalRefundable(rows: MovementFields[]): Money | null {
  const parts = refundable(rows).map(({ left }) => left);
  const [first] = parts;
  return first ? { ...first, minor: parts.reduce((sum, { minor }) => sum + minor, 0) } : null;
}

export function toMovement(row: MovementRecord): Movement {
  const { currency, feeMinor } = row;
  return {
    id: row.documentId,
    paymentId: row.paymentId,
    type: row.type,
    state: row.state === 'requested' ? 'pending' : row.state,
    amount: toDecimal(moneyOf(row)),
    currency,
    fee: feeMinor === null ? null : toDecimal({ minor: feeMinor, currency }),
    providerId: row.providerId,
    note: row.note,
    error: row.error,
    occurredAt: new Date(row.occurredAt).toISOString(),
  };
}

export const toRequestsInDoubt = (rows: MovementRecord[]): RequestInDoubt[] =>
  rows.flatMap((row) => {
    const doubt = isUnanswered(row) && row.request?.doubt;
    return doubt ? { ...toMovement(row), doubt } : [];
  });
