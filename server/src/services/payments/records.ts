import { toDecimal } from '../../../../contracts/money';
import type { PaymentDetail, PaymentSummary } from '../../../../contracts/payments';
import type { ListPaymentsRequest } from '../../../../contracts/requests';
import { toDispute } from '../../domain/dispute';
import type { Origin } from '../../domain/followed';
import {
  isCapture,
  isPayback,
  toMovement,
  toRequestsInDoubt,
  totalRefundable,
  type MovementRecord,
} from '../../domain/movement';
import { capturable, type PaymentRecord } from '../../domain/payment';
import { toPayment, toSummary } from '../../domain/present';
import { stockedIn } from '../../domain/stock';
import { taxIn, taxOfMovements } from '../../domain/tax-shares';
import { notFound } from '../../errors';
import type { Store } from '../../store';
import type { Actor } from '../../store/timeline';
import type { Providers } from '../settings/providers';
import type { Documents } from './documents';
import type { Story } from './story';

const NO_PAYMENT = 'There is no payment with this id.';

interface Needs {
  store: Store;
  providers: Providers;
  story: Story;
  documents: Documents;
}

/** Reading payments. */
export function createPayments({ store, providers, story, documents }: Needs) {
  /** The stored row. Throws a 404 when there is none. */
  async function record(id: string): Promise<PaymentRecord> {
    const payment = await store.payments.find(id);
    if (!payment) throw notFound(NO_PAYMENT);
    return payment;
  }

  return {
    record,

    /** The payment that a capture belongs to. A hold can have several. */
    async byCapture(
      { provider, environment }: Origin,
      captureId: string,
    ): Promise<PaymentRecord | undefined> {
      const first = await store.payments.first({
        provider,
        environment,
        providerCaptureId: captureId,
      });
      if (first) return first;
      const later = await store.movements.first({ provider, environment, providerId: captureId });
      return later && store.payments.find(later.paymentId);
    },

    async list(request: ListPaymentsRequest) {
      const { data, meta } = await store.payments.list(request);
      return { data: data.map(toPayment), meta };
    },

    async get(id: string): Promise<PaymentDetail> {
      const payment = await record(id);
      const rows = await store.movements.of(payment);
      const { capturesInParts: inParts, offers, currencies } = providers.get(payment.provider);
      const [toRefund, toCapture] = [totalRefundable(rows), capturable(payment, rows)];
      const taxes = payment.cart?.taxMinor ? taxOfMovements(payment, rows).byId : undefined;
      function withTax(row: MovementRecord) {
        const parts = taxes?.get(row.documentId);
        const tax = parts && toDecimal({ minor: taxIn(parts), currency: row.currency });
        return { ...toMovement(row), ...(tax && { tax }) };
      }
      return {
        ...toPayment(payment),
        timeline: await story.timelineOf(id),
        captures: rows.filter(isCapture).map(toMovement),
        refunds: rows.filter(isPayback).map(withTax),
        documents: (await documents.linksOf([id]))(id),
        billingAddress: payment.billingAddress,
        disputes: (await store.disputes.of(id)).map(toDispute),
        inDoubt: toRequestsInDoubt(rows),
        can: {
          refund: toRefund && { amount: toDecimal(toRefund), currency: toRefund.currency },
          capture: toCapture && { amount: toDecimal(toCapture), inParts },
          reauthorize: toCapture !== null && offers.includes('reauthorize'),
          restock: payment.stock === 'taken' && stockedIn(payment.cart).length > 0,
        },
        decimals: currencies[toRefund?.currency ?? payment.currency] ?? 2,
      };
    },

    /** How a payment ended, for the admin who started it and may not be allowed to read others. */
    async result(id: string, actor: Actor): Promise<PaymentSummary> {
      const payment = await record(id);
      if (payment.startedBy !== actor.id) throw notFound(NO_PAYMENT);
      return toSummary(payment);
    },
  };
}

export type Payments = ReturnType<typeof createPayments>;
