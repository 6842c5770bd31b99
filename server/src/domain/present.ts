import { toDecimal } from '../../../contracts/money';
import type {
  Payment,
  PaymentItem,
  PaymentOutline,
  PaymentSummary,
  Purchase,
  Started,
} from '../../../contracts/payments';
import type { Download } from '../../../contracts/sale';
import { subtotalOf, type Cart } from './cart';
import type { Kept } from './followed';
import type { PaymentRecord } from './payment';

export function toItems(cart: Cart | null, paidIn: string): PaymentItem[] {
  const currency = cart?.currency ?? paidIn;
  return (cart?.lines ?? []).map(({ name, quantity, unitMinor, sku, product, entry }) => ({
    name,
    quantity,
    unitAmount: toDecimal({ minor: unitMinor, currency }),
    amount: toDecimal({ minor: unitMinor * quantity, currency }),
    sku,
    product: product?.slug ?? null,
    tier: product?.tier ?? null,
    seats: product?.seats ?? null,
    months: product?.months ?? null,
    entry: entry ? { type: entry.type, id: entry.id } : null,
  }));
}

function toBreakdown(cart: Cart, currency: string): Payment['breakdown'] {
  const decimal = (minor: number) => toDecimal({ minor, currency });
  return {
    items: decimal(subtotalOf(cart)),
    tax: decimal(cart.taxMinor),
    shipping: decimal(cart.shippingMinor),
    discount: decimal(cart.discountMinor),
  };
}

const iso = (time: number | null) => (time === null ? null : new Date(time).toISOString());

const ifAny = <Fields extends object>(fields: Fields): Fields | null =>
  Object.values(fields).some(Boolean) ? fields : null;

export function toSummary(
  record: Omit<PaymentRecord, 'updatedAt' | Kept | 'kind'>,
): PaymentSummary {
  const { currency, state } = record;
  return {
    id: record.documentId,
    provider: record.provider,
    environment: record.environment,
    state,
    intent: record.intent,
    amount: toDecimal({ minor: record.amountMinor, currency }),
    capturedAmount: toDecimal({ minor: record.capturedMinor, currency }),
    refundedAmount: toDecimal({ minor: record.refundedMinor, currency }),
    currency,
    description: record.description,
    approvalUrl: state === 'awaiting_approval' ? record.approvalUrl : null,
    providerOrderId: record.providerOrderId,
    reason: record.reason,
    createdAt: record.createdAt.toISOString(),
  };
}

export function toPayment(record: PaymentRecord): Payment {
  const decimal = (minor: number | null) =>
    minor === null ? null : toDecimal({ minor, currency: record.currency });
  const {
    cart,
    currency,
    hold,
    customerName: name,
    customerEmail: email,
    customerPhone: phone,
  } = record;
  // With a spread, V8 makes new hidden classes for each result: 12 kB that are collected late.
  return Object.assign(toSummary(record), {
    providerCaptureId: record.providerCaptureId,
    fee: decimal(record.feeMinor),
    net: decimal(record.netMinor),
    payer: ifAny({ id: record.payerId, name: record.payerName, email: record.payerEmail }),
    kind: record.kind,

    hold: hold && {
      id: hold.id,
      isOpen: hold.status === 'open',
      expiresAt: iso(hold.expiresAt),
      guaranteedUntil: iso(hold.guaranteedUntil),
    },
    invoiceId: record.invoiceId,
    subscriptionId: record.subscriptionId,
    erasedAt: record.erasedAt?.toISOString() ?? null,
    items: toItems(cart, currency),
    breakdown: cart && toBreakdown(cart, cart.currency ?? currency),
    customer: ifAny({ name, email, phone }),
    shippingAddress: record.shippingAddress,
    userId: record.userId,
    reference: record.reference,
    metadata: record.metadata,
    paidAt: record.paidAt?.toISOString() ?? null,
    updatedAt: record.updatedAt.toISOString(),
  });
}

export function toPurchase(record: PaymentRecord, downloads: Download[]): Purchase {
  const { paidAt, items, breakdown, shippingAddress, subscriptionId } = toPayment(record);
  return {
    ...toSummary(record),
    paidAt,
    items,
    breakdown,
    shippingAddress,
    subscriptionId,
    downloads,
  };
}

export function toOutline(record: PaymentRecord): PaymentOutline {
  const { id, state, amount, currency, createdAt } = toSummary(record);
  return { id, state, amount, currency, createdAt };
}

/** Adds the client secret to what the starter of a payment is shown. */
export const started = <Shown extends object>(
  shown: Shown,
  { clientSecret }: Started<object>,
): Started<Shown> => (clientSecret ? { ...shown, clientSecret } : shown);
