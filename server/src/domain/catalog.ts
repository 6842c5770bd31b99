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
  product: CatalogProduct;
}

export const isOnSale = (price: CatalogPrice): boolean => price.active && price.product.active;

export const availableOf = ({ stock, reserved }: CatalogProduct): number | null =>
  stock === null ? null : Math.max(stock - reserved, 0);

export function nameOf({ product, label, months }: CatalogPrice): string {
  const term = label ?? (months && `${months} ${months === 1 ? 'month' : 'months'}`);
  return term ? `${product.name} (${term})` : product.name;
}

export function lineOf(price: CatalogPrice, quantity: number): Line {
  const { id, slug, tier, rank, seats, stock, needsShipping } = price.product;
  return {
    name: nameOf(price),
    quantity,
    unitMinor: price.money.minor,
    sku: price.key,
    needsShipping,
    product: { id, slug, tier, rank, seats, months: price.months, isStocked: stock !== null },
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
});

export function toProduct(
  product: CatalogProduct,
  prices: CatalogPrice[],
  image: ProductImage | null = null,
): Product {
  const { active, stock, reserved, ...shown } = product;
  return { ...shown, image, available: availableOf(product), prices: prices.map(toPrice) };
}
