import type { Cart } from '../../domain/cart';
import type { PaymentRecord } from '../../domain/payment';
import { stockedIn } from '../../domain/stock';
import { StatusError } from '../../errors';
import { ProviderError } from '../../providers/provider';
import { paymentStore } from '../../store/payments';
import { service, type Context } from '../lookup';

/** A buyer's unpaid checkouts, which must not keep the last item from that same buyer. */
export interface AttemptsService {
  reservedBy(buyerKey: string | null, productId: string): Promise<number>;
  /** Cancels those that have reserved any of a new attempt's products. */
  replace(next: Pick<PaymentRecord, 'buyerKey' | 'requestKey'> & { cart: Cart }): Promise<void>;
}

export function attempts({ strapi }: Context): AttemptsService {
  const payments = paymentStore(strapi);
  const openOf = async (buyerKey: string | null) =>
    buyerKey ? payments.where({ state: 'awaiting_approval', stock: 'reserved', buyerKey }) : [];

  return {
    reservedBy: async (buyerKey, productId) =>
      (await openOf(buyerKey))
        .flatMap(({ cart }) => stockedIn(cart))
        .reduce((sum, [id, quantity]) => sum + (id === productId ? quantity : 0), 0),

    async replace({ buyerKey, requestKey, cart }) {
      const wanted = new Map(stockedIn(cart));
      for (const earlier of wanted.size ? await openOf(buyerKey) : []) {
        const isDoubleClick = requestKey !== null && earlier.requestKey === requestKey;
        if (isDoubleClick || !stockedIn(earlier.cart).some(([id]) => wanted.has(id))) continue;
        try {
          await service(strapi, 'settlement').cancel(earlier);
        } catch (error) {
          // One that cannot be closed may still be paid, and so keeps its items.
          if (!(error instanceof ProviderError || error instanceof StatusError)) throw error;
        }
      }
    },
  };
}
