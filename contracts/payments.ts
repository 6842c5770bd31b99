import type { Dispute } from './disputes';
import type { Movement, MovementState, MovementType, RequestInDoubt } from './movements';
import type { Environment, ProviderId } from './plugin';
import type { Download, EntryRef } from './sale';
import type { SetupProblem } from './settings';
import type { DocumentLink, TaxDetail } from './totals';

export const PAYMENT_STATES = [
  'created',
  'awaiting_approval',
  'confirming',
  'pending',
  'authorized',
  'completed',
  'partially_refunded',
  'refunded',
  'reversed',
  'cancelled',
  'expired',
  'voided',
  'failed',
  'needs_review',
] as const;
export type PaymentState = (typeof PAYMENT_STATES)[number];

export const MAX_DESCRIPTION_LENGTH = 1000;
export const MAX_SEARCH_LENGTH = 200;

/** What set off a change to a payment. */
export type Source =
  'checkout' | 'return' | 'cancel' | 'sync' | 'webhook' | 'reconciler' | 'admin' | 'system';

/** Where a payment was started. */
export type PaymentKind = 'pay_now' | 'checkout' | 'link' | 'invoice' | 'subscription' | 'import';

export const INTENTS = ['capture', 'authorize'] as const;
export type Intent = (typeof INTENTS)[number];

/** The errors that Pay Now can have PayPal's sandbox give for the first capture. */
export const MOCK_ERRORS = [
  'INSTRUMENT_DECLINED',
  'TRANSACTION_REFUSED',
  'PAYER_CANNOT_PAY',
  'DUPLICATE_INVOICE_ID',
  'INTERNAL_SERVER_ERROR',
] as const;

export const FLOWS = ['redirect', 'embedded'] as const;
export type Flow = (typeof FLOWS)[number];

/** One thing that was bought, as it was then. */
export interface PaymentItem {
  name: string;
  quantity: number;
  unitAmount: string;
  amount: string;
  /** A price's key, or the site's own article number. */
  sku: string | null;
  /** The product's slug. This and the next three are set for catalog products. */
  product: string | null;
  tier: string | null;
  seats: number | null;
  months: number | null;
  /** Set for one of the site's own entries. */
  entry: EntryRef | null;
  /** Its shares, where a code or a tax rate applies to the cart. */
  discount?: string;
  tax?: string;
}

export interface Customer {
  name: string | null;
  email: string | null;
  phone: string | null;
}

export interface ShippingAddress {
  name: string | null;
  line1: string | null;
  line2: string | null;
  city: string | null;
  region: string | null;
  postalCode: string | null;
  /** Two letters. */
  country: string | null;
}

type Amount = string | number;

/** What `checkout.create` takes. */
export interface CheckoutInput {
  items: (
    | {
        name: string;
        unitAmount: Amount;
        quantity?: number;
        sku?: string;
        needsShipping?: boolean;
        taxCategory?: string;
      }
    | { price: string; quantity?: number; amount?: Amount }
    | { entry: EntryRef; quantity?: number }
  )[];
  /** Needed unless an item is a catalog price or an entry. */
  currency?: string;
  tax?: Amount;
  shipping?: Amount;
  discount?: Amount;
  code?: string;
  /** With this, the site's tax and shipping rates apply, unless `tax` or `shipping` is given. */
  country?: string;
  region?: string;
  locale?: string;
  billingAddress?: string;
  /** Only for a total of 0. */
  shippingAddress?: string;
  description?: string;
  reference?: string | number;
  metadata?: Record<string, unknown>;
  /** A site user, or its `documentId`. */
  user?: string | { documentId: string } | null;
  customer?: Partial<Customer>;
  provider?: ProviderId;
  intent?: Intent;
  flow?: Flow;
  returnUrl?: string;
  cancelUrl?: string;
  idempotencyKey?: string;
}

/** A payment without its payer or the merchant's figures. */
export interface PaymentSummary {
  id: string;
  provider: ProviderId;
  environment: Environment;
  state: PaymentState;
  intent: Intent;
  amount: string;
  /** Less than `amount` when only a part of a hold was captured. */
  capturedAmount: string;
  refundedAmount: string;
  currency: string;
  description: string | null;
  /** Where the buyer approves. Null once there is nothing left to approve. */
  approvalUrl: string | null;
  providerOrderId: string | null;
  /** The provider's code for the latest decline, hold or error. */
  reason: string | null;
  createdAt: string;
}

