// The site's codes and rates, and which of them applies.
import type { Money } from '../../../contracts/money';
import { EVERYWHERE } from '../../../contracts/totals';
import type { Line, Place } from './cart';

/** What a code takes off. */
export interface Reduction {
  off: { percent: string } | Money;
  /** Empty for everything. */
  productIds: string[];
}

export interface Discount extends Reduction {
  id: string;
  code: string;
  active: boolean;
  startsAt: number | null;
  endsAt: number | null;
  maxUses: number | null;
  oncePerCustomer: boolean;
  /** On a subscription it covers every charge, and not only the first. */
  isLasting: boolean;
}

export interface TaxRate extends Place {
  category: string | null;
  name: string | null;
  percent: string;
}

export interface ShippingRate {
  countries: string[];
  money: Money;
  freeAboveMinor: number | null;
}

export const covers = ({ productIds }: Reduction, { product }: Line): boolean =>
  productIds.length === 0 || productIds.includes(product?.id ?? '');

export const isSameName = (a: string | null | undefined, b: string | null | undefined): boolean =>
  (a ?? '').toLowerCase() === (b ?? '').toLowerCase();

/** One rate applies: a region's before its country's, and within each a category's before the general one. */
export function taxRateFor(rates: TaxRate[], place: Place, line: Line): TaxRate | undefined {
  const weight = ({ region, category }: TaxRate): number => (region ? 2 : 0) + (category ? 1 : 0);
  return rates
    .filter(
      ({ country, region, category }) =>
        country === place.country &&
        (!region || region === place.region) &&
        (!category || isSameName(category, line.taxCategory)),
    )
    .sort((a, b) => weight(b) - weight(a))[0];
}

export function shippingRateFor(
  rates: ShippingRate[],
  country: string,
  currency: string,
): ShippingRate | undefined {
  const naming = (name: string) =>
    rates.find(({ countries, money }) => money.currency === currency && countries.includes(name));
  return naming(country) ?? naming(EVERYWHERE);
}
