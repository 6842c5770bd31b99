import type { PaymentRecord } from '../../domain/payment';
import { stockedIn } from '../../domain/stock';
import { StatusError } from '../../errors';
import { ProviderError } from '../../providers/provider';
import { paymentStore } from '../../store/payments';
import { stockStore } from '../../store/stock';
import { service, type Context } from '../lookup';

type Attempt = Pick<PaymentRecord, 'buyerKey' | 'requestKey' | 'cart'>;

/** A buyer's unpaid checkouts, which must not keep the last item from that same buyer. */
export interface AttemptsService {
  reservedBy(buyerKey: string | null, productId: string): Promise<number>;
  /** Cancels those that have reserved any of a new attempt's products, unless it is short even then. */
  replace(next: Attempt, options?: { onlyIfShort: boolean }): Promise<void>;
}

const quantityIn = (all: Pick<PaymentRecord, 'cart'>[], productId: string): number =>
  all
    .flatMap(({ cart }) => stockedIn(cart))
    .reduce((sum, [id, quantity]) => sum + (id === productId ? quantity : 0), 0);

export function attempts({ strapi }: Context): AttemptsService {
  const payments = paymentStore(strapi);

  async function cancel(earlier: PaymentRecord): Promise<void> {
    const settlement = service(strapi, 'settlement');
    const needed = ({ state }: PaymentRecord) => state === 'confirming';
    try {
      await settlement.cancel(
        await settlement.settle(earlier, { source: 'checkout', needed }),
        true,
      );
    } catch (error) {
      // One that cannot be closed may still be paid, and so keeps its items.
      if (!(error instanceof ProviderError || error instanceof StatusError)) throw error;
    }
  }

  return {
    reservedBy: async (buyerKey, productId) =>
      quantityIn(await payments.reservationsOf(buyerKey), productId),

    async replace({ buyerKey, requestKey, cart }, { onlyIfShort } = { onlyIfShort: false }) {
      const wanted = stockedIn(cart);
      const rivals = (await payments.reservationsOf(wanted.length ? buyerKey : null))
        // One with the same key is this very request, clicked twice.
        .filter((each) => requestKey === null || each.requestKey !== requestKey)
        .filter((each) => wanted.some(([id]) => quantityIn([each], id)));
      let isShort = false;
      for (const [id, quantity] of rivals.length ? wanted : []) {
        const free = await stockStore(strapi).free(id);
        if (free + quantityIn(rivals, id) < quantity) return;
        isShort ||= free < quantity;
      }
      if (isShort || !onlyIfShort) for (const earlier of rivals) await cancel(earlier);
    },
  };
}
