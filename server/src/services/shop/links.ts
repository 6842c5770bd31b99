import { v4 as uuid } from 'uuid';

import { priceKey } from '../../../../contracts/checkout';
import { fromDecimal, toDecimal } from '../../../../contracts/money';
import type { EntryRef } from '../../../../contracts/sale';
import type { Addresses } from '../../config/addresses';
import { buyerKeyOf, guestScopeOf } from '../../domain/buyer';
import { isOnSale, nameOf } from '../../domain/catalog';
import { digest } from '../../domain/digest';
import { needsUser } from '../../domain/paid-time';
import { toSummary } from '../../domain/present';
import { quantityIn } from '../../domain/stock';
import { toSubscriptionSummary } from '../../domain/subscription-summary';
import { invalidField, StatusError } from '../../errors';
import type { Store } from '../../store';
import type { Offer } from '../../views/link-page';
import { resultPage, subscriptionPage } from '../../views/result-page';
import type { Downloads } from '../content/downloads';
import type { Entries } from '../content/entries';
import type { Amounts } from '../settings/amounts';
import type { Providers } from '../settings/providers';
import type { Settings } from '../settings/settings';
import type { Shopper, Storefront } from './storefront';

interface Needs {
  store: Store;
  addresses: Addresses;
  providers: Providers;
  settings: Settings;
  amounts: Amounts;
  storefront: Storefront;
  entries: Entries;
  downloads: Downloads;
}

/** The hosted pages: the payment link of a price or an entry, and a payment's result. */
export function createLinks(needs: Needs) {
  const { store, addresses, providers, settings, amounts, storefront, entries, downloads } = needs;

  /** What this visitor has reserved is still on offer to them. */
  async function priceAt(typed: string, { user, ip }: Shopper, browser?: string) {
    const key = priceKey().safeParse(typed).data;
    const price = key && (await store.catalog.pricesByKey([key])).get(key);
    if (!price || !isOnSale(price)) return undefined;
    const { product, money, months, interval, intervalCount } = price;
    const buyerKey = product.reserved
      ? buyerKeyOf({ userId: user?.documentId ?? null, browser, ip })
      : null;
    const own = quantityIn(await store.payments.reservationsOf(buyerKey), product.id);
    return {
      ...{ item: { price: price.key }, name: nameOf(price), money, isAccess: !!months },
      product: { ...product, reserved: product.reserved - own },
      cycle: interval ? { interval, intervalCount } : undefined,
    };
  }

  async function entryAt(entry: EntryRef, { mayRead }: Shopper) {
    const { line, money } = (await entries.offer(entry, mayRead)) ?? {};
    return (
      line && money && { item: { entry }, name: line.name, money, isAccess: line.entry.isLocked }
    );
  }

  return {
    async offer(
      at: string | EntryRef,
      visit: Shopper,
      browser?: string,
    ): Promise<Offer | undefined> {
      const goods = await (typeof at === 'string'
        ? priceAt(at, visit, browser)
        : entryAt(at, visit));
      if (!goods) return undefined;
      const current = await settings.current();
      return {
        ...goods,
        brandName: current.brandName,
        environment: current.environment,
        formKey: uuid(),
        isClaimedLater: goods.isAccess && !visit.user,
        frontendUrl: current.frontendUrl,
        providers: current
          .ready()
          .filter((id) => amounts.canCharge(id, goods.money))
          .map((id) => ({ id, action: providers.get(id).action })),
      };
    },

    /** Takes the page's form through the checkout. Gives the address to send the visitor to. */
    async pay(offer: Offer, visit: Shopper, browser?: string): Promise<string> {
      const { item, money, cycle, isClaimedLater } = offer;
      const {
        key,
        unit,
        currency,
        quantity = '1',
        name,
        email,
        provider,
        captcha,
        _hp,
      } = visit.body;
      if (cycle) throw new StatusError(401, 'UnauthorizedError', 'Log in to subscribe.');
      if (isClaimedLater && !(typeof email === 'string' && email.trim()))
        throw invalidField('email', 'Enter your address, so that we can mail you your purchase.');
      // The price that the visitor saw, so that one changed since then is not charged unseen.
      const seen = typeof unit === 'string' && fromDecimal(unit, money.currency);
      const total =
        seen && toDecimal({ ...seen, minor: seen.minor * Math.trunc(Number(quantity)) });
      const body = {
        items: [{ ...item, quantity }],
        customer: { name, email },
        expected: unit ? { amount: Number(total) || 0, currency } : undefined,
        provider,
        captcha,
        _hp,
      };
      // The same form with other entries is another payment, not a conflict.
      const texts = [key, quantity, name, email, provider].map((v) =>
        typeof v === 'string' ? v : '',
      );
      const idempotencyKey =
        typeof key === 'string' && key
          ? digest('price' in item ? item.price : item, texts, guestScopeOf(key, visit.ip))
          : undefined;
      const payment = await storefront.checkout({ ...visit, body }, idempotencyKey, browser);
      return payment.approvalUrl ?? addresses.result(payment.id);
    },

    /** The result page of a payment or a subscription. */
    async result(id: string): Promise<string | undefined> {
      const { brandName } = await settings.current();
      const payment = await store.payments.find(id);
      if (!payment) {
        const subscription = await store.subscriptions.find(id);
        return subscription && subscriptionPage(toSubscriptionSummary(subscription), brandName);
      }
      const { sku, entry } = (payment.kind === 'link' && payment.cart?.lines[0]) || {};
      const linkUrl = entry ? addresses.entryLink(entry) : sku ? addresses.link(sku) : null;
      return resultPage({
        payment: toSummary(payment),
        brandName,
        linkUrl,
        downloads: await downloads.forCaller(payment, null),
        isClaimedLater: !!linkUrl && !payment.userId && needsUser(payment),
      });
    },
  };
}
