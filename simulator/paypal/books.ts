import { randomInt } from 'node:crypto';

import { HOUR, type Clock } from '../clock';
import type { Reply, Request } from '../http';
import type { Amount } from './amounts';
import { notFound } from './errors';
import type { InvoiceRequest } from './invoice-request';
import type { Experience, Unit } from './order-request';
import type { PlanRequest } from './plan-request';
import type { SubscriptionContext } from './subscription-request';

/** What will happen when an approved order is captured. */
export type Funding = 'approve' | 'decline' | 'pend' | 'payer-action' | 'deny' | 'refuse';

export interface Payer {
  id: string;
  givenName: string;
  surname: string;
  email: string;
  country?: string;
}

export interface Refund {
  id: string;
  status: 'COMPLETED' | 'PENDING' | 'FAILED';
  amount: Amount;
  createdAt: number;
  customId?: string;
  note?: string;
  isReversal?: boolean;
}

export interface Capture {
  id: string;
  status: 'COMPLETED' | 'PENDING' | 'DECLINED' | 'PARTIALLY_REFUNDED' | 'REFUNDED';
  amount: Amount;
  createdAt: number;
  refunds: Refund[];
  isFinal: boolean;
  authorizationId?: string;
  /** Shown in place of `status`, such as one that the specification lacks. */
  shownAs?: string;
}

export interface Authorization {
  id: string;
  status: 'CREATED' | 'PARTIALLY_CAPTURED' | 'CAPTURED' | 'DENIED' | 'VOIDED';
  amount: Amount;
  createdAt: number;
  expiresAt: number;
}

export interface Dispute {
  id: string;
  account: string;
  order: Order;
  capture: Capture;
  createdAt: number;
  updatedAt: number;
  outcome?: string;
}

export interface Invoice {
  id: string;
  account: string;
  request: InvoiceRequest;
  /** Its status, until it has a payment. */
  stage: 'DRAFT' | 'SENT' | 'CANCELLED';
  total: bigint;
  createdAt: number;
  /** `applied` leaves the tip out. */
  payments: { capture: Capture; applied: bigint }[];
  reminders: number;
}

export interface Order {
  id: string;
  account: string;
  intent: 'CAPTURE' | 'AUTHORIZE';
  status: 'CREATED' | 'PAYER_ACTION_REQUIRED' | 'APPROVED' | 'COMPLETED';
  unit: Unit;
  experience: Experience;
  hasPaymentSource: boolean;
  createdAt: number;
  approval?: { at: number; funding: Funding; payer: Payer; captureAmount?: Amount };
  wasDeclined: boolean;
  captures: Capture[];
  authorizations: Authorization[];
  /** Set when the money came another way than by the Orders API, with that way's own events. */
  via?: {
    customId?: string;
    invoiceNumber?: string;
    onRefund?(capture: Capture, refund: Refund): void;
  };
}

export interface Plan {
  id: string;
  account: string;
  request: PlanRequest;
}

/** Time that a subscriber was given, by a charge or as a trial. */
export interface Period {
  planId: string;
  /** Missing for a trial. */
  captureId?: string;
  from: number;
  until: number;
}

export interface Subscription {
  id: string;
  /** Names its approval page. */
  token: string;
  account: string;
  status: 'APPROVAL_PENDING' | 'APPROVED' | 'ACTIVE' | 'SUSPENDED' | 'CANCELLED';
  plan: Plan;
  /** A change that waits for approval. */
  nextPlan?: Plan;
  customId?: string;
  context: SubscriptionContext;
  startsAt: number;
  /** The first billing date, or zero before activation, and the cycles that have passed since. */
  anchor: number;
  cycles: number;
  /** Failed tries in this cycle, and failed cycles in a row. */
  tries: number;
  failedCycles: number;
  failure?: { at: number };
  isFailing: boolean;
  charges: Capture[];
  periods: Period[];
  activatedAt?: number;
  /** Gives the time of its activation as the next billing time. */
  misreportsBilling?: boolean;
  /** The status that its next charges are shown with. */
  chargesShownAs?: string;
}

export interface Webhook {
  id: string;
  account: string;
  url: string;
  types: string[];
}

/** An authenticated API request. */
export interface Call extends Request {
  account: string;
}

const ORDER_LIFE = 3 * HOUR;

export const newId = (length = 17): string =>
  Array.from({ length }, () => '0123456789ABCDEFGHJKLMNPRSTUVWXY'[randomInt(32)]).join('');

/** All that the simulated PayPal knows. */
export class Books {
  readonly orders = new Map<string, Order>();
  readonly captures = new Map<string, { order: Order; capture: Capture }>();
  readonly refunds = new Map<string, { order: Order; capture: Capture; refund: Refund }>();
  readonly authorizations = new Map<string, { order: Order; authorization: Authorization }>();
  readonly disputes = new Map<string, Dispute>();
  readonly invoices = new Map<string, Invoice>();
  /** The account of each. */
  readonly products = new Map<string, string>();
  readonly plans = new Map<string, Plan>();
  readonly subscriptions = new Map<string, Subscription>();
  holdsRefunds = false;
  /** The captures whose refunds stay pending, when not all do. */
  readonly holdsRefundsOf = new Set<string>();
  /** Where PayPal is known to answer in two ways, the one in use. */
  forms: {
    reversalId: 'sale' | 'refund';
    disputePaging: 'token' | 'page';
    transactionSearch: boolean;
  } = {
    reversalId: 'sale',
    disputePaging: 'token',
    transactionSearch: true,
  };
  readonly webhooks: Webhook[] = [];
  readonly paidInvoiceIds = new Set<string>();
  readonly replays = new Map<string, { until: number; again: () => Reply }>();
  /** Tells the account's webhooks of an event. */
  announce: (account: string, type: string, resourceType: string, resource: object) => void =
    () => {};

  constructor(
    readonly clock: Clock,
    /** The simulator's own address. */
    readonly url: string,
  ) {}

  /** An order that is not completed is forgotten three hours after it was made or approved. */
  findOrder(id: string): Order | undefined {
    const order = this.orders.get(id);
    if (!order || order.status === 'COMPLETED') return order;
    const since = order.approval?.at ?? order.createdAt;
    return this.clock.now() - since < ORDER_LIFE ? order : undefined;
  }

  orderOf(account: string, id: string): Order {
    const order = this.findOrder(id);
    if (order?.account !== account || order.via) throw notFound();
    return order;
  }
}
