import type { TrustedCheckoutRequest } from '../../../../contracts/checkout';
import { MAX_WHOLE_DIGITS, type Money } from '../../../../contracts/money';
import type { ProviderId } from '../../../../contracts/plugin';
import { cartOf, isExact, totalOf, type Cart, type Line } from '../../domain/cart';
import { isOnSale, lineOf, type CatalogPrice } from '../../domain/catalog';
import { keyOf } from '../../domain/entry';
import { invalidField } from '../../errors';
import type { Store } from '../../store';
import type { Entries, MayRead } from '../content/entries';
import type { Amounts } from '../settings/amounts';

type Item = Partial<TrustedCheckoutRequest['items'][number]> & { quantity: number };

export type Order = { items: Item[] } & Partial<
  Pick<TrustedCheckoutRequest, 'currency' | 'tax' | 'shipping' | 'discount'>
>;

export interface Priced {
  cart: Cart;
  amount: Money;
}

function sellable(price: CatalogPrice | undefined, key: string, field: string): CatalogPrice {
  if (!price || !isOnSale(price)) throw invalidField(field, `No price "${key}" is on sale.`);
  if (price.interval) {
    throw invalidField(field, `"${key}" is a recurring price. Start a subscription with it.`);
  }
  return price;
}

interface Needs {
  store: Store;
  amounts: Amounts;
  entries: Entries;
}

export function createPricing({ store, amounts, entries }: Needs) {
  /** An entry that locks something is bought once, and so is in a cart once. */
  async function entryAt(items: Item[], index: number, mayRead?: MayRead) {
    const [{ entry, quantity } = {}, field] = [items[index], `items.${index}`];
    if (!entry) return undefined;
    const offer = await entries.offer(entry, mayRead);
    if (!offer)
      throw invalidField(`${field}.entry`, `No entry "${entry.id}" of ${entry.type} is on sale.`);
    const isRepeated = items
      .slice(0, index)
      .some((it) => it.entry && keyOf(it.entry) === keyOf(entry));
    if (offer.line.entry.isLocked && (quantity !== 1 || isRepeated))
      throw invalidField(`${field}.quantity`, `"${offer.line.name}" can be bought only once.`);
    return offer;
  }

  return {
    /** What an order costs, such that the provider can charge each part. Throws a 400 otherwise. */
    async price(order: Order, provider: ProviderId, mayRead?: MayRead): Promise<Priced> {
      const keys = order.items.flatMap(({ price }) => price ?? []);
      const found = keys.length ? await store.catalog.pricesByKey(keys) : undefined;
      const offers: ({ money: Money; line: Line } | undefined)[] = [];
      for (const [index, { price: key }] of order.items.entries()) {
        const price = key && sellable(found?.get(key), key, `items.${index}.price`);
        offers.push(
          price
            ? { money: price.money, line: lineOf(price, 1) }
            : await entryAt(order.items, index, mayRead),
        );
      }
      const currency = order.currency ?? offers.find(Boolean)?.money.currency;
      if (!currency) throw invalidField('currency', 'This is required.');

      function minorOf(amount: string | number | null | undefined, field: string): number {
        const fields = { amount: field, currency: order.currency ? 'currency' : field };
        return amounts.minorOrZero(provider, amount, currency ?? '', fields);
      }

      const lines = order.items.map((item, index): Line => {
        const { name = '', quantity, sku = null, needsShipping = false } = item;
        const offer = offers[index];
        if (!offer) {
          const unitMinor = minorOf(item.unitAmount, `items.${index}.unitAmount`);
          return { name, quantity, unitMinor, sku, needsShipping };
        }
        const field = `items.${index}.${item.entry ? 'entry' : 'price'}`;
        if (offer.money.currency !== currency) {
          const problem = `This is in ${offer.money.currency}, and the cart is in ${currency}.`;
          throw invalidField(field, `${problem} A cart has one currency.`);
        }
        amounts.checkPrice(provider, offer.money, field);
        return { ...offer.line, quantity };
      });

      const cart = {
        ...cartOf(lines),
        taxMinor: minorOf(order.tax, 'tax'),
        shippingMinor: minorOf(order.shipping, 'shipping'),
        discountMinor: minorOf(order.discount, 'discount'),
      };
      if (!isExact(cart, currency)) {
        throw invalidField('items', `The total may have at most ${MAX_WHOLE_DIGITS} digits.`);
      }
      if (totalOf(cart) <= 0) {
        throw invalidField(
          cart.discountMinor ? 'discount' : 'items',
          'The total must be more than zero.',
        );
      }
      const amount = { minor: totalOf(cart), currency };
      amounts.checkTotal(provider, amount, 'items');
      return { cart, amount };
    },
  };
}

export type Pricing = ReturnType<typeof createPricing>;
