import type { InvoiceRequest } from '../../../contracts/invoice-request';
import type { Invoice, InvoiceState } from '../../../contracts/invoices';
import { toDecimal, type Money } from '../../../contracts/money';
import type { Decision, Followed } from './followed';
import { growingWait } from './schedule';
import type { RecordSignal } from './signal';

export type Discount = { percent: string } | { amount: Money };

type Typed =
  'items' | 'discount' | 'shipping' | 'minimumPayment' | 'number' | 'idempotencyKey' | 'provider';

/** A request for an invoice, with its amounts read. */
export interface InvoiceDraft extends Omit<InvoiceRequest, Typed> {
  number: string;
  items: (Omit<InvoiceRequest['items'][number], 'unitAmount' | 'discount'> & {
    unitAmount: Money;
    discount: Discount | null;
  })[];
  discount: Discount | null;
  shipping: Money | null;
  minimumPayment: Money | null;
}

interface Standing {
  number: string | null;
  state: InvoiceState;
  currency: string;
  amountMinor: number | null;
  dueMinor: number | null;
  recipientName: string | null;
  recipientEmail: string | null;
  dueDate: string | null;
  payerUrl: string | null;
  items: Invoice['items'];
}

export interface InvoiceFacts {
  id: string;
  /** The id of the record that it was made for, on this site or another. */
  madeFor: string | null;
  createdAt: Date | null;
  standing: Standing;
  /** Those that went through the provider. Cash and cheques are not among them. */
  payments: { captureId: string; amount: Money | null }[];
  refundIds: string[];
}

export interface InvoiceRecord extends Followed, Standing {
  providerInvoiceId: string | null;
  error: string | null;
  erasedAt: Date | null;
  /** Kept until the provider has it. */
  draft: InvoiceDraft | null;
  /** The key of the latest send, reminder or cancellation. */
  actionKey: string | null;
  /** It was made at the provider, and stands as it did when the site first heard of it. */
  isQuiet: boolean;
}

/** An invoice that the provider has yet to make. */
export const blankInvoice = (draft: InvoiceDraft) => ({
  ...{ state: 'creating' as const, draft, items: [], isQuiet: false },
  ...{ number: draft.number, currency: draft.currency, dueDate: draft.dueDate },
  recipientName: draft.recipient.businessName ?? draft.recipient.name,
  recipientEmail: draft.recipient.email,
  ...{ providerInvoiceId: null, amountMinor: null, dueMinor: null, payerUrl: null },
  ...{ error: null, erasedAt: null, actionKey: null },
});

/** Whether money may still come, so that the provider is asked from time to time. */
export const isAwaited = (state: InvoiceState): boolean =>
  ['creating', 'draft', 'scheduled', 'sent', 'pending', 'partially_paid'].includes(state);

export const nextInvoiceCheck = (
  { state, checks }: InvoiceRecord,
  now: number,
  intervalMs: number,
  isOwed: boolean,
): number | null => (isOwed || isAwaited(state) ? now + growingWait(intervalMs, checks) : null);

const WHOLLY_PAID: InvoiceState[] = ['paid', 'partially_refunded', 'refunded'];

/** How much of it was paid before the site knew of it. That is history, and runs no handlers. */
export function paidBeforeKnown({ isQuiet, state, amountMinor, dueMinor }: InvoiceRecord): number {
  if (!isQuiet) return 0;
  if (WHOLLY_PAID.includes(state)) return Infinity;
  return state === 'partially_paid' ? (amountMinor ?? 0) - (dueMinor ?? 0) : 0;
}

/** An invoice as it stood before an event that is the first word of it. */
export function standingBefore(
  { standing, payments }: InvoiceFacts,
  paid: RecordSignal['paid'],
): Standing {
  if (paid === 'before' || payments.length === 0) return standing;
  const earlier = paid === 'now' ? payments.slice(0, -1) : [];
  const dueMinor = earlier.reduce(
    (due, { amount }) => due - (amount?.minor ?? 0),
    standing.amountMinor ?? 0,
  );
  return { ...standing, dueMinor, state: earlier.length ? 'partially_paid' : 'sent' };
}

/** What the provider's answer makes of an invoice. `unseen`: other credentials have not found it. */
export function judgeInvoice(
  { state, erasedAt }: InvoiceRecord,
  facts: InvoiceFacts | 'gone' | 'unseen',
): Decision<InvoiceRecord> {
  // Only a draft can be deleted.
  if (facts === 'gone' && (state === 'draft' || state === 'scheduled'))
    return { changes: { state: 'cancelled' } };
  if (typeof facts === 'string') return { changes: {}, reach: 'lost' };
  const person = erasedAt && { recipientName: null, recipientEmail: null };
  const made = { providerInvoiceId: facts.id, draft: null, isQuiet: false, error: null };
  return { changes: { ...facts.standing, ...person, ...made }, reach: 'found' };
}

export function toInvoice(record: InvoiceRecord): Invoice {
  const { currency, state } = record;
  const decimal = (minor: number | null) =>
    minor === null ? null : toDecimal({ minor, currency });
  return {
    id: record.documentId,
    provider: record.provider,
    environment: record.environment,
    providerInvoiceId: record.providerInvoiceId,
    number: record.number,
    state,
    amount: decimal(record.amountMinor),
    dueAmount: decimal(record.dueMinor),
    currency,
    recipientName: record.recipientName,
    recipientEmail: record.recipientEmail,
    dueDate: record.dueDate,
    payerUrl: ['draft', 'scheduled', 'cancelled'].includes(state) ? null : record.payerUrl,
    isOwn: record.requestHash !== null,
    items: record.items,
    error: record.error,
    createdAt: record.createdAt.toISOString(),
  };
}
