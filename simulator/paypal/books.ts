import { randomInt } from 'node:crypto';

import { HOUR, type Clock } from '../clock';
import type { Reply, Request } from '../http';
import type { Amount } from './amounts';
import { notFound } from './errors';
import type { Experience, Unit } from './order-request';

/** What will happen when an approved order is captured. */
export type Funding = 'approve' | 'decline' | 'pend' | 'payer-action' | 'deny' | 'refuse';

export interface Payer {
  id: string;
  givenName: string;
  surname: string;
  email: string;
}

export interface Refund {
  id: string;
  status: 'COMPLETED' | 'PENDING' | 'FAILED';
  amount: Amount;
  createdAt: number;
}

export interface Capture {
  id: string;
  status: 'COMPLETED' | 'PENDING' | 'DECLINED' | 'PARTIALLY_REFUNDED' | 'REFUNDED';
  amount: Amount;
  createdAt: number;
  refunds: Refund[];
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
    if (order?.account !== account) throw notFound();
    return order;
  }
}
