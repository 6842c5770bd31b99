import type { InvoiceRequest } from '../../../contracts/invoice-request';
import type { Invoice, InvoiceState } from '../../../contracts/invoices';
import { toDecimal, type Money } from '../../../contracts/money';
import type { Decision, Followed } from './followed';
import { growingWait } from './schedule';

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
  /** It was found in the provider's list, so what was paid before then runs no handlers. */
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
const isAwaited = (state: InvoiceState): boolean =>
  ['creating', 'draft', 'scheduled', 'sent', 'pending', 'partially_paid'].includes(state);

export const nextInvoiceCheck = (
  { state, checks }: InvoiceRecord,
  now: number,
  intervalMs: number,
  isOwed: boolean,
): number | null => (isOwed || isAwaited(state) ? now + growingWait(intervalMs, checks) : null);

/** What the provider's answer makes of an invoice. `unseen`: other credentials have not found it. */
export function judgeInvoice(
  { state, erasedAt }: InvoiceRecord,
  facts: InvoiceFacts | 'gone' | 'unseen',
): Decision<InvoiceRecord> {
  // Only a draft can be deleted.
  if (facts === 'gone' && (state === 'draft' || state === 'scheduled'))
    return { changes: { state: 'cancelled' } };
  if (typeof facts === 'string') return { changes: {} };
  const person = erasedAt && { recipientName: null, recipientEmail: null };
  const made = { providerInvoiceId: facts.id, draft: null, isQuiet: false, error: null };
  return { changes: { ...facts.standing, ...person, ...made } };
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
