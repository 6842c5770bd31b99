import { v4 as uuid } from 'uuid';

import { priceKey } from '../../../../contracts/checkout';
import { fromDecimal, toDecimal } from '../../../../contracts/money';
import { linkUrl, publicUrl } from '../../config/addresses';
import type { Visit } from '../../config/schema';
import { buyerKeyOf, guestScopeOf } from '../../domain/buyer';
import { isOnSale } from '../../domain/catalog';
import { digest } from '../../domain/digest';
import { toSummary } from '../../domain/present';
import { toSubscriptionSummary } from '../../domain/subscription';
import { catalogStore } from '../../store/catalog';
import { paymentStore } from '../../store/payments';
import { subscriptionStore } from '../../store/subscriptions';
import type { Offer } from '../../views/link-page';
import { resultPage, subscriptionPage } from '../../views/result-page';
import { service, type Context } from '../lookup';

/** The hosted pages: a price's payment link, and a payment's result. */
export interface LinksService {
  /** What this visitor has reserved is still on offer to them. */
  offer(key: string, visit: Visit, browser?: string): Promise<Offer | undefined>;
  /** Takes the page's form through the checkout. Gives the address to send the visitor to. */
  pay(offer: Offer, visit: Visit, browser?: string): Promise<string>;
  /** The result page of a payment or a subscription. */
  result(id: string): Promise<string | undefined>;
}

export function links({ strapi }: Context): LinksService {
  const settings = service(strapi, 'settings');
  const providers = service(strapi, 'providers');

  return {
    async offer(typed, { user, ip }, browser) {
      const key = priceKey().safeParse(typed).data;
      const price = key && (await catalogStore(strapi).pricesByKey([key])).get(key);
      if (!price || !isOnSale(price) || price.interval) return undefined;
      const current = await settings.current();
      const { product } = price;
      const buyerKey = product.reserved
        ? buyerKeyOf({ userId: user?.documentId ?? null, browser, ip })
        : null;
      const own = await service(strapi, 'attempts').reservedBy(buyerKey, product.id);
      return {
        price: { ...price, product: { ...product, reserved: product.reserved - own } },
        brandName: current.brandName,
        environment: current.environment,
        formKey: uuid(),
        providers: providers
          .ready(current)
          .filter((id) => service(strapi, 'amounts').canCharge(id, price.money))
          .map((id) => ({ id, action: providers.get(id).action })),
      };
    },

    async pay({ price }, visit, browser) {
      const { key, unit, quantity = '1', name, email, provider, captcha, _hp } = visit.body;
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
      const payment = await service(strapi, 'storefront').checkout(
        { ...visit, body },
        idempotencyKey,
        browser,
      );
      return payment.approvalUrl ?? publicUrl(strapi, `/result/${payment.id}`);
    },

    async result(id) {
      const { brandName } = await settings.current();
      const payment = await paymentStore(strapi).find(id);
      if (!payment) {
        const subscription = await subscriptionStore(strapi).find(id);
        return subscription && subscriptionPage(toSubscriptionSummary(subscription), brandName);
      }
      const key = payment.kind === 'link' && payment.cart?.lines[0]?.sku;
      return resultPage({
        payment: toSummary(payment),
        brandName,
        linkUrl: key ? linkUrl(strapi, key) : null,
      });
    },
  };
}
