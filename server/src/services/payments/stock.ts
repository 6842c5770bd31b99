import type { PaymentRecord, StockState } from '../../domain/payment';
import { quantityIn, stockedIn } from '../../domain/stock';
import { OutOfStockError } from '../../errors';
import type { Store } from '../../store';
import type { Settings } from '../settings/settings';
import type { Site } from '../settings/site';
import type { CodeUses } from './code-uses';

type Cart = PaymentRecord['cart'];
export type Attempt = Pick<
  PaymentRecord,
  'buyerKey' | 'requestKey' | 'cart' | 'userId' | 'customerEmail'
>;

/** Each product's supply before the first of several payments was undone, which can change it. */
export type Supplies = Map<string, number | undefined>;

interface Needs {
  store: Store;
  settings: Settings;
  site: Site;
  codeUses: CodeUses;
}

export function createStock({
  store: { stock, payments, priceRules },
  settings,
  site,
  codeUses,
}: Needs) {
  /** Whether the site is live, or has been at this address. The sandbox then leaves the stock alone. */
  const isLive = async (): Promise<boolean> =>
    (await settings.environment()) === 'live' || (await site.marks()).own !== undefined;

  async function moveCode(payment: PaymentRecord, from: StockState | null): Promise<void> {
    const { cart, stock: to, documentId } = payment;
    if (!cart?.code) return;
    if (to === 'released' || to === 'closed') return void (await codeUses.release(documentId));
    if (from !== 'reserved') await codeUses.reserve(cart.code, payment);
    if (to === 'taken') await codeUses.take(documentId);
  }

  async function isCodeShort({ cart, ...attempt }: Attempt): Promise<boolean> {
    const discount = cart?.code?.isLimited && (await priceRules.discount(cart.code.id));
    const environment = await settings.environment();
    return Boolean(
      discount && (await codeUses.obstacleTo(discount, { ...attempt, environment }, false)),
    );
  }

  return {
    isLive,

    /** A sandbox payment that has yet to be taken out of the live stock. */
    isLeftOver: async ({ environment, stock: state }: PaymentRecord): Promise<boolean> =>
      environment === 'sandbox' && state !== null && state !== 'closed' && isLive(),

    /** Call it in the transaction that changes the payment. Throws an `OutOfStockError`, or a code's refusal. */
    async move(payment: PaymentRecord, from: StockState | null): Promise<void> {
      const { cart, stock: to } = payment;
      await moveCode(payment, from);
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
    async undo(
      { documentId, cart, stock: from, supply }: PaymentRecord,
      seen: Supplies,
    ): Promise<void> {
      if (cart?.code) await codeUses.release(documentId);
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

    /** The same buyer's unpaid checkouts that have reserved any of these products, or the code. None if it is short even without them. */
    async rivalsOf(attempt: Attempt, onlyIfShort: boolean): Promise<PaymentRecord[]> {
      const { buyerKey, requestKey, cart } = attempt;
      const [wanted, codeId] = [stockedIn(cart), cart?.code?.isLimited && cart.code.id];
      const own = (await payments.reservationsOf(wanted.length || codeId ? buyerKey : null))
        // One with the same key is this very request, clicked twice.
        .filter((each) => requestKey === null || each.requestKey !== requestKey);
      let isShort = own.length > 0 && (await isCodeShort(attempt));
      const rivals = own.filter(
        (each) =>
          wanted.some(([id]) => quantityIn([each], id)) ||
          (isShort && each.cart?.code?.id === codeId),
      );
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
