import type { Cart } from './cart';
import type { Decision } from './followed';
import { isPaid, type PaymentRecord, type StockState } from './payment';

type Changes = Decision<PaymentRecord>['changes'];

export const OUT_OF_STOCK = 'OUT_OF_STOCK';

/** Quantities by product, in the one order that keeps two transactions from deadlocking. */
export function stockedIn(cart: Cart | null): [string, number][] {
  const quantities = new Map<string, number>();
  for (const { product, quantity } of cart?.lines ?? []) {
    if (product?.isStocked)
      quantities.set(product.id, (quantities.get(product.id) ?? 0) + quantity);
  }
  return [...quantities].sort(([a], [b]) => (a < b ? -1 : 1));
}

/** Whether a checkout of it reserves anything. */
export const isCounted = (cart: Cart | null): boolean => !!cart?.code || stockedIn(cart).length > 0;

export const quantityIn = (payments: Pick<PaymentRecord, 'cart'>[], productId: string): number =>
  payments
    .flatMap(({ cart }) => stockedIn(cart))
    .reduce((sum, [id, quantity]) => sum + (id === productId ? quantity : 0), 0);

/** Where a payment's stock belongs, in the state that it is in now. */
export function stockStateOf({
  state,
  stock,
}: Pick<PaymentRecord, 'state' | 'stock'>): StockState | null {
  if (stock === null || stock === 'taken' || stock === 'closed') return stock;
  if (state === 'created' || state === 'needs_review') return stock;
  if (isPaid(state)) return state === 'refunded' || state === 'reversed' ? 'released' : 'taken';
  return ['cancelled', 'expired', 'failed', 'voided'].includes(state) ? 'released' : 'reserved';
}

/** What becomes of a change that needs stock which has gone to someone else meanwhile. */
export function whenSoldOut(held: PaymentRecord, changes: Changes): Changes {
  const soldOut = { ...changes, reason: OUT_OF_STOCK, paidAt: held.paidAt };
  // Before the capture it can still be left alone. After it, someone has to refund or accept it.
  return changes.state === 'confirming' || changes.state === 'awaiting_approval'
    ? { ...soldOut, state: 'expired' }
    : { ...soldOut, state: 'needs_review' };
}
