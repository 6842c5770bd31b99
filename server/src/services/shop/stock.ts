import type { PaymentRecord } from '../../domain/payment';
import { stockedIn, type StockState } from '../../domain/stock';
import { StatusError } from '../../errors';
import { stockStore } from '../../store/stock';
import { service, type Context } from '../lookup';

export class OutOfStockError extends StatusError {
  constructor(name: string, price: string | null) {
    super(409, 'OutOfStockError', `There is not enough in stock of "${name}".`, { price });
  }
}

/** Each product's supply before the first of several payments was undone, which can change it. */
export type Supplies = Map<string, number | undefined>;

export interface StockService {
  /** Call it in the transaction that changes the payment. Throws an `OutOfStockError`. */
  move(cart: PaymentRecord['cart'], from: StockState | null, to: StockState | null): Promise<void>;
  /** In the same way, undoes all that a sandbox payment did to the counts. */
  undo(payment: PaymentRecord, seen: Supplies): Promise<void>;
  /** Whether the site is live, or has been at this address. The sandbox then leaves the stock alone. */
  isLive(): Promise<boolean>;
  supplyOf(cart: PaymentRecord['cart']): Promise<PaymentRecord['supply']>;
}

export function stock({ strapi }: Context): StockService {
  const store = stockStore(strapi);

  return {
    isLive: async () =>
      (await service(strapi, 'settings').current()).environment === 'live' ||
      service(strapi, 'site').hasLiveRecords(),

    async supplyOf(cart) {
      const supply: Record<string, number> = {};
      for (const [id] of stockedIn(cart)) {
        const count = await store.supply(id);
        if (count !== undefined) supply[id] = count;
      }
      return supply;
    },

    async undo({ cart, stock: from, supply }, seen) {
      for (const [id, quantity] of stockedIn(cart)) {
        if (from === 'reserved') await store.release(id, quantity);
        if (from !== 'taken') continue;
        await store.lock(id);
        if (!seen.has(id)) seen.set(id, await store.supply(id));
        // A stock that an editor has set since then is the real one already.
        const isAsItWas = seen.get(id) === supply?.[id];
        await (isAsItWas ? store.putBack : store.forget)(id, quantity);
      }
    },

    async move(cart, from, to) {
      if (from === to) return;
      for (const [id, quantity] of stockedIn(cart)) {
        if (to === 'released' || to === 'closed') {
          if (from === 'taken') await store.putBack(id, quantity);
          if (from === 'reserved') await store.release(id, quantity);
          continue;
        }
        if (from !== 'reserved' && !(await store.reserve(id, quantity))) {
          const line = cart?.lines.find(({ product }) => product?.id === id);
          throw new OutOfStockError(line?.name ?? id, line?.sku ?? null);
        }
        if (to === 'taken') await store.take(id, quantity);
      }
    },
  };
}
