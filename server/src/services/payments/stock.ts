import type { PaymentRecord, StockState } from '../../domain/payment';
import { quantityIn, stockedIn } from '../../domain/stock';
import { OutOfStockError } from '../../errors';
import type { Store } from '../../store';
import type { Settings } from '../settings/settings';
import type { Site } from '../settings/site';

type Cart = PaymentRecord['cart'];
export type Attempt = Pick<PaymentRecord, 'buyerKey' | 'requestKey' | 'cart'>;

/** Each product's supply before the first of several payments was undone, which can change it. */
export type Supplies = Map<string, number | undefined>;

interface Needs {
  store: Store;
  settings: Settings;
  site: Site;
}

export function createStock({ store: { stock, payments }, settings, site }: Needs) {
  /** Whether the site is live, or has been at this address. The sandbox then leaves the stock alone. */
  const isLive = async (): Promise<boolean> =>
    (await settings.environment()) === 'live' || (await site.marks()).own !== undefined;

  return {
    isLive,

    /** A sandbox payment that has yet to be taken out of the live stock. */
    isLeftOver: async ({ environment, stock: state }: PaymentRecord): Promise<boolean> =>
      environment === 'sandbox' && state !== null && state !== 'closed' && isLive(),

    /** Call it in the transaction that changes the payment. Throws an `OutOfStockError`. */
    async move(cart: Cart, from: StockState | null, to: StockState | null): Promise<void> {
      for (const [id, quantity] of stockedIn(cart)) {
        if (to === 'released' || to === 'closed') {
          if (from === 'taken') await stock.putBack(id, quantity);
          if (from === 'reserved') await stock.release(id, quantity);
          continue;
        }
        if (from !== 'reserved' && !(await stock.reserve(id, quantity))) {
          const line = cart?.lines.find(({ product }) => product?.id === id);
          throw new OutOfStockError(line?.name ?? id, line?.sku ?? null);
        }
        if (to === 'taken') await stock.take(id, quantity);
      }
    },

    /** In the same way, undoes all that a sandbox payment did to the counts. */
    async undo({ cart, stock: from, supply }: PaymentRecord, seen: Supplies): Promise<void> {
      for (const [id, quantity] of stockedIn(cart)) {
        if (from === 'reserved') await stock.release(id, quantity);
        if (from !== 'taken') continue;
        await stock.lock(id);
        if (!seen.has(id)) seen.set(id, await stock.supply(id));
        // A stock that an editor has set since then is the real one already.
        await (seen.get(id) === supply?.[id] ? stock.putBack : stock.forget)(id, quantity);
      }
    },

    async supplyOf(cart: Cart): Promise<Record<string, number>> {
      const supply: Record<string, number> = {};
      for (const [id] of stockedIn(cart)) {
        const count = await stock.supply(id);
        if (count !== undefined) supply[id] = count;
      }
      return supply;
    },

    /** The same buyer's unpaid checkouts that have reserved any of these products. None if it is short even without them. */
    async rivalsOf(
      { buyerKey, requestKey, cart }: Attempt,
      onlyIfShort: boolean,
    ): Promise<PaymentRecord[]> {
      const wanted = stockedIn(cart);
      const rivals = (await payments.reservationsOf(wanted.length ? buyerKey : null))
        // One with the same key is this very request, clicked twice.
        .filter((each) => requestKey === null || each.requestKey !== requestKey)
        .filter((each) => wanted.some(([id]) => quantityIn([each], id)));
      let isShort = false;
      for (const [id, quantity] of rivals.length ? wanted : []) {
        const free = await stock.free(id);
        if (free + quantityIn(rivals, id) < quantity) return [];
        isShort ||= free < quantity;
      }
      return isShort || !onlyIfShort ? rivals : [];
    },
  };
}

export type Stock = ReturnType<typeof createStock>;
