import type { Payment, PaymentDetail, PaymentSummary } from '../../../contracts/payments';
import type { Paged } from '../../../contracts/plugin';
import type { ListPaymentsRequest } from '../../../contracts/requests';
import type { PaymentRecord } from '../domain/payment';
import { toPayment, toSummary } from '../domain/present';
import { notFound } from '../errors';
import { paymentStore } from '../store/payments';
import type { Actor } from '../store/timeline';
import { service, type Context } from './lookup';

export interface PaymentsService {
  list(request: ListPaymentsRequest): Promise<Paged<Payment>>;
  get(id: string): Promise<PaymentDetail>;
  /** The stored row. Throws a 404 when there is none. */
  record(id: string): Promise<PaymentRecord>;
  /** How a payment ended, for the admin who started it and may not be allowed to read others. */
  result(id: string, actor: Actor): Promise<PaymentSummary>;
  /** Asks the provider now, and stores what it says. */
  sync(id: string, actor?: Actor): Promise<PaymentDetail>;
}

const NO_PAYMENT = 'There is no payment with this id.';

export function payments({ strapi }: Context): PaymentsService {
  const store = paymentStore(strapi);

  async function existing(id: string): Promise<PaymentRecord> {
    const payment = await store.find(id);
    if (!payment) throw notFound(NO_PAYMENT);
    return payment;
  }

  const detail = async (payment: PaymentRecord): Promise<PaymentDetail> => ({
    ...toPayment(payment),
    timeline: await service(strapi, 'ledger').timeline(payment.documentId),
  });

  return {
    record: existing,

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
      return detail(await settlement.settle(await existing(id), { source: 'sync', actor }));
    },
  };
}