/** Only the answer to a checkout has this: the key for Stripe's embedded form. It is not stored. */
export type Started<Shown> = Shown & { clientSecret?: string };

export type PaymentOutline = Pick<
  PaymentSummary,
  'id' | 'state' | 'amount' | 'currency' | 'createdAt'
>;

export interface Payment extends PaymentSummary {
  kind: PaymentKind;

  hold: {
    id: string;
    isOpen: boolean;
    expiresAt: string | null;
    guaranteedUntil: string | null;
  } | null;
  invoiceId: string | null;
  subscriptionId: string | null;
  /** When the payer's personal data was erased. */
  erasedAt: string | null;
  items: PaymentItem[];
  breakdown: { items: string; tax: string; shipping: string; discount: string } | null;
  code: string | null;
  /** Null unless the buyer has named their country. */
  tax: TaxDetail | null;
  locale: string | null;
  /** What the buyer told the site. `payer` is what the provider says. */
  customer: Customer | null;
  shippingAddress: ShippingAddress | null;
  /** The `documentId` of the site user who bought. */
  userId: string | null;
  reference: string | null;
  metadata: Record<string, unknown> | null;
  providerCaptureId: string | null;
  fee: string | null;
  net: string | null;
  payer: { id: string | null; name: string | null; email: string | null } | null;
  paidAt: string | null;
  updatedAt: string;
}

export type Delivered = PaymentSummary & { downloads: Download[] };

/** A payment as its buyer sees it. */
export type Purchase = Delivered &
  Pick<
    Payment,
    'paidAt' | 'items' | 'breakdown' | 'code' | 'tax' | 'shippingAddress' | 'subscriptionId'
  > & { documents: DocumentLink[] };

/** What was done to a payment, besides a change of state. */
export type TimelineAction =
  | `${MovementType}_${MovementState | 'requested'}`
  | `dispute_${'opened' | 'updated' | 'resolved'}`
  | `request_${'in_doubt' | 'sent' | 'dropped'}`
  | 'provider_refused'
  | 'receipt_sent'
  | 'accepted'
  | 'dismissed'
  | 'closed'
  | 'imported'
  | 'claimed'
  | 'erased';

export interface TimelineEntry {
  id: string;
  at: string;
  source: Source;
  action?: TimelineAction;
  /** What the action was about, with its currency. */
  amount?: string;
  /** The admin's reason, or the provider's refusal. */
  comment?: string;
  /** The admin's name, when one acted. */
  actor: string | null;
  state: PaymentState;
  previousState: PaymentState | null;
  reason: string | null;
  /** What the provider's support asks for. */
  debugId: string | null;
  /** What the provider reported, when it differs from the record. */
  reported: string | null;
}

export interface PaymentDetail extends Payment {
  timeline: TimelineEntry[];
  captures: Movement[];
  /** Each with its share of the tax, where there is any. */
  refunds: (Movement & { tax?: string })[];
  documents: DocumentLink[];
  billingAddress: string | null;
  disputes: Dispute[];
  /** Requests that wait for a person to send them again or drop them. */
  inDoubt: RequestInDoubt[];
  /** What can be done to it now. */
  can: {
    refund: { amount: string; currency: string } | null;
    capture: { amount: string; inParts: boolean } | null;
    reauthorize: boolean;
    restock: boolean;
  };
  /** How many decimals the provider takes in the currency of a refund or capture. */
  decimals: number;
}

/** What the Pay Now page needs before a payment starts. */
export interface PayNowStatus {
  environment: Environment;
  problem: SetupProblem | null;
  /** Where the buyer comes back to. */
  adminUrl: string;
  defaultAmount: string;
  defaultCurrency: string;
  /** Those that are set up, or else the one that `problem` is about. */
  providers: [ProviderStatus, ...ProviderStatus[]];
}

export interface ProviderStatus {
  id: ProviderId;
  /** Set when calls go to another address than the provider's own. */
  customAddress: string | null;
  /** Chargeable decimals by currency. */
  currencies: Record<string, number>;
  /** Whether its sandbox takes a `mockError`. */
  forcesErrors: boolean;
}
