import type { Erased } from '../../../../contracts/customers';
import type { PaymentDetail } from '../../../../contracts/payments';
import { ENVIRONMENTS } from '../../../../contracts/plugin';
import { addressRequest } from '../../../../contracts/requests';
import type { InvoiceRecord } from '../../domain/invoice';
import type { PaymentRecord } from '../../domain/payment';
import { parseInput } from '../../errors';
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
  billingAddress: null,
  buyerKey: null,
};

export interface PrivacyService {
  /** Removes who paid, from the payment and from every copy. Amounts, ids, tax countries and issued documents stay. */
  erase(paymentId: string, actor?: Actor): Promise<PaymentDetail>;
  /** The same for all the payments and invoices of an address, and of the user who has it. */
  erasePerson(input: { email: string }, actor?: Actor): Promise<Erased>;
}

interface Needs {
  store: Store;
  ledger: Ledger;
  payments: Payments;
  invoiceSync: InvoiceSync;
}

export function createPrivacy({ store, ledger, payments, invoiceSync }: Needs): PrivacyService {
  function eraseRecipient(invoice: InvoiceRecord, actor?: Actor): Promise<InvoiceRecord> {
    const changes = { recipientName: null, recipientEmail: null, erasedAt: new Date() };
    return invoiceSync.holdAnywhere(invoice, causeOf(actor), ({ edit }) => edit({ changes }));
  }

  async function eraseCopies(subjects: string[]): Promise<void> {
    await store.inbox.dropBodies(subjects);
    await store.outbox.erasePeople(subjects);
    await store.codeUses.forgetCustomers(subjects);
  }

  /** With `isGift`, the person whom it was bought for stays, so that they can still claim it. */
  async function erasePayer(payment: PaymentRecord, actor?: Actor, isGift = false): Promise<void> {
    const invoice = payment.invoiceId && (await store.invoices.find(payment.invoiceId));
    if (invoice) await eraseRecipient(invoice, actor);
    const subjects = [payment.documentId, payment.invoiceId, payment.subscriptionId];
    await ledger.holdAnywhere(payment, causeOf(actor), ({ row, edit }) =>
      store.inTransaction(async () => {
        await eraseCopies(subjects.filter((id) => id !== null));
        const changes = { ...NO_PAYER, ...(!isGift && NO_CUSTOMER), erasedAt: new Date() };
        return row.erasedAt && (isGift || !row.customerEmail)
          ? row
          : edit({ changes, note: { action: 'erased' }, event: 'payment.erased' });
      }),
    );
  }

  return {
    async erase(paymentId, actor) {
      await erasePayer(await payments.record(paymentId), actor);
      return payments.get(paymentId);
    },

    async erasePerson(input, actor) {
      const { email: address } = parseInput(addressRequest, input);
      const userId = await store.users.idOf(address);
      const erased: Erased = { payments: 0, invoices: 0 };
      await store.accountLinks.removeOf(address);
      for (const invoice of await store.buyers.invoicesTo(address)) {
        await eraseCopies([invoice.documentId]);
        await eraseRecipient(invoice, actor);
        erased.invoices += 1;
      }
      for await (const batch of store.buyers.unerased({ address, userId })) {
        for (const payment of batch) {
          const given = payment.customerEmail?.toLowerCase() ?? address;
          await erasePayer(payment, actor, given !== address && payment.userId !== userId);
        }
        erased.payments += batch.length;
        const kept = await store.documents.of(batch.map(({ documentId }) => documentId));
        if (kept.length) erased.keptDocuments = (erased.keptDocuments ?? 0) + kept.length;
      }
      // A trial has webhooks that name its subscriber, and no payment.
      await store.inbox.dropBodiesWith(address);
      for (const environment of userId ? ENVIRONMENTS : []) {
        const own = await store.subscriptions.ofUser(userId ?? '', environment);
        await eraseCopies(own.map(({ documentId }) => documentId));
      }
      return erased;
    },
  };
}
