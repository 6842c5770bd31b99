import type { ProviderId } from '../../../../contracts/plugin';
import type { SubscribeRequest } from '../../../../contracts/subscription-requests';
import { holdsProduct, productsIn } from '../../domain/beginning';
import { cartOf } from '../../domain/cart';
import { availableOf, isOnSale, lineOf } from '../../domain/catalog';
import { termsOf, type SubscriptionRecord, type Terms } from '../../domain/subscription';
import { invalidField, OutOfStockError } from '../../errors';
import type { Store } from '../../store';
import type { Amounts } from '../settings/amounts';
import type { CurrentSettings } from '../settings/settings';
import type { Guards } from '../shop/guards';

type Asked = Pick<SubscribeRequest, 'price' | 'expected' | 'returnUrl' | 'cancelUrl'>;

interface Needs {
  store: Store;
  amounts: Amounts;
  guards: Guards;
}

/** What a user may subscribe or change to, and what they have that bears on it. */
export const createOffers = ({ store, amounts, guards }: Needs) => ({
  /** Behind the checkout's rules. */
  termsFor: (request: Asked, provider: ProviderId, current: CurrentSettings): Promise<Terms> =>
    guards.counting('rule', async () => {
      const { price: key } = request;
      const price = (await store.catalog.pricesByKey([key])).get(key);
      if (!price || !isOnSale(price)) throw invalidField('price', `No price "${key}" is on sale.`);
      if (!price.interval)
        throw invalidField('price', `"${key}" is paid once. Use the checkout for it.`);
      amounts.checkPrice(provider, price.money, 'price');
      guards.check(request, { cart: cartOf([lineOf(price, 1)]), amount: price.money }, current);
      if (availableOf(price.product) === 0) throw new OutOfStockError(price.product.name, key);
      return termsOf(price, price.interval);
    }),

  /** A user's subscriptions, with their ledger and the catalog that both need. `rivals` hold this product. */
  async standingOf(holder: Pick<SubscriptionRecord, 'userId' | 'environment'>, terms: Terms) {
    const own = await store.subscriptions.ofUser(holder.userId, holder.environment);
    const paid = await store.grants.ledgerOf(holder, [terms, ...productsIn(own)]);
    return { own, paid, rivals: own.filter((each) => holdsProduct(each, terms, paid.products)) };
  },
});

export type Offers = ReturnType<typeof createOffers>;
