import { toDecimal } from '../../../contracts/money';
import type { Payment, PaymentItem } from '../../../contracts/payments';
import type { Quote, TaxLine } from '../../../contracts/totals';
import { subtotalOf, totalOf, type Cart } from './cart';

const decimalsIn = (currency: string) => (minor: number) => toDecimal({ minor, currency });

export function toItems(cart: Cart | null, paidIn: string): PaymentItem[] {
  const decimal = decimalsIn(cart?.currency ?? paidIn);
  return (cart?.lines ?? []).map(({ name, quantity, unitMinor, sku, product, entry, ...line }) => {
    const item: PaymentItem = {
      name,
      quantity,
      unitAmount: decimal(unitMinor),
      amount: decimal(unitMinor * quantity),
      sku,
      product: product?.slug ?? null,
      tier: product?.tier ?? null,
      seats: product?.seats ?? null,
      months: product?.months ?? null,
      entry: entry ? { type: entry.type, id: entry.id } : null,
    };
    if (line.discountMinor !== undefined) item.discount = decimal(line.discountMinor);
    if (line.taxMinor !== undefined) item.tax = decimal(line.taxMinor);
    return item;
  });
}

function toRates({ taxes = [] }: Cart, currency: string): TaxLine[] {
  const decimal = decimalsIn(currency);
  return taxes.flatMap(({ name, percent, netMinor, taxMinor }) =>
    percent === null ? [] : { name, percent, net: decimal(netMinor), amount: decimal(taxMinor) },
  );
}

export type Totals = Pick<Payment, 'items' | 'breakdown' | 'code' | 'tax'>;

/** `reported` are the countries that the provider names: the payer's, and where the goods go. */
export function toTotals(
  cart: Cart | null,
  paidIn: string,
  reported: (string | null | undefined)[] = [],
): Totals {
  const currency = cart?.currency ?? paidIn;
  const [decimal, place] = [decimalsIn(currency), cart?.place];
  return {
    items: toItems(cart, currency),
    breakdown: cart && {
      items: decimal(subtotalOf(cart)),
      tax: decimal(cart.taxMinor),
      shipping: decimal(cart.shippingMinor),
      discount: decimal(cart.discountMinor),
    },
    code: cart?.code?.code ?? null,
    tax:
      cart && place
        ? {
            country: place.country,
            region: place.region,
            included: cart.isTaxIncluded ?? false,
            rates: toRates(cart, currency),
            reportedCountry: reported[0] ?? null,
            differs: reported.some((country) => country && country !== place.country),
          }
        : null,
  };
}

/** `each` is a subscription's later charges. */
export function toQuote(cart: Cart, currency: string, each?: Cart): Quote {
  const decimal = decimalsIn(currency);
  return {
    subtotal: decimal(subtotalOf(cart)),
    discount: decimal(cart.discountMinor),
    shipping: decimal(cart.shippingMinor),
    tax: decimal(cart.taxMinor),
    amount: decimal(totalOf(cart)),
    currency,
    code: cart.code?.code ?? null,
    taxIncluded: cart.isTaxIncluded ?? false,
    rates: toRates(cart, currency),
    recurring: each ? decimal(totalOf(each)) : null,
  };
}
