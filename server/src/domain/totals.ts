// The one way in which a cart is priced: items, then the discount, shipping and tax.
import { cartOf, type Cart, type CodeRef, type Line, type Place, type TaxPart } from './cart';
import { covers, taxRateFor, type Reduction, type ShippingRate, type TaxRate } from './price-rules';
import { fractionOf, MILLION, perMillion, spread, sum } from './shares';

export interface Rules {
  /** The least that every provider can charge in the currency, in minor units. */
  step: number;
  discount?: Reduction & { code: CodeRef };
  shipping?: ShippingRate;
  place?: Place;
  taxRates?: TaxRate[];
  pricesIncludeTax?: boolean;
  /** Amounts that the site's own code has set, in place of a rule. */
  given?: Partial<Pick<Cart, 'discountMinor' | 'shippingMinor' | 'taxMinor'>>;
}

const amountOf = ({ unitMinor, quantity }: Line): number => unitMinor * quantity;

function discountsOf(lines: Line[], { discount, given, step }: Rules): number[] {
  const covered = lines.map((line) => (!discount || covers(discount, line) ? amountOf(line) : 0));
  const { off } = discount ?? {};
  const whole = sum(covered);
  if (!off) return spread(Math.min(given?.discountMinor ?? 0, whole), covered);
  if ('percent' in off && off.percent === '100') return covered;
  const wanted =
    'percent' in off
      ? fractionOf(whole, perMillion(off.percent), MILLION, step)
      : fractionOf(off.minor, 1, 1, step);
  return spread(Math.min(wanted, whole), covered);
}

function shippingOf(goodsMinor: number, { shipping, given }: Rules): number {
  const isFree = goodsMinor >= (shipping?.freeAboveMinor ?? Infinity);
  return given?.shippingMinor ?? (isFree ? 0 : (shipping?.money.minor ?? 0));
}

/** Shipping is taxed as the goods that it carries. */
function withShipping(lines: Line[], amounts: number[], shippingMinor: number): number[] {
  const ships = lines.map(
    (line) => line.needsShipping || lines.every((each) => !each.needsShipping),
  );
  const shares = spread(
    shippingMinor,
    amounts.filter((_, index) => ships[index]),
  );
  return amounts.map((amount, index) => amount + (ships[index] ? (shares.shift() ?? 0) : 0));
}

/** Each percentage is rounded once, and then spread over its lines. */
function taxesOf(
  rates: (TaxRate | undefined)[],
  bases: number[],
  { step, pricesIncludeTax }: Rules,
) {
  const byLine = bases.map(() => 0);
  const parts = [...new Set(rates.map((rate) => rate?.percent ?? null))].map((percent): TaxPart => {
    const own = bases.map((base, index) =>
      (rates[index]?.percent ?? null) === percent ? base : 0,
    );
    const [base, rate] = [sum(own), perMillion(percent ?? '0')];
    const taxMinor = pricesIncludeTax
      ? Math.min(fractionOf(base, rate, MILLION + rate, step), base)
      : fractionOf(base, rate, MILLION, step);
    spread(taxMinor, own).forEach((share, index) => (byLine[index] = (byLine[index] ?? 0) + share));
    const name = rates.find((each) => each?.percent === percent)?.name ?? null;
    return { name, percent, taxMinor, netMinor: pricesIncludeTax ? base - taxMinor : base };
  });
  return { parts, byLine };
}

export function priceCart(lines: Line[], rules: Rules): Cart {
  const { discount, place, taxRates = [], given } = rules;
  const discounts = discountsOf(lines, rules);
  const amounts = lines.map((line, index) => amountOf(line) - (discounts[index] ?? 0));
  const shippingMinor = shippingOf(sum(amounts), rules);

  const rates = lines.map((line) => place && taxRateFor(taxRates, place, line));
  const taxes =
    given?.taxMinor === undefined && rates.some(Boolean)
      ? taxesOf(rates, withShipping(lines, amounts, shippingMinor), rules)
      : undefined;

  const shared = lines.map((line, index) => ({
    ...line,
    ...(discount && { discountMinor: discounts[index] }),
    ...(taxes && { taxMinor: taxes.byLine[index] }),
  }));
  return {
    ...cartOf(shared),
    discountMinor: given?.discountMinor ?? sum(discounts),
    shippingMinor,
    taxMinor: given?.taxMinor ?? sum(taxes?.byLine ?? []),
    ...(discount && { code: discount.code }),
    ...(place && { place }),
    ...(taxes && { taxes: taxes.parts }),
    ...(taxes && rules.pricesIncludeTax && { isTaxIncluded: true }),
    ...(rules.shipping && { isShippingRated: true }),
  };
}
