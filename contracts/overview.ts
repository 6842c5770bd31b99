import type { Environment } from './plugin';

export interface Revenue {
  gross: string;
  fees: string;
  refunds: string;
  net: string;
}

export interface CurrencyRevenue extends Revenue {
  currency: string;
  /** Every day of the period, oldest first, as `YYYY-MM-DD`. */
  days: (Revenue & { day: string })[];
}

export const CONCERNS = [
  'other_address',
  'unreachable',
  'needs_review',
  'disputes',
  'holds_lapsing',
  'confirming',
  'refunds_in_doubt',
  'failed_refunds',
  'unlisted_refunds',
  'stalled_subscriptions',
  'overdue_invoices',
  'failed_webhooks',
  'failed_deliveries',
  'orphaned_deliveries',
] as const;
/** Only Health looks for users who have vanished. */
export type Concern = (typeof CONCERNS)[number] | 'vanished_users';

export type FirstStep = 'credentials' | 'testPayment' | 'offer' | 'storefront' | 'sale';

export interface Overview {
  environment: Environment;
  /** Busiest first. Nothing is summed across currencies. */
  currencies: CurrencyRevenue[];
  /** Of the checkouts that were started in the period and have ended. */
  attempts: { paid: number; ended: number };
  /** Users with an active subscription, and what those that have been charged bring in a month. */
  subscribers: number;
  monthlyRecurring: { amount: string; currency: string }[];
  /** Users who began in the period with no subscription running, and those whose last one ended in it. */
  newSubscribers: number;
  lostSubscribers: number;
  triallingSubscribers: number;
  /** `paymentId` names one of the payments, where no list shows them. */
  attention: { concern: Concern; count: number; paymentId?: string }[];
  /** The way to a first sale, in order. Empty once the site has made one. */
  firstSteps: { name: FirstStep; isDone: boolean }[];
}
