import type { CheckoutRequest } from '../../../contracts/checkout';
import type { Money } from '../../../contracts/money';
import { MAX_DESCRIPTION_LENGTH, type ShippingAddress } from '../../../contracts/payments';
import { describeCart, totalOf, type Cart } from './cart';
import { shorten } from './text';

type Request = Pick<
  CheckoutRequest,
  'flow' | 'customer' | 'returnUrl' | 'cancelUrl' | 'billingAddress' | 'shippingAddress'
> & {
  description?: string | null;
};

/** A provider asks for the address, and an order of 0 meets none. */
export const needsOwnAddress = (cart: Cart): boolean =>
  totalOf(cart) === 0 && cart.lines.some(({ needsShipping }) => needsShipping);

function ownAddress({ shippingAddress, customer }: Request, cart: Cart): ShippingAddress | null {
  if (!shippingAddress || !needsOwnAddress(cart)) return null;
  const [line1 = null, ...rest] = shippingAddress.split('\n');
  const { country = null, region = null } = cart.place ?? {};
  return {
    name: customer?.name ?? null,
    line1,
    line2: rest.join(', ') || null,
    city: null,
    postalCode: null,
    region,
    country,
  };
}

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
  shippingAddress: ownAddress(request, cart),
  returnUrl: request.returnUrl,
  cancelUrl: request.cancelUrl,
});
