import type { Environment, ProviderId } from './plugin';
import type { SubscriptionSummary } from './subscriptions';

export const MAX_CART_LINES = 50;
export const MAX_QUANTITY = 999;
export const MAX_MONTHS = 120;

export const INTERVALS = ['day', 'week', 'month', 'year'] as const;
export type Interval = (typeof INTERVALS)[number];

export const FREE_TIER = 'free';

export interface Price {
  key: string;
  label: string | null;
  amount: string;
  currency: string;
  months: number | null;
  interval: Interval | null;
  intervalCount: number | null;
  trialDays: number | null;
  /** Then `amount` is the least. */
  buyerChooses: boolean;
  suggestions: string[];
}

export interface ProductImage {
  /** Absolute, wherever the file is kept. */
  url: string;
  alternativeText: string | null;
  width: number | null;
  height: number | null;
}

export interface Product {
  id: string;
  name: string;
  slug: string;
  description: string | null;
  image: ProductImage | null;
  tier: string | null;
  rank: number;
  seats: number | null;
  needsShipping: boolean;
  /** How many can be bought now. Null when there is no limit. */
  available: number | null;
  prices: Price[];
}

/** What a front end needs for embedded buttons. It holds no secret. */
export interface StorefrontConfig {
  environment: Environment;
  providers: Partial<Record<ProviderId, Record<string, string | null>>>;
}

export interface Access {
  /** The product's slug. */
  product: string;
  tier: string | null;
  seats: number | null;
  until: string;
}

export interface Me {
  tier: string;
  access: Access[];
  subscriptions: SubscriptionSummary[];
}

export interface PaymentLinks {
  /** Whether the Public role may open them. */
  isOpen: boolean;
  links: (Price & { url: string })[];
}
