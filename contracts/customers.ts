import type { PaymentDetail } from './payments';
import type { Paged } from './plugin';
import type { Access, Me } from './storefront';
import type { Subscription } from './subscriptions';

export interface CustomerOutline {
  /** The address, in lower case. */
  id: string;
  /** The site user who has registered with it. */
  userId: string | null;
}

/** All that the site has under one e-mail address, in the environment in use. */
export interface CustomerDetail extends CustomerOutline {
  payments: Paged<PaymentDetail>;
  subscriptions: Subscription[];
  access: Access[];
}

export interface Erased {
  payments: number;
  invoices: number;
  /** Numbered receipts and credit notes, which keep the buyer's name and address. Absent if there are none. */
  keptDocuments?: number;
}

/** The user afterwards, and how many purchases have just become theirs. */
export interface Claimed extends Me {
  claimed: number;
}
