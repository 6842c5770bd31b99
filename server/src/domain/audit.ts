import type { Finding } from '../../../contracts/audits';
import { sameMoney, type Money } from '../../../contracts/money';
import type { MovementState } from '../../../contracts/movements';
import { describeMoney } from './balance';
import { isCapture, moneyOf, type MovementRecord } from './movement';
import type { Signal } from './signal';

/** Money that the provider's report says came in or went back. */
export interface Transaction {
  id: string;
  type: Finding['type'];
  state: MovementState;
  isReversal?: boolean;
  /** Where a dispute is itself what takes the money back. */
  isDispute?: boolean;
  /** For a payment: what the site that asked for it has called it. */
  reference?: string;
  invoiceNumber?: string;
  parentId: string | null;
  amount: Money | null;
  fee: Money | null;
  at: number;
}

export interface TransactionPage {
  transactions: Transaction[];
  /** How far through the range the pages have come, for showing progress. */
  reached: number;
  /** The report knows nothing that happened after this. */
  reportedUntil: number;
}

/** What is wrong with our record of a transaction, if anything. */
export function compare(
  theirs: Transaction,
  ours: MovementRecord | undefined,
): Finding | undefined {
  const { id: transactionId, type, parentId, amount, fee } = theirs;
  const finding = { type, transactionId, parentId, at: new Date(theirs.at).toISOString() };
  const theirAmount = amount && describeMoney(amount);
  if (ours?.state !== 'completed') {
    return {
      ...finding,
      problem: 'missing_here',
      paymentId: ours?.paymentId ?? null,
      ours: null,
      theirs: theirAmount,
    };
  }
  const differs = { ...finding, problem: 'differs' as const, paymentId: ours.paymentId };
  if (!amount || !sameMoney(amount, moneyOf(ours))) {
    return { ...differs, ours: describeMoney(moneyOf(ours)), theirs: theirAmount };
  }
  const ourFee = ours.feeMinor === null ? null : { minor: ours.feeMinor, currency: ours.currency };
  if (type === 'payment' && fee && ourFee && !sameMoney(fee, ourFee)) {
    return {
      ...differs,
      ours: `${theirAmount} − ${describeMoney(ourFee)}`,
      theirs: `${theirAmount} − ${describeMoney(fee)}`,
    };
  }
  return undefined;
}

export const missingThere = (ours: MovementRecord): Finding => ({
  problem: 'missing_there',
  type: isCapture(ours) ? 'payment' : 'refund',
  transactionId: ours.providerId ?? '',
  parentId: ours.captureId,
  paymentId: ours.paymentId,
  ours: describeMoney(moneyOf(ours)),
  theirs: null,
  at: new Date(ours.occurredAt).toISOString(),
});

export const isKnown = (theirs: Transaction, ours: MovementRecord | undefined): boolean =>
  ours?.state === theirs.state &&
  !ours.isUnconfirmed &&
  (!theirs.isReversal || ours.type === 'reversal');

/** What a webhook would have said of a transaction. */
export function signalOf(theirs: Transaction): Signal {
  const { id, type, state, parentId, reference } = theirs;
  if (theirs.isDispute) return { record: 'dispute', id };
  if (type === 'payment')
    return { record: 'payment', says: 'completed', captureId: id, paymentId: reference };
  const says = state === 'failed' ? 'changed' : theirs.isReversal ? 'reversed' : 'refunded';
  return { record: 'payment', says, refundId: id, captureId: parentId ?? id };
}
