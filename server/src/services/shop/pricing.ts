import type { TrustedCheckoutRequest } from '../../../../contracts/checkout';
import { MAX_WHOLE_DIGITS, type Money } from '../../../../contracts/money';
import type { Configuration } from '../../config/started';
import { isExact, subtotalOf, totalOf, type Cart, type Line } from '../../domain/cart';
import type { CatalogPrice } from '../../domain/catalog';
import { covers, shippingRateFor } from '../../domain/price-rules';
import { needsOwnAddress } from '../../domain/sale';
import type { Billed } from '../../domain/subscription';
import { priceCart, type Rules } from '../../domain/totals';
import { invalidField, refusal } from '../../errors';
import type { Store } from '../../store';
import type { Amounts } from '../settings/amounts';
import type { CurrentSettings } from '../settings/settings';
import type { Codes, Typist } from './codes';
import type { Item, Lines, Reading } from './lines';

type Circumstances = Pick<TrustedCheckoutRequest, 'code' | 'country' | 'region'>;

export type Order = { items: Item[] } & Circumstances &
  Partial<
    Pick<TrustedCheckoutRequest, 'currency' | 'tax' | 'shipping' | 'discount' | 'shippingAddress'>
  >;

export type Buyer = Reading & Omit<Typist, 'environment'>;

export interface Priced {
  cart: Cart;
  amount: Money;
}

const isCode = (region: string): boolean => region.length <= 3;

interface Needs {
  store: Store;
  config: Configuration;
  amounts: Amounts;
  lines: Lines;
  codes: Codes;
}

/** Gathers the codes and rates that bear on an order. Each method throws a 400 that says what is wrong. */
export function createPricing({
  store: { priceRules },
  config,
  amounts,
  lines: items,
  codes,
}: Needs) {
  /** The site's own code gets the rates only by naming a country. A visitor has to, where there are any. */
  async function ratesFor(
    order: Circumstances,
    lines: Line[],
    currency: string,
    isVisitor: boolean,
    given?: Rules['given'],
  ) {
    const { country, region = null } = order;
    if (!country && !isVisitor) return {};
    const ships = given?.shippingMinor === undefined && lines.some((line) => line.needsShipping);
    const shippingRates = ships ? await priceRules.shippingRates() : [];
    if (!country) {
      if (shippingRates.length || (await priceRules.hasTaxRates()))
        throw refusal('country', 'refused.country');
      return {};
    }
    const shipping = shippingRateFor(shippingRates, country, currency);
    if (shippingRates.length && !shipping)
      throw refusal('country', 'refused.noShipping', { country: { country } });
    const taxRates = await priceRules.taxRatesIn(country);
    const regions = taxRates.flatMap((rate) => rate.region ?? []);
    // A region's name would pass for one that has no rate.
    if (region && !isCode(region) && regions.length && regions.every(isCode))
      throw invalidField('region', `Give the region's code, like ${regions[0]}.`);
    return { shipping, taxRates, place: { country, region } };
  }

  async function rulesFor(
    order: Circumstances,
    { lines, currency }: { lines: Line[]; currency: string },
    buyer: Buyer,
    current: CurrentSettings,
    given?: Rules['given'],
  ) {
    const { environment, pricesIncludeTax } = current;
    const found = order.code
      ? await codes.admit(order.code, lines, currency, { ...buyer, environment })
      : undefined;
    const discount = found && {
      ...{ off: found.off, productIds: found.productIds },
      code: {
        id: found.id,
        code: found.code,
        isLimited: found.maxUses !== null || found.oncePerCustomer,
      },
    };
    const rates = await ratesFor(order, lines, currency, buyer.ip !== undefined, given);
    const rules: Rules = {
      ...rates,
      discount,
      given,
      pricesIncludeTax,
      step: amounts.stepOf(currency),
    };
    return { rules, isLasting: found?.isLasting };
  }

  function exactly(lines: Line[], rules: Rules, currency: string): Cart {
    const cart = priceCart(lines, rules);
    if (isExact(cart, currency)) return cart;
    throw invalidField('items', `The total may have at most ${MAX_WHOLE_DIGITS} digits.`);
  }

  return {
    async price(order: Order, buyer: Buyer, current: CurrentSettings): Promise<Priced> {
      const { minorOf, isChosen, ...goods } = await items.ofOrder(order, buyer);
      const [taxMinor, shippingMinor, discountMinor] = (
        ['tax', 'shipping', 'discount'] as const
      ).map((field) => {
        const typed = order[field] ?? undefined;
        return typed === undefined ? undefined : minorOf(typed, field);
      });
      if (order.code && discountMinor !== undefined)
        throw invalidField('code', 'Give a code or a discount, and not both.');
      const { rules } = await rulesFor(order, goods, buyer, current, {
        taxMinor,
        shippingMinor,
        discountMinor,
      });
      const cart = exactly(goods.lines, rules, goods.currency);
      if (cart.taxes && cart.discountMinor > subtotalOf(cart))
        throw invalidField('discount', 'With tax rates, this may be at most what the items cost.');
      // Only a code or the buyer's own choice makes an order free. Any other zero is a slip.
      if (totalOf(cart) < (cart.code || isChosen ? 0 : 1))
        throw invalidField(
          cart.discountMinor ? 'discount' : 'items',
          'The total must be more than zero.',
        );
      if (needsOwnAddress(cart) && !order.shippingAddress && !buyer.isAsking)
        throw refusal('shippingAddress', 'refused.address');
      return { cart, amount: { minor: totalOf(cart), currency: goods.currency } };
    },

    /** A subscription's charges. `kept` is the lasting code of the plan that it changes from. */
    async bill(
      price: CatalogPrice,
      order: Circumstances & Pick<Item, 'amount'>,
      buyer: Buyer,
      current: CurrentSettings,
      kept?: Billed['lasting'],
    ): Promise<Billed> {
      const [line, { currency }] = [
        items.ofPeriod(price, order.amount, buyer.provider),
        price.money,
      ];
      const { rules, isLasting } = await rulesFor(
        order,
        { lines: [line], currency },
        buyer,
        current,
      );
      const lasting = isLasting ? rules.discount : kept && covers(kept, line) ? kept : undefined;
      const each = exactly([line], { ...rules, discount: lasting }, currency);
      const first = rules.discount && !isLasting ? exactly([line], rules, currency) : undefined;
      const redeems = rules.discount?.code;
      const reservedMs = redeems?.isLimited ? config.reservationSeconds * 1000 : undefined;
      return { each, first, lasting, redeems, reservedMs };
    },
  };
}

export type Pricing = ReturnType<typeof createPricing>;
