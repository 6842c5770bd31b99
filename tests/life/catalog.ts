export const MINUTE = 60_000;
export const HOUR = 60 * MINUTE;
export const DAY = 24 * HOUR;
export const GRACE = 7 * DAY;
export const FAILURE_THRESHOLD = 2;
/** With less time than this left, a new subscription is charged at once, and its time follows. */
export const LEAST_WAIT = { paypal: 6 * HOUR, stripe: 52 * HOUR };
export type Provider = keyof typeof LEAST_WAIT;
export const MUGS = 100_000;

/** By name, which is all that the merchant never edits. */
export const PRODUCTS = {
  Basic: { tier: 'basic', rank: 1 },
  Pro: { tier: 'pro', rank: 2 },
  Box: { needsShipping: true },
  Mug: { stock: MUGS },
};
export type Product = keyof typeof PRODUCTS;

export const PRICES: Record<
  string,
  { product: Product; amount: number; months?: number; interval?: string; trialDays?: number }
> = {
  'basic-monthly': { product: 'Basic', amount: 10, interval: 'month', trialDays: 14 },
  'basic-yearly': { product: 'Basic', amount: 100, interval: 'year' },
  'basic-12': { product: 'Basic', amount: 120, months: 12 },
  'basic-1': { product: 'Basic', amount: 14, months: 1 },
  'pro-monthly': { product: 'Pro', amount: 30, interval: 'month' },
  'pro-yearly': { product: 'Pro', amount: 300, interval: 'year', trialDays: 30 },
  'pro-3': { product: 'Pro', amount: 80, months: 3 },
  'box-monthly': { product: 'Box', amount: 50, interval: 'month' },
  mug: { product: 'Mug', amount: 8 },
};

/** What the merchant's edits have made of the products. */
export type Catalog = Record<Product, { slug: string; tier?: string; rank: number }>;

/** Articles of the site's own, by title. */
export const ENTRIES = { Single: { amount: '4' }, Included: { amount: '6', tier: 'basic' } };
export type Entry = keyof typeof ENTRIES;

/** Tax on top, in tenths of a percent. Each user lives in one of these. */
export const TAXES = { DE: 190, FR: 55, US: 0 };
export type Country = keyof typeof TAXES;

export const CODES = {
  TENTH: { percentOff: 10, duration: 'forever' },
  WELCOME: { amountOff: 1, currency: 'USD', oncePerCustomer: true },
  SCARCE: { percentOff: 25, maxUses: 5 },
};
export type Code = keyof typeof CODES;

/** In cents. */
export function totalOf(listed: number, country: Country, code?: Code): number {
  const { percentOff = 0, amountOff = 0 } = (code ? CODES[code] : {}) as Record<string, number>;
  const net = listed - Math.round((listed * percentOff) / 100) - amountOff * 100;
  return net + Math.round((net * TAXES[country]) / 1000);
}
