import type { PaymentOutline } from './payments';
import type { Environment, ProviderId } from './plugin';

export const INVOICE_STATES = [
  /** Stored here; the provider has not confirmed it yet. */
  'creating',
  'draft',
  'scheduled',
  'sent',
  'pending',
  'partially_paid',
  'paid',
  'partially_refunded',
  'refunded',
  'cancelled',
  /** The provider refused to create it. */
  'failed',
] as const;
export type InvoiceState = (typeof INVOICE_STATES)[number];

export const INVOICE_ACTIONS = ['send', 'remind', 'cancel'] as const;
export type InvoiceAction = (typeof INVOICE_ACTIONS)[number];

/** The states in which each action can be taken. Cancelling a draft deletes it at the provider. */
export const ALLOWED_IN: Record<InvoiceAction, InvoiceState[]> = {
  send: ['draft'],
  remind: ['sent', 'partially_paid'],
  cancel: ['draft', 'scheduled', 'sent'],
};

export const MAX_INVOICE_ITEMS = 100;

export interface Invoice {
  id: string;
  provider: ProviderId;
  environment: Environment;
  providerInvoiceId: string | null;
  number: string | null;
  state: InvoiceState;
  /** Null until the provider has worked out the total. */
  amount: string | null;
  dueAmount: string | null;
  currency: string;
  recipientName: string | null;
  recipientEmail: string | null;
  dueDate: string | null;
  /** Where the recipient sees and pays it, once it is sent. */
  payerUrl: string | null;
  /** False for an invoice that was made at the provider. */
  isOwn: boolean;
  items: { name: string; quantity: string; unitAmount: string }[];
  error: string | null;
  createdAt: string;
}

export interface InvoiceDetail extends Invoice {
  payments: PaymentOutline[];
  timeline: {
    id: string;
    at: string;
    actor: string | null;
    what: string;
    error?: string;
    reason?: string;
  }[];
}

type Amount = string | number;

export interface PartyInput {
  name?: string;
  businessName?: string;
  email?: string;
  address?: Partial<
    Record<'line1' | 'line2' | 'city' | 'region' | 'postalCode' | 'country', string>
  >;
}

/** Discounts are an amount, or a percentage such as `10%`. */
export interface InvoiceInput {
  currency: string;
  /** Default: a random one. */
  number?: string;
  invoicer?: PartyInput & { taxId?: string };
  recipient: PartyInput;
  shipTo?: Omit<PartyInput, 'email'>;
  items: {
    name: string;
    description?: string;
    quantity?: Amount;
    unitAmount: Amount;
    taxName?: string;
    taxPercent?: Amount;
    discount?: Amount;
  }[];
  discount?: Amount;
  shipping?: Amount;
  note?: string;
  terms?: string;
  /** `YYYY-MM-DD`. Default: due on receipt. */
  dueDate?: string;
  allowPartialPayment?: boolean;
  minimumPayment?: Amount;
  allowTip?: boolean;
  provider?: ProviderId;
  idempotencyKey?: string;
}
