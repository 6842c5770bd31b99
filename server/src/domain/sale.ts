import type { CheckoutRequest } from '../../../contracts/checkout';
import type { Money } from '../../../contracts/money';
import { MAX_DESCRIPTION_LENGTH } from '../../../contracts/payments';
import { describeCart, type Cart } from './cart';
import { shorten } from './text';

type Request = Pick<
  CheckoutRequest,
  'flow' | 'customer' | 'returnUrl' | 'cancelUrl' | 'billingAddress'
> & {
  description?: string | null;
};

/** The fields of a new payment that come from a checkout. */
export const saleFields = (request: Request, { cart, amount }: { cart: Cart; amount: Money }) => ({
  amount,
  cart,
  description: request.description ?? shorten(describeCart(cart), MAX_DESCRIPTION_LENGTH) ?? null,
  flow: request.flow,
  customerName: request.customer?.name ?? null,
  customerEmail: request.customer?.email ?? null,
  customerPhone: request.customer?.phone ?? null,
  billingAddress: request.billingAddress ?? null,
  returnUrl: request.returnUrl,
  cancelUrl: request.cancelUrl,
});
