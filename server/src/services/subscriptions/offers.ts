import type { ProviderId } from '../../../../contracts/plugin';
import type { SubscribeRequest } from '../../../../contracts/subscription-requests';
import type { UserVisit } from '../../config/schema';
import { holdsProduct, productsIn } from '../../domain/beginning';
import { buyerKeyOf } from '../../domain/buyer';
import { availableOf, isOnSale } from '../../domain/catalog';
import { termsOf, type SubscriptionRecord, type Terms } from '../../domain/subscription';
import { billedAs, firstChargeOf } from '../../domain/subscription-charge';
import { invalidField, OutOfStockError } from '../../errors';
import type { Store } from '../../store';
import type { Amounts } from '../settings/amounts';
import type { CurrentSettings } from '../settings/settings';
import type { Guards } from '../shop/guards';
import type { Pricing } from '../shop/pricing';

type Asked = Omit<SubscribeRequest, 'code' | 'provider'> & { code?: string | null };

interface Needs {
  store: Store;
  amounts: Amounts;
  guards: Guards;
  pricing: Pricing;
}

/** What a user may subscribe or change to, and what they have that bears on it. */
export const createOffers = ({ store, amounts, guards, pricing }: Needs) => ({
  /** Behind the checkout's rules. With `from`, it is a change, which keeps that plan's country and lasting code. */
  termsFor: (
    request: Asked,
    { user, ip }: UserVisit,
    provider: ProviderId,
    current: CurrentSettings,
    from?: Terms,
  ): Promise<Terms> =>
    guards.counting('rule', async () => {
      const { price: key } = request;
      const price = await store.catalog.price(key);
      if (!price || !isOnSale(price)) throw invalidField('price', `No price "${key}" is on sale.`);
      if (!price.interval)
        throw invalidField('price', `"${key}" is paid once. Use the checkout for it.`);
      const { each: { place } = {}, lasting } = from?.billed ?? {};
      const where =
        request.country || !place
          ? request
          : { country: place.country, region: place.region ?? undefined };
      const order = {
        country: where.country,
        region: where.region,
        amount: request.amount,
        code: request.code ?? undefined,
      };
      const userId = user.documentId;
      const buyer = { provider, ip, userId, buyerKey: buyerKeyOf({ userId, ip }), locale: 'en' };
      const billed = await pricing.bill(price, order, buyer, current, lasting);
      const terms = billedAs(termsOf(price, price.interval), billed);
      const [field, first] = [request.code ? 'code' : 'price', firstChargeOf(terms) ?? terms.money];
      if (terms.money.minor === 0)
        throw invalidField(
          field,
          'No provider bills a subscription of 0. An admin can give access by hand.',
        );
      if (terms.money.minor !== price.money.minor || billed.first)
        for (const money of [terms.money, first]) amounts.checkTotal(provider, money, field);
      guards.check(request, { cart: billed.first ?? billed.each, amount: first }, current);
      if (availableOf(price.product) === 0) throw new OutOfStockError(price.product.name, key);
      return terms;
    }),

  /** A user's subscriptions, with their ledger and the catalog that both need. `rivals` hold this product. */
  async standingOf(holder: Pick<SubscriptionRecord, 'userId' | 'environment'>, terms: Terms) {
    const own = await store.subscriptions.ofUser(holder.userId, holder.environment);
    const paid = await store.grants.ledgerOf(holder, [terms, ...productsIn(own)]);
    return { own, paid, rivals: own.filter((each) => holdsProduct(each, terms, paid.products)) };
  },
});

export type Offers = ReturnType<typeof createOffers>;
