import { randomInt } from 'node:crypto';

import { toDecimal, type Money } from '../../../../contracts/money';
import type { Environment } from '../../../../contracts/plugin';
import { addedTaxOf, subtotalOf, type Cart } from '../../domain/cart';
import { shorten } from '../../domain/text';
import type { OrderRequest } from '../provider';
import { siteOf } from './api/hosts';

const MAX_TEXT = 127;

export const toWire = (money: Money) => ({
  currency_code: money.currency,
  value: toDecimal(money),
});

/** PayPal takes five characters, so a language gets the region in which it is most spoken. */
export function toLocale(locale: string | null): string | undefined {
  const { language, region } = locale
    ? new Intl.Locale(locale).maximize()
    : { language: '', region: '' };
  return /^[a-z]{2}-[A-Z]{2}$/.exec(`${language}-${region}`)?.[0];
}

function itemised(cart: Cart, { currency }: Money) {
  const of = (minor: number) => toWire({ minor, currency });
  const ifAny = (minor: number) => (minor ? of(minor) : undefined);
  return {
    breakdown: {
      item_total: of(subtotalOf(cart)),
      tax_total: ifAny(addedTaxOf(cart)),
      shipping: ifAny(cart.shippingMinor),
      discount: ifAny(cart.discountMinor),
    },
    items: cart.lines.map((line) => ({
      name: shorten(line.name, MAX_TEXT) ?? '-',
      sku: shorten(line.sku, MAX_TEXT),
      quantity: String(line.quantity),
      unit_amount: of(line.unitMinor),
      category: line.needsShipping ? 'PHYSICAL_GOODS' : undefined,
    })),
  };
}

export function orderBody(request: OrderRequest) {
  const { cart, amount } = request;
  const parts = cart ? itemised(cart, amount) : undefined;
  const needsAddress = cart?.lines.some((line) => line.needsShipping);
  const experience = {
    brand_name: request.brandName ?? undefined,
    locale: toLocale(request.locale),
    user_action: 'PAY_NOW',
    shipping_preference: needsAddress ? 'GET_FROM_FILE' : 'NO_SHIPPING',
    return_url: request.returnUrl,
    cancel_url: request.cancelUrl,
  };
  return {
    intent: request.intent === 'authorize' ? 'AUTHORIZE' : 'CAPTURE',
    purchase_units: [
      {
        custom_id: request.paymentId,
        // PayPal accepts an invoice id once per account. Ours is random, so a reset or cloned
        // database never repeats one.
        invoice_id: request.paymentId,
        description: shorten(request.description, MAX_TEXT),
        amount: { ...toWire(amount), breakdown: parts?.breakdown },
        items: parts?.items,
      },
    ],
    // Embedded buttons offer cards and other wallets too, so their order names no payment source.
    ...(request.flow === 'embedded'
      ? { application_context: experience }
      : { payment_source: { paypal: { experience_context: experience } } }),
  };
}

/** Looks like an order of PayPal's, and is none. */
export function decoyOrder(environment: Environment, customAddress: string | null) {
  const providerOrderId = Array.from({ length: 17 }, () => randomInt(36).toString(36))
    .join('')
    .toUpperCase();
  const site = customAddress ?? siteOf(environment);
  return { providerOrderId, approvalUrl: `${site}/checkoutnow?token=${providerOrderId}` };
}
