import { checkoutRequest, type CheckoutRequest } from '../../../../contracts/checkout';
import type { Quote } from '../../../../contracts/totals';
import type { Visit } from '../../config/schema';
import { buyerKeyOf } from '../../domain/buyer';
import { isOnSale } from '../../domain/catalog';
import { toQuote } from '../../domain/present-cart';
import { parseInput } from '../../errors';
import type { Store } from '../../store';
import type { MayRead } from '../content/entries';
import type { Languages } from '../settings/languages';
import type { CurrentSettings, Settings } from '../settings/settings';
import type { Pricing } from './pricing';

export type Shopper = Visit & { mayRead: MayRead };

interface Needs {
  store: Store;
  settings: Settings;
  languages: Languages;
  pricing: Pricing;
}

/** What a visitor's order would cost. Nothing is stored, and no provider is called. */
export function createQuotes({ store, settings, languages, pricing }: Needs) {
  function buyerOf(
    visit: Shopper,
    request: CheckoutRequest,
    current: CurrentSettings,
    browser?: string,
  ) {
    const [{ ip, mayRead }, userId, email] = [
      visit,
      visit.user?.documentId ?? null,
      request.customer?.email,
    ];
    const language = languages.choose(request.locale, visit.languages);
    return {
      ...{ ip, mayRead, userId, customerEmail: email, language },
      provider: current.choose(request.provider),
      locale: languages.words(language).locale,
      buyerKey: buyerKeyOf({ userId, browser, email, ip }),
    };
  }

  /** `each` is set for one recurring price, whose first charge the cart is. */
  async function priced(visit: Shopper, browser?: string) {
    const [request, current] = [parseInput(checkoutRequest, visit.body), await settings.current()];
    const buyer = { ...buyerOf(visit, request, current, browser), isAsking: true };
    const [{ price: key, quantity, amount } = {}, another] = request.items;
    const price = key && quantity === 1 && !another && (await store.catalog.price(key));
    if (price && price.interval && isOnSale(price)) {
      const { each, first = each } = await pricing.bill(
        price,
        { ...request, amount },
        buyer,
        current,
      );
      return { cart: first, currency: price.money.currency, each };
    }
    const { cart, amount: total } = await pricing.price(request, buyer, current);
    return { cart, currency: total.currency };
  }

  return {
    buyerOf,
    priced,
    async quote(visit: Shopper): Promise<Quote> {
      const { cart, currency, each } = await priced(visit);
      return toQuote(cart, currency, each);
    },
  };
}

export type Quotes = ReturnType<typeof createQuotes>;
