import { MAX_WHOLE_DIGITS, minorDigits } from '../../../contracts/money';
import type { EntryRef } from '../../../contracts/sale';

/** A copy of what was bought, which later changes to the catalog do not touch. */
export interface Line {
  name: string;
  quantity: number;
  unitMinor: number;
  /** A price's key, or the site's own article number. */
  sku: string | null;
  needsShipping: boolean;
  product?: {
    id: string;
    slug: string;
    tier: string | null;
    rank: number;
    seats: number | null;
    months: number | null;
    isStocked: boolean;
  };
  entry?: EntryRef & { isLocked: boolean };
  taxCategory?: string;
  /** Its shares of the cart's. The tax includes that on its share of the shipping. */
  discountMinor?: number;
  taxMinor?: number;
}

export interface Place {
  country: string;
  region: string | null;
}

/** The part of an amount that has one rate. The rate is null where none of the site's applies. */
export interface TaxPart {
  name: string | null;
  percent: string | null;
  netMinor: number;
  taxMinor: number;
}

export interface CodeRef {
  id: string;
  code: string;
  /** In its number of uses, or to one for each customer. */
  isLimited: boolean;
}

export interface Cart {
  /** Set only when the payment was accepted in another currency than this. */
  currency?: string;
  lines: Line[];
  taxMinor: number;
  shippingMinor: number;
  discountMinor: number;
  code?: CodeRef;
  place?: Place;
  /** These add up to the total. */
  taxes?: TaxPart[];
  isTaxIncluded?: true;
  /** Its shipping was priced for `place`, so the goods may go nowhere else. */
  isShippingRated?: true;
}

export const cartOf = (lines: Line[]): Cart => ({
  lines,
  taxMinor: 0,
  shippingMinor: 0,
  discountMinor: 0,
});

export const subtotalOf = ({ lines }: Cart): number =>
  lines.reduce((sum, line) => sum + line.unitMinor * line.quantity, 0);

export const addedTaxOf = (cart: Cart): number => (cart.isTaxIncluded ? 0 : cart.taxMinor);

export const totalOf = (cart: Cart): number =>
  subtotalOf(cart) + addedTaxOf(cart) + cart.shippingMinor - cart.discountMinor;

/** Whether every sum of the cart is small enough to be exact. */
export const isExact = (cart: Cart, currency: string): boolean =>
  subtotalOf(cart) + cart.taxMinor + cart.shippingMinor <
  10 ** (MAX_WHOLE_DIGITS + minorDigits(currency));

/** More of a fixed term buys more time; more of anything else buys more seats. */
export const seatsOf = ({ lines }: Cart): number =>
  lines.reduce(
    (sum, { product, quantity }) => sum + (product?.seats ?? 0) * (product?.months ? 1 : quantity),
    0,
  );

export const describeCart = ({ lines }: Cart): string =>
  lines.map(({ name, quantity }) => (quantity > 1 ? `${quantity} × ${name}` : name)).join(', ');
