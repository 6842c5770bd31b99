import type { Payment, PaymentDetail } from '../../../../contracts/payments';
import { email } from '../../../../contracts/people';
import { conflict, messageOf, StatusError } from '../../errors';
import type { Actor } from '../../store/timeline';
import { receipt } from '../../views/receipt';
import { service, type Context } from '../lookup';

export interface ReceiptsService {
  /** Sends a payment's receipt now, whether or not receipts are turned on. */
  resend(paymentId: string, actor?: Actor): Promise<PaymentDetail>;
}

const addressOf = ({ customer, payer }: Payment): string | undefined =>
  email().safeParse(customer?.email ?? payer?.email).data;

export function receipts({ strapi }: Context): ReceiptsService {
  const payments = service(strapi, 'payments');
  const settings = service(strapi, 'settings');

  async function send(payment: Payment, to: string, actor?: Actor): Promise<void> {
    const {
      brandName,
      receiptSubject: subject,
      receiptMessage: message,
    } = await settings.current();
    await service(strapi, 'mail').send({
      to,
      ...receipt(payment, { brandName, subject, message }),
    });
    const note = { source: actor ? 'admin' : 'system', action: 'receipt_sent', actor } as const;
    await service(strapi, 'ledger').note(payment, note);
  }

  service(strapi, 'handlers').builtIn('payment.completed', 'receipt', {
    transactional: false,
    when: async () => (await settings.current()).sendReceipts,
    async run(event) {
      // Read again, since the address may have been erased since.
      const payment = await payments.get(event.payment.id);
      const to = addressOf(payment);
      if (to) await send(payment, to);
    },
  });

  return {
    async resend(paymentId, actor) {
      const payment = await payments.get(paymentId);
      const to = addressOf(payment);
      await service(strapi, 'site').refuseElsewhere(await payments.record(paymentId));
      if (!payment.paidAt) throw conflict('This payment has not been paid, so it has no receipt.');
      if (!to) throw conflict('This payment has no e-mail address to send a receipt to.');
      await send(payment, to, actor).catch((error: unknown) => {
        throw new StatusError(502, 'EmailError', `The receipt was not sent: ${messageOf(error)}`);
      });
      return payments.get(paymentId);
    },
  };
}
