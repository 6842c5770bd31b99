import { v4 as uuid } from 'uuid';

import { priceKey } from '../../../../contracts/checkout';
import { fromDecimal, toDecimal } from '../../../../contracts/money';
import type { Addresses } from '../../config/addresses';
import type { Visit } from '../../config/schema';
import { buyerKeyOf, guestScopeOf } from '../../domain/buyer';
import { isOnSale } from '../../domain/catalog';
import { digest } from '../../domain/digest';
import { hasTerm } from '../../domain/paid-time';
import { toSummary } from '../../domain/present';
import { quantityIn } from '../../domain/stock';
import { toSubscriptionSummary } from '../../domain/subscription-summary';
import { invalidField, StatusError } from '../../errors';
import type { Store } from '../../store';
import type { Offer } from '../../views/link-page';
import { resultPage, subscriptionPage } from '../../views/result-page';
import type { Amounts } from '../settings/amounts';
import type { Providers } from '../settings/providers';
import type { Settings } from '../settings/settings';
import type { Storefront } from './storefront';

interface Needs {
  store: Store;
  addresses: Addresses;
  providers: Providers;
  settings: Settings;
  amounts: Amounts;
  storefront: Storefront;
}

/** The hosted pages: a price's payment link, and a payment's result. */
export function createLinks({ store, addresses, providers, settings, amounts, storefront }: Needs) {
  return {
    /** What this visitor has reserved is still on offer to them. */
    async offer(typed: string, { user, ip }: Visit, browser?: string): Promise<Offer | undefined> {
      const key = priceKey().safeParse(typed).data;
      const price = key && (await store.catalog.pricesByKey([key])).get(key);
      if (!price || !isOnSale(price)) return undefined;
      const current = await settings.current();
      const { product } = price;
      const buyerKey = product.reserved
        ? buyerKeyOf({ userId: user?.documentId ?? null, browser, ip })
        : null;
      const own = quantityIn(await store.payments.reservationsOf(buyerKey), product.id);
      return {
        price: { ...price, product: { ...product, reserved: product.reserved - own } },
        brandName: current.brandName,
        environment: current.environment,
        formKey: uuid(),
        isClaimedLater: !!price.months && !user,
        frontendUrl: current.frontendUrl,
        providers: current
          .ready()
          .filter((id) => amounts.canCharge(id, price.money))
          .map((id) => ({ id, action: providers.get(id).action })),
      };
    },

    /** Takes the page's form through the checkout. Gives the address to send the visitor to. */
    async pay({ price, isClaimedLater }: Offer, visit: Visit, browser?: string): Promise<string> {
      const { key, unit, quantity = '1', name, email, provider, captcha, _hp } = visit.body;
      if (price.interval) throw new StatusError(401, 'UnauthorizedError', 'Log in to subscribe.');
      if (isClaimedLater && !(typeof email === 'string' && email.trim()))
        throw invalidField('email', 'Enter your address, so that we can mail you your purchase.');
      // The price that the visitor saw, so that one changed since then is not charged unseen.
      const seen = typeof unit === 'string' && fromDecimal(unit, price.money.currency);
      const total =
        seen && toDecimal({ ...seen, minor: seen.minor * Math.trunc(Number(quantity)) });
      const body = {
        items: [{ price: price.key, quantity }],
        customer: { name, email },
        expected: total ? { amount: Number(total) || 0 } : undefined,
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
          ? digest(price.key, texts, guestScopeOf(key, visit.ip))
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
      const key = payment.kind === 'link' && payment.cart?.lines[0]?.sku;
      return resultPage({
        payment: toSummary(payment),
        brandName,
        linkUrl: key ? addresses.link(key) : null,
        isClaimedLater: !!key && !payment.userId && hasTerm(payment),
      });
    },
  };
}
