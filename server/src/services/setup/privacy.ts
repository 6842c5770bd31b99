import type { PaymentDetail } from '../../../../contracts/payments';
import type { Store } from '../../store';
import type { Actor } from '../../store/timeline';
import type { InvoiceSync } from '../invoices/invoice-sync';
import { causeOf } from '../lifecycle/subject';
import type { Ledger } from '../payments/ledger';
import type { Payments } from '../payments/records';

const NO_PAYER = { payerId: null, payerName: null, payerEmail: null, shippingAddress: null };
const NO_CUSTOMER = {
  customerName: null,
  customerEmail: null,
  customerPhone: null,
  buyerKey: null,
};

export interface PrivacyService {
  /** Removes who paid, from the payment and from every copy. Amounts and ids stay. */
  erase(paymentId: string, actor?: Actor): Promise<PaymentDetail>;
}

interface Needs {
  store: Store;
  ledger: Ledger;
  payments: Payments;
  invoiceSync: InvoiceSync;
}

export const createPrivacy = ({ store, ledger, payments, invoiceSync }: Needs): PrivacyService => ({
  async erase(paymentId, actor) {
    const [payment, cause, erasedAt] = [
      await payments.record(paymentId),
      causeOf(actor),
      new Date(),
    ];
    const invoice = payment.invoiceId && (await store.invoices.find(payment.invoiceId));
    const recipient = { recipientName: null, recipientEmail: null, erasedAt };
    if (invoice)
      await invoiceSync.holdAnywhere(invoice, cause, ({ edit }) => edit({ changes: recipient }));

    const subjects = [paymentId, payment.invoiceId, payment.subscriptionId].filter(
      (id) => id !== null,
    );
    await ledger.holdAnywhere(payment, cause, ({ row, edit }) =>
      store.inTransaction(async () => {
        await store.inbox.dropBodies(subjects);
        await store.outbox.erasePeople(subjects);
        const changes = { ...NO_PAYER, ...NO_CUSTOMER, erasedAt };
        return row.erasedAt
          ? row
          : edit({ changes, note: { action: 'erased' }, event: 'payment.erased' });
      }),
    );
    return payments.get(paymentId);
  },
});
