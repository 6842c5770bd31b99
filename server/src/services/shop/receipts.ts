import type { Payment, PaymentDetail } from '../../../../contracts/payments';
import { email } from '../../../../contracts/people';
import type { Addresses } from '../../config/addresses';
import { DAY_MS } from '../../domain/time';
import { conflict, messageOf, StatusError } from '../../errors';
import type { App } from '../../host/app';
import type { Store } from '../../store';
import type { Actor } from '../../store/timeline';
import { receipt } from '../../views/receipt';
import { accountUrlIfOpen } from '../settings/account-address';
import type { Downloads } from '../content/downloads';
import type { BuiltIn } from '../events/handlers';
import { causeOf } from '../lifecycle/subject';
import type { Documents } from '../payments/documents';
import type { Payments } from '../payments/records';
import type { Story } from '../payments/story';
import type { Languages } from '../settings/languages';
import type { Settings } from '../settings/settings';
import type { Site } from '../settings/site';

const MAILED_LINK_MS = 7 * DAY_MS;

const addressOf = ({ customer, payer }: Payment): string | undefined =>
  email().safeParse(customer?.email ?? payer?.email).data;

interface Needs {
  store: Store;
  app: App;
  addresses: Addresses;
  settings: Settings;
  site: Site;
  story: Story;
  payments: Payments;
  languages: Languages;
  documents: Documents;
  downloads: Downloads;
}

export function createReceipts(needs: Needs) {
  const {
    store,
    app,
    addresses,
    settings,
    site,
    story,
    payments,
    languages,
    documents,
    downloads,
  } = needs;

  async function send(payment: Payment, to: string, actor?: Actor): Promise<void> {
    const { receiptSubject: subject, receiptMessage: message } = await settings.current();
    const frame = await languages.frame(payment.locale, payment.environment);
    const links = {
      downloads: await downloads.ofPayment(await payments.record(payment.id), MAILED_LINK_MS),
      documents: (await documents.linksOf([payment.id], MAILED_LINK_MS))(payment.id),
      until: new Date(Date.now() + MAILED_LINK_MS),
      accountUrl: await accountUrlIfOpen(store, addresses),
    };
    await app.mail({ to, ...receipt(payment, frame, { subject, message }, links) });
    await story.add(payment, { ...causeOf(actor), action: 'receipt_sent' });
  }

  const afterPayment: BuiltIn<'payment.completed'> = {
    transactional: false,
    when: async (_, current) => (await current()).sendReceipts,
    async run(event) {
      // The mail has the link to it, and handlers run in no order.
      if (await documents.afterPayment.when(event, settings.current))
        await documents.afterPayment.run(event, {});
      // Read again, since the address may have been erased since.
      const payment = await payments.get(event.payment.id);
      const to = addressOf(payment);
      if (to) await send(payment, to);
    },
  };

  return {
    afterPayment,

    /** Sends a payment's receipt now, whether or not receipts are turned on. */
    async resend(paymentId: string, actor?: Actor): Promise<PaymentDetail> {
      const payment = await payments.get(paymentId);
      const to = addressOf(payment);
      await site.refuseElsewhere(await payments.record(paymentId));
      if (!payment.paidAt) throw conflict('This payment has not been paid, so it has no receipt.');
      if (!to) throw conflict('This payment has no e-mail address to send a receipt to.');
      await send(payment, to, actor).catch((error: unknown) => {
        throw new StatusError(502, 'EmailError', `The receipt was not sent: ${messageOf(error)}`);
      });
      return payments.get(paymentId);
    },
  };
}
