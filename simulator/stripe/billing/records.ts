// Stripe Billing as the simulator keeps it. Times are in seconds.
import type Stripe from 'stripe';
import { missing } from '../errors';

interface Owned {
  id: string;
  created: number;
  account: string;
}

export interface Customer extends Owned {
  email: string | null;
  metadata: Record<string, string>;
  shipping: Stripe.Customer.Shipping | null;
  /** Negative for a credit, which the next bills use up. */
  balance: number;
  isDeleted?: boolean;
}

export interface Product extends Owned {
  name: string;
}

export interface Price extends Owned {
  product: Product;
  amount: number;
  currency: string;
  interval: Stripe.Price.Recurring.Interval;
  count: number;
  nickname: string | null;
  active: boolean;
}

/** It takes an amount off one bill. */
export interface Coupon extends Owned {
  amount: number;
  currency: string;
}

export interface Line {
  amount: number;
  price: Price;
  start: number;
  end: number;
  kind: 'period' | 'trial' | 'rest' | 'credit';
}

export interface Bill extends Owned {
  member: Member;
  reason: 'subscription_create' | 'subscription_cycle' | 'subscription_update';
  status: 'draft' | 'open' | 'paid' | 'void';
  lines: Line[];
  due: number;
  attempts: number;
  /** When Stripe next does something about it: finalizes it, tries it, or hears from the bank. */
  nextAt: number | null;
  finalizedAt: number | null;
  paidAt: number | null;
  /** Its PaymentIntent, and when that was last tried. */
  intentId?: string;
  triedAt?: number;
}

export interface Schedule extends Owned {
  member: Member;
  phases: { price: Price; start: number; end: number }[];
  isReleased: boolean;
}

/** How a subscriber's way of paying behaves. */
export interface Funding {
  fails: false | 'declined' | 'authentication';
  /** A bank debit, whose outcome takes days. */
  isDelayed: boolean;
}

/** A subscription. */
export interface Member extends Owned {
  customer: Customer;
  metadata: Record<string, string>;
  funding: Funding;
  itemId: string;
  price: Price;
  status: Stripe.Subscription.Status;
  anchor: number;
  period: { start: number; end: number };
  trialEnd: number | null;
  cancelAt: number | null;
  isFlaggedToCancel: boolean;
  endedAt: number | null;
  isPaused: boolean;
  percentOff: number;
  /** Until its first bill has been finalized. */
  coupon?: Coupon;
  /** A change that holds once the latest bill is paid. */
  pending: { price: Price; period: Member['period']; expiresAt: number } | null;
  schedule: Schedule | null;
  /** Prorations that wait for the next bill. */
  waiting: Line[];
  bills: Bill[];
}

/** A Checkout Session in subscription mode. */
export interface Link extends Owned {
  /** As the API shows it. */
  session: Record<string, unknown> &
    Pick<Stripe.Checkout.Session, 'status' | 'expires_at' | 'success_url' | 'cancel_url' | 'url'>;
  customer: Customer;
  price: Price;
  metadata: Record<string, string>;
  trial: { days?: number; end?: number };
  coupon?: Coupon;
  savesAddress: boolean;
  funding: Funding;
  member?: Member;
}

export interface PortalVisit extends Owned {
  customer: Customer;
  returnUrl: string;
}

class Shelf<Item extends Owned> extends Map<string, Item> {
  add(item: Item): Item {
    this.set(item.id, item);
    return item;
  }

  /** Throws Stripe's 404 for another account's too. */
  of(account: string, id: string): Item {
    const item = this.get(id);
    if (item?.account !== account) throw missing(id);
    return item;
  }

  allOf(account: string): Item[] {
    return [...this.values()].filter((item) => item.account === account);
  }
}

export class BillingBooks {
  readonly customers = new Shelf<Customer>();
  readonly products = new Shelf<Product>();
  readonly prices = new Shelf<Price>();
  readonly coupons = new Shelf<Coupon>();
  readonly links = new Shelf<Link>();
  readonly members = new Shelf<Member>();
  readonly bills = new Shelf<Bill>();
  readonly schedules = new Shelf<Schedule>();
  readonly portals = new Shelf<Owned>();
  readonly visits = new Shelf<PortalVisit>();
  /** By the id of their PaymentIntent. */
  readonly billOfIntent = new Map<string, Bill>();
}
