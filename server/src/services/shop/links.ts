import { readCountry } from '../../../../contracts/countries';
import { fromDecimal, toDecimal } from '../../../../contracts/money';
import { withQuery, type Addresses } from '../../config/addresses';
import { guestScopeOf } from '../../domain/buyer';
import { totalOf } from '../../domain/cart';
import { digest } from '../../domain/digest';
import { needsUser } from '../../domain/paid-time';
import { toSummary } from '../../domain/present';
import { toTotals } from '../../domain/present-cart';
import { stockedIn } from '../../domain/stock';
import { toSubscriptionSummary } from '../../domain/subscription-summary';
import { isCodeRefusal, refusal, StatusError } from '../../errors';
import type { Store } from '../../store';
import { FIELDS, OTHER_REGION, type Offer, type Review, type Typed } from '../../views/link-form';
import type { Page } from '../../views/page';
import { resultPage, subscriptionPage } from '../../views/result-page';
import type { Downloads } from '../content/downloads';
import type { Languages } from '../settings/languages';
import type { Catalog } from './catalog';
import type { Quotes, Shopper } from './quotes';
import type { Storefront } from './storefront';

/** A visitor at a link, with what they have typed there. */
export interface Filling {
  offer: Offer;
  visit: Shopper;
  typed: Typed;
  /** The regions that have tax rates, in the country that they have chosen. */
  regions: string[];
  browser?: string;
}

/** As a number, since three decimals in text could be a thousand. */
function suggestionIn({ suggestions }: Offer, { suggested }: Typed): number | undefined {
  return suggested && suggestions?.includes(suggested) ? Number(suggested) : undefined;
}

/** The form as a checkout's body. */
function orderIn({ offer, visit, typed, regions }: Filling) {
  // These three go on as they came, so that a value which is no text is refused.
  const [
    { quantity = '1', name, email },
    { code, country, locale, billingAddress, shippingAddress },
  ] = [visit.body, typed];
  const amount = offer.suggestions && (typed.amount?.trim() || suggestionIn(offer, typed));
  return {
    items: [{ ...offer.item, quantity, amount }],
    customer: { name, email },
    region: regions.find((each) => each === typed.region),
    ...{ code, country, locale, billingAddress, shippingAddress },
  };
}

const isAnswered = ({ typed, regions }: Filling): boolean =>
  regions.length === 0 ||
  [...regions, `${OTHER_REGION}${readCountry(typed.country ?? '')}`].includes(typed.region ?? '');

interface Needs {
  store: Store;
  addresses: Addresses;
  catalog: Catalog;
  languages: Languages;
  quotes: Quotes;
  storefront: Storefront;
  downloads: Downloads;
}

/** The hosted pages: the form of a payment link, and a payment's result. */
export function createLinks({
  store,
  addresses,
  catalog,
  languages,
  quotes,
  storefront,
  downloads,
}: Needs) {
  /** The total of what has been filled in, with its parts. Throws a 400 for what is wrong or missing. */
  async function review(filling: Filling): Promise<Review> {
    const { offer, visit, browser } = filling;
    const order = orderIn(filling);
    if (offer.suggestions && !order.items[0]?.amount)
      throw refusal('amount', 'refused.amount', {
        example: { ...offer.money, minor: offer.money.minor || 1000 },
      });
    const body = { ...order, provider: offer.providers[0] };
    const { cart, currency } = await quotes.priced({ ...visit, body }, browser);
    if (!isAnswered(filling)) throw refusal('region', 'refused.region');
    const amount = toDecimal({ minor: totalOf(cart), currency });
    return { ...toTotals(cart, currency), amount, currency, mark: `${amount} ${currency}` };
  }

  /** The price that the visitor saw, so that one changed since then is not charged unseen. */
  function expectedIn({ offer, visit, typed }: Filling) {
    const { unit, currency } = visit.body;
    if (offer.suggestions || !unit) return { currency };
    const seen = typeof unit === 'string' && fromDecimal(unit, offer.money.currency);
    const total =
      seen && toDecimal({ ...seen, minor: seen.minor * Math.trunc(Number(typed.quantity ?? 1)) });
    return { amount: Number(total) || 0, currency };
  }

  return {
    async regionsOf({ country = '' }: Typed): Promise<string[]> {
      const code = readCountry(country.slice(0, 100));
      const rates = code ? await store.priceRules.taxRatesIn(code) : [];
      return [...new Set(rates.flatMap(({ region }) => region ?? []))].sort();
    },

    /** Gives the address to send the visitor to, or the total, if they have yet to see it. */
    async pay(filling: Filling): Promise<string | Review> {
      const { offer, visit, typed, browser } = filling;
      const { key, unit, total, update, provider, captcha, _hp } = visit.body;
      if (offer.cycle) throw new StatusError(401, 'UnauthorizedError', 'Log in to subscribe.');
      const order = orderIn(filling);
      const hasParts =
        update ||
        total ||
        offer.countries ||
        typed.code?.trim() ||
        (offer.suggestions && !order.items[0]?.amount);
      // A form that is sent twice must find its payment, which may have taken the code's last use.
      const reviewed =
        hasParts &&
        (await review(filling).catch((error: unknown) => {
          if (update || !total || !isCodeRefusal(error)) throw error;
        }));
      if (reviewed && (update || reviewed.mark !== total)) return reviewed;
      if (offer.isClaimedLater && !typed.email?.trim())
        throw refusal('email', 'refused.needsEmail');

      const [amount, currency] = typeof total === 'string' ? total.split(' ') : [];
      const expected = hasParts ? { amount: Number(amount) || 0, currency } : expectedIn(filling);
      const body = { ...order, expected, provider, captcha, _hp };
      // The same form with other entries is another payment, not a conflict.
      const texts = [
        key,
        provider,
        ...FIELDS.map((name) => typed[name]),
        unit,
        total,
        visit.body.currency,
      ].map((each) => (typeof each === 'string' ? each : ''));
      const idempotencyKey =
        typeof key === 'string' && key
          ? digest(offer.item, texts, guestScopeOf(key, visit.ip))
          : undefined;
      const payment = await storefront.checkout({ ...visit, body }, idempotencyKey, browser);
      return payment.approvalUrl ?? addresses.result(payment.id);
    },

    /** The result page of a payment or a subscription. `wished` is the visitor's language. */
    async result(id: string, wished: string | null): Promise<Page | undefined> {
      const payment = await store.payments.find(id);
      const record = payment ?? (await store.subscriptions.find(id));
      if (!record) return undefined;
      const frame = await languages.frame(record.language ?? wished, record.environment);
      if ('terms' in record) return subscriptionPage(toSubscriptionSummary(record), frame);
      const { sku, entry, product } = (record.kind === 'link' && record.cart?.lines[0]) || {};
      const link = entry ? addresses.entryLink(entry) : sku ? addresses.link(sku) : null;
      return resultPage(frame, {
        payment: toSummary(record),
        linkUrl: link && record.language ? withQuery(link, 'locale', record.language) : link,
        image: product && (await catalog.image(product.id)),
        downloads: await downloads.forCaller(record, null),
        isClaimedLater: !!link && !record.userId && needsUser(record),
        isStocked: stockedIn(record.cart).length > 0,
      });
    },
  };
}
