import type { Money } from '../../../contracts/money';
import { toDecimal } from '../../../contracts/money';
import type { Interval, Price, Product, ProductImage } from '../../../contracts/storefront';
import type { Line } from './cart';

export interface CatalogProduct {
  id: string;
  name: string;
  slug: string;
  description: string | null;
  active: boolean;
  needsShipping: boolean;
  taxCategory: string | null;
  tier: string | null;
  rank: number;
  seats: number | null;
  stock: number | null;
  reserved: number;
}

export interface CatalogPrice {
  key: string;
  label: string | null;
  money: Money;
  active: boolean;
  months: number | null;
  interval: Interval | null;
  intervalCount: number;
  trialDays: number;
  /** Then `money` is the least. */
  buyerChooses: boolean;
  suggestions: string[];
  product: CatalogProduct;
}

export const isOnSale = (price: CatalogPrice): boolean => price.active && price.product.active;

export const availableOf = ({ stock, reserved }: CatalogProduct): number | null =>
  stock === null ? null : Math.max(stock - reserved, 0);

const monthsIn = (months: number, locale = 'en'): string =>
  locale.startsWith('en')
    ? `${months} ${months === 1 ? 'month' : 'months'}`
    : new Intl.NumberFormat(locale, { style: 'unit', unit: 'month', unitDisplay: 'long' }).format(
        months,
      );

export function nameOf({ product, label, months }: CatalogPrice, locale?: string): string {
  const term = label ?? (months && monthsIn(months, locale));
  return term ? `${product.name} (${term})` : product.name;
}

export function lineOf(price: CatalogPrice, locale?: string): Line {
  const { id, slug, tier, rank, seats, stock, needsShipping, taxCategory } = price.product;
  return {
    name: nameOf(price, locale),
    quantity: 1,
    unitMinor: price.money.minor,
    sku: price.key,
    needsShipping,
    product: { id, slug, tier, rank, seats, months: price.months, isStocked: stock !== null },
    ...(taxCategory && { taxCategory }),
  };
}

export const toPrice = ({
  key,
  label,
  money,
  months,
  interval,
  ...price
}: CatalogPrice): Price => ({
  key,
  label,
  amount: toDecimal(money),
  currency: money.currency,
  months,
  interval,
  intervalCount: interval && price.intervalCount,
  trialDays: interval && price.trialDays,
  buyerChooses: price.buyerChooses,
  suggestions: price.suggestions,
});

export function toProduct(
  product: CatalogProduct,
  prices: CatalogPrice[],
  image: ProductImage | null = null,
): Product {
  const { active, stock, reserved, taxCategory, ...shown } = product;
  return { ...shown, image, available: availableOf(product), prices: prices.map(toPrice) };
}
