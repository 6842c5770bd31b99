import { randomInt } from 'node:crypto';
import type Stripe from 'stripe';
import type { Clock } from '../clock';
import type { Reply } from '../http';
import type { Account } from './accounts';
import { BillingBooks } from './billing/records';

// The parts of Stripe's objects that the simulator keeps, in the package's own types.
type Common = 'id' | 'object' | 'created';
export type Session = Pick<
  Stripe.Checkout.Session,
  | Common
  | 'amount_total'
  | 'cancel_url'
  | 'client_reference_id'
  | 'collected_information'
  | 'currency'
  | 'customer_details'
  | 'customer_email'
  | 'expires_at'
  | 'livemode'
  | 'metadata'
  | 'mode'
  | 'payment_status'
  | 'status'
  | 'success_url'
  | 'url'
> & { payment_intent: string | null; customer?: string; subscription?: string | null };
export type Intent = Pick<
  Stripe.PaymentIntent,
  | Common
  | 'amount'
  | 'amount_capturable'
  | 'amount_received'
  | 'automatic_payment_methods'
  | 'cancellation_reason'
  | 'capture_method'
  | 'client_secret'
  | 'currency'
  | 'description'
  | 'last_payment_error'
  | 'livemode'
  | 'metadata'
  | 'status'
> & { latest_charge: string | null };
export type Charge = Pick<
  Stripe.Charge,
  | Common
  | 'amount'
  | 'amount_captured'
  | 'amount_refunded'
  | 'billing_details'
  | 'captured'
  | 'currency'
  | 'disputed'
  | 'metadata'
  | 'paid'
  | 'refunded'
  | 'status'
> & { payment_intent: string; balance_transaction: string | null };
export type Entry = Pick<
  Stripe.BalanceTransaction,
  Common | 'amount' | 'currency' | 'fee' | 'net' | 'type'
> & { source: string };
export type Refund = Pick<
  Stripe.Refund,
  Common | 'amount' | 'charge' | 'currency' | 'metadata' | 'status'
> & { payment_intent: string };
export type Dispute = Pick<
  Stripe.Dispute,
  Common | 'amount' | 'charge' | 'currency' | 'evidence_details' | 'reason' | 'status'
> & { payment_intent: string };
export type Endpoint = Pick<
  Stripe.WebhookEndpoint,
  Common | 'api_version' | 'enabled_events' | 'status' | 'url'
>;

/** One payment, with all that hangs on it. A session has no PaymentIntent until it is tried. */
export interface Sale {
  account: string;
  session?: Session;
  /** What the session's page shows, and what its PaymentIntent will be made of. */
  lines: string[];
  needsAddress: boolean;
  draft: Pick<Intent, 'amount' | 'currency' | 'capture_method' | 'description' | 'metadata'>;
  intent?: Intent;
  charge?: Charge;
  entry?: Entry;
  refunds: Refund[];
  disputes: Dispute[];
}

export interface Call {
  /** The secret key. Each is an account of its own. */
  account: string;
  params: unknown;
}

const LETTERS = 'ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789';
export const newId = (prefix: string): string =>
  `${prefix}_${Array.from({ length: 24 }, () => LETTERS[randomInt(LETTERS.length)]).join('')}`;

export const isLive = (account: string): boolean => account.includes('_live_');

export class StripeBooks {
  readonly sales: Sale[] = [];
  /** By the id of any of a sale's objects. */
  readonly index = new Map<string, Sale>();
  readonly endpoints = new Map<string, { account: string; secret: string; endpoint: Endpoint }>();
  readonly replays = new Map<string, { until: number; request: string; reply: Reply }>();
  /** By secret key, those that differ from a plain account. */
  readonly accounts = new Map<string, Account>();
  /** Every change to a balance, oldest first. */
  readonly entries: { account: string; entry: Entry; source: Charge | Refund | Dispute }[] = [];
  readonly billing = new BillingBooks();
  holdsRefunds = false;
  private pastTime?: number;
  /** The PaymentIntents whose refunds stay pending, when not all do. */
  readonly holdsRefundsOf = new Set<string>();
  announce: (account: string, type: Stripe.Event.Type, object: object) => void = () => {};

  constructor(
    readonly clock: Clock,
    readonly url: string,
  ) {}

  seconds(): number {
    return this.pastTime ?? Math.floor(this.clock.now() / 1000);
  }

  /** Does what fell due at a time that the clock has jumped over. */
  asOf(seconds: number, act: () => void): void {
    this.pastTime = seconds;
    try {
      act();
    } finally {
      this.pastTime = undefined;
    }
  }

  /** Moves an account's balance. */
  enter(
    account: string,
    type: Entry['type'],
    source: Charge | Refund | Dispute,
    amount: number,
    fee = 0,
  ): Entry {
    const { id, currency } = source;
    const entry: Entry = {
      ...this.stamp('txn'),
      ...{
        object: 'balance_transaction',
        type,
        source: id,
        amount,
        currency,
        fee,
        net: amount - fee,
      },
    };
    this.entries.push({ account, entry, source });
    return entry;
  }

  /** The fields that each new object starts with. */
  stamp(prefix: string, sale?: Sale): { id: string; created: number } {
    const id = newId(prefix);
    if (sale) this.index.set(id, sale);
    return { id, created: this.seconds() };
  }
}
