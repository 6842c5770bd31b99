import type { PaymentDetail } from '../../../../contracts/payments';
import { RELEASED } from '../../domain/followed';
import { toPayment } from '../../domain/present';
import { inboxStore } from '../../store/inbox';
import { invoiceStore } from '../../store/invoices';
import { outboxStore } from '../../store/outbox';
import { paymentStore } from '../../store/payments';
import type { Actor } from '../../store/timeline';
import { inTransaction } from '../../store/transactions';
import { createLeases } from '../runtime/leases';
import { service, type Context } from '../lookup';

const NOBODY = {
  payerId: null,
  payerName: null,
  payerEmail: null,
  customerName: null,
  customerEmail: null,
  customerPhone: null,
  shippingAddress: null,
  buyerKey: null,
};

export interface PrivacyService {
  /** Removes who paid, from the payment and from every copy. Amounts and ids stay. */
  erase(paymentId: string, actor?: Actor): Promise<PaymentDetail>;
}

export function privacy({ strapi }: Context): PrivacyService {
  const payments = service(strapi, 'payments');
  const invoices = invoiceStore(strapi);

  async function eraseInvoice(invoiceId: string): Promise<void> {
    const invoice = await invoices.find(invoiceId);
    if (!invoice) return;
    await createLeases(strapi, invoices).anywhere(invoice, async (held) => {
      await invoices.updateHeld(held, {
        recipientName: null,
        recipientEmail: null,
        erasedAt: new Date(),
      });
      return held;
    });
  }

  return {
    async erase(paymentId, actor) {
      const payment = await payments.record(paymentId);
      if (payment.invoiceId) await eraseInvoice(payment.invoiceId);
      const note = { source: actor ? 'admin' : 'system', actor, action: 'erased' } as const;
      const subjects = [paymentId, payment.invoiceId, payment.subscriptionId].filter(
        (id) => id !== null,
      );

      await createLeases(strapi, paymentStore(strapi)).anywhere(payment, (held) =>
        inTransaction(strapi, async () => {
          await inboxStore(strapi).dropBodies(subjects);
          await outboxStore(strapi).erasePeople(subjects);
          if (held.erasedAt) return held;
          const changes = { ...NOBODY, erasedAt: new Date(), ...RELEASED };
          const after = await service(strapi, 'ledger').change(held, changes, note);
          await service(strapi, 'outbox').publish('payment.erased', { payment: toPayment(after) });
          return after;
        }),
      );
      return payments.get(paymentId);
    },
  };
}
