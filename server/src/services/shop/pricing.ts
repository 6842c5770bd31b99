import type { TrustedCheckoutRequest } from '../../../../contracts/checkout';
import { MAX_WHOLE_DIGITS, type Money } from '../../../../contracts/money';
import type { ProviderId } from '../../../../contracts/plugin';
import { cartOf, isExact, totalOf, type Cart, type Line } from '../../domain/cart';
import { isOnSale, lineOf, type CatalogPrice } from '../../domain/catalog';
import { invalidField } from '../../errors';
import type { Store } from '../../store';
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
}

export function createPricing({ store, amounts }: Needs) {
  return {
    /** What an order costs, such that the provider can charge each part. Throws a 400 otherwise. */
    async price(order: Order, provider: ProviderId): Promise<Priced> {
      const keys = order.items.flatMap(({ price }) => price ?? []);
      const found = keys.length ? await store.catalog.pricesByKey(keys) : undefined;
      const prices = order.items.map(({ price: key }, index) =>
        key === undefined ? undefined : sellable(found?.get(key), key, `items.${index}.price`),
      );
      const currency = order.currency ?? prices.find(Boolean)?.money.currency;
      if (!currency) throw invalidField('currency', 'This is required.');

      function minorOf(amount: string | number | null | undefined, field: string): number {
        const fields = { amount: field, currency: order.currency ? 'currency' : field };
        return amounts.minorOrZero(provider, amount, currency ?? '', fields);
      }

      const lines = order.items.map((item, index): Line => {
        const { name = '', quantity, sku = null, needsShipping = false } = item;
        const price = prices[index];
        if (!price) {
          const unitMinor = minorOf(item.unitAmount, `items.${index}.unitAmount`);
          return { name, quantity, unitMinor, sku, needsShipping };
        }
        const field = `items.${index}.price`;
        if (price.money.currency !== currency) {
          const problem = `This is in ${price.money.currency}, and the cart is in ${currency}.`;
          throw invalidField(field, `${problem} A cart has one currency.`);
        }
        amounts.checkPrice(provider, price.money, field);
        return lineOf(price, quantity);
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
