import type { PaymentRecord } from '../../domain/payment';
import { stockedIn, type StockState } from '../../domain/stock';
import { StatusError } from '../../errors';
import { stockStore } from '../../store/stock';
import type { Context } from '../lookup';

export class OutOfStockError extends StatusError {
  constructor(name: string, price: string | null) {
    super(409, 'OutOfStockError', `There is not enough in stock of "${name}".`, { price });
  }
}

export interface StockService {
  /** Call it in the transaction that changes the payment. Throws an `OutOfStockError`. */
  move(cart: PaymentRecord['cart'], from: StockState | null, to: StockState | null): Promise<void>;
}

export function stock({ strapi }: Context): StockService {
  const store = stockStore(strapi);

  return {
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
