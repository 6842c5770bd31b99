import type { PaymentOutline } from './payments';
import type { Environment, ProviderId } from './plugin';
import type { Interval, Price } from './storefront';

export const SUBSCRIPTION_STATES = [
  'created',
  'awaiting_approval',
  'active',
  /** A charge has failed or is overdue, and the provider still tries. */
  'past_due',
  'suspended',
  'cancelled',
  'expired',
  'failed',
] as const;
export type SubscriptionState = (typeof SUBSCRIPTION_STATES)[number];

export const SUBSCRIPTION_ACTIONS = ['suspend', 'resume', 'cancel'] as const;
export type SubscriptionAction = (typeof SUBSCRIPTION_ACTIONS)[number];

export const ALLOWED_IN: Record<SubscriptionAction, SubscriptionState[]> = {
  suspend: ['active', 'past_due'],
  resume: ['suspended'],
  cancel: ['created', 'awaiting_approval', 'active', 'past_due', 'suspended'],
};

/** A subscription as its owner sees it. */
export interface SubscriptionSummary {
  id: string;
  provider: ProviderId;
  environment: Environment;
  state: SubscriptionState;
  /** Where the owner approves it, or a change of its plan. */
  approvalUrl: string | null;
  /** The plan that it is billed by: a price's key, and a product's slug. */
  price: string;
  product: string;
  name: string;
  tier: string | null;
  /** Each charge, after any code, shipping and tax. */
  amount: string;
  /** The first one, where a code covers that alone. */
  firstAmount: string | null;
  code: string | null;
  currency: string;
  interval: Interval;
  intervalCount: number;
  trialEndsAt: string | null;
  paidThrough: string | null;
  /** `paidThrough`, plus the grace period while a renewal is expected. */
  accessUntil: string | null;
  nextBillingAt: string | null;
  /** Where the owner pays, or confirms with their bank, a charge that has not gone through. */
  payUrl: string | null;
  /** A change of plan that waits: for `startsAt`, or without that for its owner, at `approvalUrl`. */
  nextPlan:
    | (Pick<SubscriptionSummary, 'price' | 'name' | 'amount' | 'interval' | 'intervalCount'> & {
        startsAt: string | null;
      })
    | null;
  /** It is cancelled, and its paid time still runs. */
  canReactivate: boolean;
  createdAt: string;
}

/** What a change of plan would cost. */
export interface ChangePreview {
  price: string;
  /** What the change itself charges, after the credit for unused time. */
  dueNow: string;
  /** What each period costs afterwards. */
  amount: string;
  currency: string;
  /** When the new plan begins. Null for as soon as `dueNow` is paid. */
  startsAt: string | null;
  /** Send this with the change, within 30 minutes, to be charged exactly `dueNow`. */
  quotedAt: string;
}

export interface Subscription extends SubscriptionSummary {
  providerSubscriptionId: string | null;
  userId: string;
}

export interface SubscriptionRow extends Subscription {
  /** Null when the user has been deleted. */
  userEmail: string | null;
}

export interface SubscriptionDetail extends SubscriptionRow {
  payments: PaymentOutline[];
  /** The credentials in force do not find it, and it may go on billing. */
  isUnreachable: boolean;
  timeline: { id: string; at: string; actor: string | null; what: string; reason?: string }[];
}

/** A recurring price, and its plan in the account in use. */
export interface PricePlan extends Price {
  name: string;
  provider: ProviderId;
  providerPlanId: string | null;
}

export type PlanObstacle = 'inactive' | 'setup_fee' | 'paid_trial' | 'tax' | 'no_fixed_price';

/** A plan as the provider lists it. */
export interface ProviderPlan {
  id: string;
  name: string;
  amount: string | null;
  currency: string | null;
  interval: Interval | null;
  intervalCount: number;
  trialDays: number;
  /** What a price here could not say truthfully. */
  obstacle: PlanObstacle | null;
}

export interface ProviderPlans {
  provider: ProviderId;
  fetchedAt: string;
  plans: (ProviderPlan & { priceKey: string | null })[];
}
