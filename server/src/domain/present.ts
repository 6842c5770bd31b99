import { toDecimal } from '../../../contracts/money';
import type { Payment, PaymentSummary } from '../../../contracts/payments';
import { amountOf, type PaymentRecord } from './payment';

export function toSummary(record: PaymentRecord): PaymentSummary {
  const { currency, state } = record;
  return {
    id: record.documentId,
    provider: record.provider,
    environment: record.environment,
    state,
    amount: toDecimal(amountOf(record)),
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
  const payer = { id: record.payerId, name: record.payerName, email: record.payerEmail };
  return {
    ...toSummary(record),
    providerCaptureId: record.providerCaptureId,
    fee: decimal(record.feeMinor),
    net: decimal(record.netMinor),
    payer: payer.id || payer.name || payer.email ? payer : null,
    paidAt: record.paidAt?.toISOString() ?? null,
    updatedAt: record.updatedAt.toISOString(),
  };
}
