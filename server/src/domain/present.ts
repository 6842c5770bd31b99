import { toDecimal } from '../../../contracts/money';
import type {
  Payment,
  PaymentOutline,
  PaymentSummary,
  Purchase,
  Started,
} from '../../../contracts/payments';
import type { Download } from '../../../contracts/sale';
import type { DocumentLink } from '../../../contracts/totals';
import type { Kept } from './followed';
import type { PaymentRecord } from './payment';
import { toTotals } from './present-cart';
import { iso } from './time';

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
  const totals = toTotals(cart, currency, [
    record.reportedCountry,
    record.shippingAddress?.country,
  ]);
  // With a spread, V8 makes new hidden classes for each result: 12 kB that are collected late.
  return Object.assign(toSummary(record), totals, {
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
    locale: record.language,
    customer: ifAny({ name, email, phone }),
    shippingAddress: record.shippingAddress,
    userId: record.userId,
    reference: record.reference,
    metadata: record.metadata,
    paidAt: record.paidAt?.toISOString() ?? null,
    updatedAt: record.updatedAt.toISOString(),
  });
}

export function toPurchase(
  record: PaymentRecord,
  downloads: Download[],
  documents: DocumentLink[],
): Purchase {
  const { paidAt, items, breakdown, code, tax, shippingAddress, subscriptionId } =
    toPayment(record);
  return {
    ...toSummary(record),
    ...{ paidAt, items, breakdown, code, tax, shippingAddress, subscriptionId },
    ...{ downloads, documents },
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
