import { v4 as uuid } from 'uuid';

import { priceKey } from '../../../../contracts/checkout';
import { countryCodes } from '../../../../contracts/countries';
import type { EntryRef } from '../../../../contracts/sale';
import { EVERYWHERE } from '../../../../contracts/totals';
import { buyerKeyOf } from '../../domain/buyer';
import { isOnSale, nameOf } from '../../domain/catalog';
import { quantityIn } from '../../domain/stock';
import type { Store } from '../../store';
import type { Offer } from '../../views/link-form';
import type { Frame } from '../../views/page';
import type { Entries } from '../content/entries';
import type { Amounts } from '../settings/amounts';
import type { Settings } from '../settings/settings';
import type { Shopper } from './quotes';

interface Needs {
  store: Store;
  settings: Settings;
  amounts: Amounts;
  entries: Entries;
}

/** What a payment link offers, and what its form has to ask. */
export function createLinkOffers({ store, settings, amounts, entries }: Needs) {
  /** What this visitor has reserved is still on offer to them. */
  async function priceAt(typed: string, { user, ip }: Shopper, { words }: Frame, browser?: string) {
    const key = priceKey().safeParse(typed).data;
    const price = key && (await store.catalog.price(key));
    if (!price || !isOnSale(price)) return undefined;
    const { product, money, months, interval, intervalCount } = price;
    const buyerKey = product.reserved
      ? buyerKeyOf({ userId: user?.documentId ?? null, browser, ip })
      : null;
    const own = quantityIn(await store.payments.reservationsOf(buyerKey), product.id);
    return {
      ...{
        item: { price: price.key },
        name: nameOf(price, words.locale),
        money,
        isAccess: !!months,
      },
      needsShipping: product.needsShipping,
      suggestions: price.buyerChooses ? price.suggestions : undefined,
      product: { ...product, reserved: product.reserved - own },
      cycle: interval ? { interval, intervalCount } : undefined,
    };
  }

  async function entryAt(entry: EntryRef, { mayRead }: Shopper) {
    const { line, money } = (await entries.offer(entry, mayRead)) ?? {};
    if (!line || !money) return undefined;
    const { name, needsShipping } = line;
    return { item: { entry }, name, money, needsShipping, isAccess: line.entry.isLocked };
  }

  /** Those to choose from. Nothing when the total does not depend on it. */
  async function countriesFor(
    needsShipping: boolean,
    currency: string,
  ): Promise<string[] | undefined> {
    const rates = needsShipping ? await store.priceRules.shippingRates() : [];
    if (rates.length === 0)
      return (await store.priceRules.hasTaxRates()) ? countryCodes() : undefined;
    const served = rates.flatMap(({ money, countries }) =>
      money.currency === currency ? countries : [],
    );
    return served.includes(EVERYWHERE) ? countryCodes() : served;
  }

  return async function offerAt(
    at: string | EntryRef,
    visit: Shopper,
    frame: Frame,
    browser?: string,
  ): Promise<Offer | undefined> {
    const goods = await (typeof at === 'string'
      ? priceAt(at, visit, frame, browser)
      : entryAt(at, visit));
    if (!goods) return undefined;
    const current = await settings.current();
    return {
      ...{ ...goods, ...frame, formKey: uuid(), frontendUrl: current.frontendUrl },
      isClaimedLater: goods.isAccess && !visit.user,
      providers: current.ready().filter((id) => amounts.canCharge(id, goods.money)),
      countries: await countriesFor(goods.needsShipping, goods.money.currency),
      takesCode: await store.priceRules.hasCodes(Date.now()),
      takesAddress: current.numberedReceipts && !goods.needsShipping,
    };
  };
}
