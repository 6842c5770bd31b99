export const PLUGIN_ID = 'pay-now';

export const ENVIRONMENTS = ['sandbox', 'live'] as const;
export type Environment = (typeof ENVIRONMENTS)[number];

export const PROVIDERS = ['paypal', 'stripe'] as const;
export type ProviderId = (typeof PROVIDERS)[number];

/** Paths inside the admin panel. The server sends buyers back to `payNow`. */
export const ADMIN_PAGES = {
  payNow: `/settings/${PLUGIN_ID}/pay`,
  credentials: `/settings/${PLUGIN_ID}/credentials`,
  shop: `/settings/${PLUGIN_ID}/shop`,
  payments: `/plugins/${PLUGIN_ID}/payments`,
  overview: `/plugins/${PLUGIN_ID}/overview`,
  invoices: `/plugins/${PLUGIN_ID}/invoices`,
  subscriptions: `/plugins/${PLUGIN_ID}/subscriptions`,
  access: `/plugins/${PLUGIN_ID}/access`,
  customers: `/plugins/${PLUGIN_ID}/customers`,
  disputes: `/plugins/${PLUGIN_ID}/disputes`,
  webhooks: `/plugins/${PLUGIN_ID}/webhooks`,
  deliveries: `/plugins/${PLUGIN_ID}/deliveries`,
  health: `/plugins/${PLUGIN_ID}/health`,
} as const;

/** What a receipt's wording may name, in braces. */
export const PLACEHOLDERS = ['name', 'amount', 'brand', 'id'] as const;

export const MAX_BODY_BYTES = 1024 * 1024;

export interface Pagination {
  page: number;
  pageSize: number;
  pageCount: number;
  total: number;
  /** Counting stopped here, 10,000 rows past the start of this page. */
  hasMore?: true;
}

export interface Paged<Item> {
  data: Item[];
  meta: { pagination: Pagination };
}

/** One entry of `error.details.errors` in a 400 answer. */
export interface FieldError {
  path: string[];
  message: string;
  name: 'ValidationError';
}
