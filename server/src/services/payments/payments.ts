import { toDecimal } from '../../../../contracts/money';
import type { Payment, PaymentDetail, PaymentSummary } from '../../../../contracts/payments';
import type { Paged } from '../../../../contracts/plugin';
import type { ListPaymentsRequest } from '../../../../contracts/requests';
import { toDispute } from '../../domain/dispute';
import type { Origin } from '../../domain/followed';
import {
  isCapture,
  isReturn,
  toMovement,
  toRequestsInDoubt,
  totalRefundable,
} from '../../domain/movement';
import { capturable, type PaymentRecord } from '../../domain/payment';
import { toPayment, toSummary } from '../../domain/present';
import { notFound } from '../../errors';
import { disputeStore } from '../../store/disputes';
import { movementStore } from '../../store/movements';
import { paymentStore } from '../../store/payments';
import type { Actor } from '../../store/timeline';
import { service, type Context } from '../lookup';

export interface PaymentsService {
  list(request: ListPaymentsRequest): Promise<Paged<Payment>>;
  get(id: string): Promise<PaymentDetail>;
  /** The stored row. Throws a 404 when there is none. */
  record(id: string): Promise<PaymentRecord>;
  /** The payment that a capture belongs to. A hold can have several. */
  byCapture(origin: Origin, captureId: string): Promise<PaymentRecord | undefined>;
  /** How a payment ended, for the admin who started it and may not be allowed to read others. */
  result(id: string, actor: Actor): Promise<PaymentSummary>;
  /** Asks the provider now, and stores what it says. */
  sync(id: string, actor?: Actor): Promise<PaymentDetail>;
}

const NO_PAYMENT = 'There is no payment with this id.';

export function payments({ strapi }: Context): PaymentsService {
  const store = paymentStore(strapi);
  const movements = movementStore(strapi);

  async function existing(id: string): Promise<PaymentRecord> {
    const payment = await store.find(id);
    if (!payment) throw notFound(NO_PAYMENT);
    return payment;
  }

  async function detail(payment: PaymentRecord): Promise<PaymentDetail> {
    const rows = await movements.of(payment);
    const {
      capturesInParts: inParts,
      offers,
      currencies,
    } = service(strapi, 'providers').get(payment.provider);
    const [toRefund, toCapture] = [totalRefundable(rows), capturable(payment, rows)];
    return {
      ...toPayment(payment),
      timeline: await service(strapi, 'ledger').timeline(payment.documentId),
      captures: rows.filter(isCapture).map(toMovement),
      refunds: rows.filter(isReturn).map(toMovement),
      disputes: (await disputeStore(strapi).of(payment.documentId)).map(toDispute),
      inDoubt: toRequestsInDoubt(rows),
      can: {
        refund: toRefund && { amount: toDecimal(toRefund), currency: toRefund.currency },
        capture: toCapture && { amount: toDecimal(toCapture), inParts },
        reauthorize: toCapture !== null && offers.includes('reauthorize'),
        restock: payment.stock === 'taken',
      },
      decimals: currencies[toRefund?.currency ?? payment.currency] ?? 2,
    };
  }

  return {
    record: existing,

    async byCapture({ provider, environment }, captureId) {
      const first = await store.first({ provider, environment, providerCaptureId: captureId });
      const later = first
        ? undefined
        : await movements.first({ provider, environment, providerId: captureId });
      return first ?? (later && store.find(later.paymentId));
    },

    async list(request) {
      const { data, meta } = await store.list(request);
      return { data: data.map(toPayment), meta };
    },

    get: async (id) => detail(await existing(id)),

    async result(id, actor) {
      const payment = await existing(id);
      if (payment.startedBy !== actor.id) throw notFound(NO_PAYMENT);
      return toSummary(payment);
    },

    async sync(id, actor) {
      const settlement = service(strapi, 'settlement');
      const settled = await settlement.settle(await existing(id), { source: 'sync', actor });
      await service(strapi, 'disputes').findFor(settled);
      return detail(await existing(id));
    },
  };
}
