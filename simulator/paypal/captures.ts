import type { Amount } from './amounts';
import { newId, type Books, type Capture, type Order, type Payer } from './books';
import { notFound } from './errors';
import { announceCapture } from './events';

export const BUYER: Payer = {
  id: 'SANDBXBUYER22',
  givenName: 'Simulated',
  surname: 'Buyer',
  email: 'buyer@example.com',
};

/** Takes the money, as the buyer's funding allows. */
export function addCapture(
  books: Books,
  order: Order,
  amount: Amount,
  more: Partial<Capture> = {},
): Capture {
  const funding = order.approval?.funding;
  const capture: Capture = {
    id: newId(),
    status: funding === 'pend' ? 'PENDING' : funding === 'deny' ? 'DECLINED' : 'COMPLETED',
    amount,
    isFinal: true,
    createdAt: books.clock.now(),
    refunds: [],
    ...more,
  };
  order.captures.push(capture);
  books.captures.set(capture.id, { order, capture });
  announceCapture(books, order, capture);
  return capture;
}

/** Money that reaches an account without the Orders API. Its order exists only in these books. */
export function addOutsidePayment(
  books: Books,
  account: string,
  amount: Amount,
  via: NonNullable<Order['via']>,
) {
  const at = books.clock.now();
  const order: Order = {
    ...{ id: newId(), account, via, intent: 'CAPTURE', status: 'COMPLETED', createdAt: at },
    unit: { reference_id: 'default', amount },
    approval: { at, funding: 'approve', payer: BUYER },
    ...{
      experience: {},
      hasPaymentSource: false,
      wasDeclined: false,
      captures: [],
      authorizations: [],
    },
  };
  books.orders.set(order.id, order);
  return { order, capture: addCapture(books, order, amount) };
}

export function captureOf(
  books: Books,
  account: string,
  id: string,
): { order: Order; capture: Capture } {
  const found = books.captures.get(id);
  if (found?.order.account !== account) throw notFound();
  return found;
}
