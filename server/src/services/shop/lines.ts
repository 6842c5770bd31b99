import type { TrustedCheckoutRequest } from '../../../../contracts/checkout';
import type { Money } from '../../../../contracts/money';
import type { ProviderId } from '../../../../contracts/plugin';
import type { Line } from '../../domain/cart';
import { isOnSale, lineOf, type CatalogPrice } from '../../domain/catalog';
import { keyOf } from '../../domain/entry';
import { invalidField, refusal } from '../../errors';
import type { Store } from '../../store';
import type { Entries, MayRead } from '../content/entries';
import type { Amounts } from '../settings/amounts';

export type Item = Partial<TrustedCheckoutRequest['items'][number]> & { quantity: number };

export interface Reading {
  provider: ProviderId;
  /** That of the buyer's language. */
  locale: string;
  mayRead?: MayRead;
}

type Offer = { money: Money; line: Line; buyerChooses?: boolean };

interface Needs {
  store: Store;
  amounts: Amounts;
  entries: Entries;
}

/** What an order's items are and cost. Each method throws a 400 that names the item. */
export function createLines({ store, amounts, entries }: Needs) {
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

  function unitOf(
    offer: Omit<Offer, 'line'> | undefined,
    typed: Item['amount'],
    provider: ProviderId,
    field: string,
  ): number {
    if (typed === undefined) return offer?.money.minor ?? 0;
    if (!offer?.buyerChooses)
      throw invalidField(field, 'This has a fixed price, so it takes no amount.');
    const { money } = offer;
    const minor = amounts.minorOrZero(provider, typed, money.currency, {
      amount: field,
      currency: field,
    });
    if (minor < money.minor) throw refusal(field, 'refused.tooLittle', { amount: money });
    return minor;
  }

  function priceAt(
    price: CatalogPrice | undefined,
    key: string,
    field: string,
    locale: string,
  ): Offer {
    if (!price || !isOnSale(price)) throw invalidField(field, `No price "${key}" is on sale.`);
    if (price.interval)
      throw invalidField(field, `"${key}" is a recurring price. Start a subscription with it.`);
    return { ...price, line: lineOf(price, locale) };
  }

  return {
    /** One period of a recurring price. */
    ofPeriod(price: CatalogPrice, typed: Item['amount'], provider: ProviderId): Line {
      amounts.checkPrice(provider, price.money, 'price');
      return { ...lineOf(price), unitMinor: unitOf(price, typed, provider, 'amount') };
    },

    async ofOrder(
      order: { items: Item[]; currency?: string },
      { provider, locale, mayRead }: Reading,
    ) {
      const keys = order.items.flatMap(({ price }) => price ?? []);
      const found = keys.length ? await store.catalog.pricesByKey(keys) : undefined;
      const offers: (Offer | undefined)[] = [];
      for (const [index, { price: key }] of order.items.entries())
        offers.push(
          key
            ? priceAt(found?.get(key), key, `items.${index}.price`, locale)
            : await entryAt(order.items, index, mayRead),
        );
      const currency = order.currency ?? offers.find(Boolean)?.money.currency;
      if (!currency) throw invalidField('currency', 'This is required.');

      const minorOf = (amount: Item['amount'], field: string): number =>
        amounts.minorOrZero(provider, amount, currency, {
          amount: field,
          currency: order.currency ? 'currency' : field,
        });

      const lines = order.items.map((item, index): Line => {
        const { name = '', quantity, sku = null, needsShipping = false, taxCategory } = item;
        const offer = offers[index];
        const chosen = unitOf(offer, item.amount, provider, `items.${index}.amount`);
        if (!offer) {
          const unitMinor = minorOf(item.unitAmount, `items.${index}.unitAmount`);
          return {
            name,
            quantity,
            unitMinor,
            sku,
            needsShipping,
            ...(taxCategory && { taxCategory }),
          };
        }
        const field = `items.${index}.${item.entry ? 'entry' : 'price'}`;
        if (offer.money.currency !== currency) {
          const problem = `This is in ${offer.money.currency}, and the cart is in ${currency}.`;
          throw invalidField(field, `${problem} A cart has one currency.`);
        }
        amounts.checkPrice(provider, offer.money, field);
        return { ...offer.line, quantity, unitMinor: chosen };
      });
      return { lines, currency, minorOf, isChosen: offers.some((offer) => offer?.buyerChooses) };
    },
  };
}

export type Lines = ReturnType<typeof createLines>;
