// Which numbered document a payment is owed next.
import type { Environment } from '../../../contracts/plugin';
import type { DocumentKind } from '../../../contracts/totals';
import type { TaxPart } from './cart';
import { isDone, isPayback, type MovementRecord } from './movement';
import type { PaymentRecord } from './payment';
import { sum } from './shares';
import { combined, grossOf, shareOfParts, taxOfMovements } from './tax-shares';

export interface Owed {
  kind: DocumentKind;
  /** The refund that a credit note is for. */
  movementId: string | null;
  parts: TaxPart[];
}

/** A document in its reader's words. It holds all that is printed, so that nothing later changes it. */
export interface Sheet {
  locale: string;
  title: string;
  warning: string | null;
  facts: string[][];
  /** The seller and the buyer, each under a heading. */
  parties: string[][];
  /** Each table begins with its head. The last of the items is the total. */
  items: string[][];
  taxes: string[][];
  notes: string[];
  /** Printed when a character has no glyph. */
  unshown: string;
}

export interface DocumentRecord extends Owed {
  paymentId: string;
  /** Its place among its payment's. */
  position: number;
  series: string;
  sequence: number;
  number: string;
  sheet: Sheet;
}

export const seriesOf = (kind: DocumentKind, environment: Environment): string =>
  `${environment === 'live' ? '' : 'TEST-'}${kind === 'receipt' ? 'R' : 'C'}`;

export const numberOf = (series: string, sequence: number): string =>
  `${series}-${String(sequence).padStart(6, '0')}`;

/** None is ever withdrawn: a refund that fails after its credit note gets a correction. */
export function nextDocument(
  payment: Pick<PaymentRecord, 'cart' | 'currency' | 'refundedMinor'>,
  rows: MovementRecord[],
  [receipt, ...later]: Owed[],
): Owed | undefined {
  if (!receipt) {
    const parts = taxOfMovements(payment, rows).charged;
    return parts.length ? { kind: 'receipt', movementId: null, parts } : undefined;
  }
  const credited = later.reduce<TaxPart[]>(
    (all, { kind, parts }) => combined(all, parts, kind === 'credit_note' ? 1 : -1),
    [],
  );
  const left = combined(receipt.parts, credited, -1);
  const owed = Math.min(payment.refundedMinor - sum(credited.map(grossOf)), sum(left.map(grossOf)));
  if (owed === 0) return undefined;
  if (owed < 0)
    return { kind: 'correction', movementId: null, parts: shareOfParts(credited, -owed) };
  const refund = rows.find(
    (row) =>
      isPayback(row) &&
      isDone(row) &&
      !later.some(({ movementId }) => movementId === row.documentId),
  );
  const minor = Math.min(owed, refund?.amountMinor || owed);
  return {
    kind: 'credit_note',
    movementId: refund?.documentId ?? null,
    parts: shareOfParts(left, minor),
  };
}
