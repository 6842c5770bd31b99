import { randomBytes } from 'node:crypto';
import type Stripe from 'stripe';
import type { Money } from '../../../../contracts/money';
import type { Flow } from '../../../../contracts/payments';
import type { Environment } from '../../../../contracts/plugin';
import { addedTaxOf } from '../../domain/cart';
import { shorten } from '../../domain/text';
import type { Decoy, OrderRequest } from '../provider';
import { toAmount } from './money';

export const MAX_NAME = 250;
const MAX_TEXT = 500;
// Stripe refuses the whole session over an address that it does not take.
const PLAIN_EMAIL = /^[\w+-]+(\.[\w+-]+)*@([a-z\d-]+\.)+[a-z]{2,}$/i;

export const plainEmail = (email: string | null): string | undefined =>
  email && PLAIN_EMAIL.test(email) ? email : undefined;

/** The buyer pays the site's own amount, in its currency, and the site is the seller. */
export const AS_PRICED = {
  adaptive_pricing: { enabled: false },
  // On by default in some accounts, where Stripe would be the seller and set the tax and the total.
  managed_payments: { enabled: false },
};

// Checkout has no word for "anywhere". Each group is a first letter, then the second letters.
export const COUNTRIES =
  `A:CDEFGILMOQRTUWXZ B:ABDEFGHIJLMNOQRSTVWYZ C:ADFGHIKLMNORVWYZ D:EJKMOZ E:CEGHRST
  F:IJKOR G:ABDEFGHILMNPQRSTUWY H:KNRTU I:DELMNOQST J:EMOP K:EGHIMNRWYZ L:ABCIKRSTUVY
  M:ACDEFGKLMNOQRSTUVWXYZ N:ACEGILOPRUZ O:M P:AEFGHKLMNRSTY Q:A R:EOSUW S:ABCDEGHIJKLMNORSTVXZ
  T:ACDFGHJKLMNORTVWZ U:AGSYZ V:ACEGNU W:FS X:K Y:ET Z:AMW`
    .split(/\s+/)
    .flatMap((group) => [...group.slice(2)].map((second) => group.charAt(0) + second));

/** Shipping that was priced for one country goes only there. */
export const addressesIn = (country?: string) => ({
  allowed_countries: country && COUNTRIES.includes(country) ? [country] : COUNTRIES,
});

const LOCALES =
  `bg cs da de el en en-GB es es-419 et fi fil fr fr-CA hr hu id it ja ko lt lv ms mt nb nl
  pl pt pt-BR ro ru sk sl sv th tr vi zh zh-HK zh-TW`.split(/\s+/);

/** Stripe refuses a locale that it does not have, and without one follows the browser. */
export const toLocale = (locale: string | null): string | undefined =>
  [locale, locale?.split('-')[0]].find((each) => LOCALES.includes(each ?? '')) ?? undefined;

function metadataOf({ paymentId, cart }: OrderRequest): Stripe.MetadataParam {
  const priced = (cart?.lines ?? []).filter(({ product }) => product);
  const months = priced.flatMap(({ product, quantity }) =>
    product?.months ? product.months * quantity : [],
  );
  return {
    paymentId,
    ...(priced.length > 0 && {
      price: priced
        .map(({ sku }) => sku)
        .join()
        .slice(0, MAX_TEXT),
    }),
    ...(months.length > 0 && { months: months.join() }),
  };
}

function lineItems({
  cart,
  amount,
  description,
  labels,
}: OrderRequest): Stripe.Checkout.SessionCreateParams.LineItem[] {
  const line = (name: string | null, minor: Money['minor'], quantity = 1) => ({
    quantity,
    price_data: {
      currency: amount.currency.toLowerCase(),
      unit_amount: toAmount({ ...amount, minor }),
      product_data: { name: shorten(name, MAX_NAME) ?? 'Payment' },
    },
  });
  // A line cannot be negative, and a discount would need a coupon kept at Stripe.
  if (!cart || cart.discountMinor > 0) return [line(description, amount.minor)];
  return [
    ...cart.lines.map(({ name, unitMinor, quantity }) => line(name, unitMinor, quantity)),
    ...(cart.shippingMinor ? [line(labels.shipping, cart.shippingMinor)] : []),
    ...(addedTaxOf(cart) ? [line(labels.tax, cart.taxMinor)] : []),
  ];
}

const intentFields = (request: OrderRequest) => ({
  // Under Stripe's default, `automatic_async`, the fee is not known when the payment succeeds.
  capture_method: request.intent === 'authorize' ? ('manual' as const) : ('automatic' as const),
  description: shorten(request.description, MAX_TEXT),
  metadata: metadataOf(request),
});

export const intentBody = (request: OrderRequest): Stripe.PaymentIntentCreateParams => ({
  ...intentFields(request),
  amount: toAmount(request.amount),
  currency: request.amount.currency.toLowerCase(),
  automatic_payment_methods: { enabled: true },
});

export function sessionBody(request: OrderRequest): Stripe.Checkout.SessionCreateParams {
  const { paymentId, cart, email } = request;
  const needsAddress = cart?.lines.some((line) => line.needsShipping);
  return {
    mode: 'payment',
    client_reference_id: paymentId,
    customer_email: plainEmail(email),
    line_items: lineItems(request),
    metadata: metadataOf(request),
    payment_intent_data: intentFields(request),
    ...AS_PRICED,
    shipping_address_collection: needsAddress
      ? addressesIn(cart?.isShippingRated && cart.place?.country)
      : undefined,
    locale: toLocale(request.locale),
    // Stripe is documented to fill in the session's id only on success, so both carry ours.
    success_url: `${request.returnUrl}?token=${paymentId}`,
    cancel_url: `${request.cancelUrl}?token=${paymentId}`,
  };
}

const letters = (length: number): string =>
  randomBytes(2 * length)
    .toString('base64')
    .replace(/[^A-Za-z0-9]/g, '')
    .slice(0, length);

/** Looks like an order of Stripe's, and is none. */
export function decoyOrder(
  environment: Environment,
  flow: Flow,
  customAddress: string | null,
): Decoy {
  if (flow === 'embedded') {
    const providerOrderId = `pi_${letters(24)}`;
    return {
      providerOrderId,
      approvalUrl: null,
      clientSecret: `${providerOrderId}_secret_${letters(25)}`,
    };
  }
  const providerOrderId = `cs_${environment === 'live' ? 'live' : 'test'}_${letters(58)}`;
  return {
    providerOrderId,
    approvalUrl: `${customAddress ?? 'https://checkout.stripe.com'}/c/pay/${providerOrderId}`,
  };
}
