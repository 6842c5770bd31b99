import type { Core } from '@strapi/strapi';

import type { Source } from '../../../../contracts/payments';
import type { DisputeFacts } from '../../domain/dispute';
import type { Origin } from '../../domain/followed';
import type { PaymentRecord } from '../../domain/payment';
import { invoiceStore } from '../../store/invoices';
import { paymentStore } from '../../store/payments';
import { subscriptionStore } from '../../store/subscriptions';
import { service } from '../lookup';

/**
 * The payment that a dispute is about. The dispute may be the first word of its charge, so the
 * record that it names is brought up to date. Only the charge's id then ties the two together.
 */
export async function disputedPayment(
  strapi: Core.Strapi,
  origin: Origin,
  { captureIds, reference, invoiceNumber: number }: DisputeFacts,
  source: Source,
): Promise<PaymentRecord | undefined> {
  async function known(): Promise<PaymentRecord | undefined> {
    for (const captureId of captureIds) {
      const payment = await service(strapi, 'payments').byCapture(origin, captureId);
      if (payment) return payment;
    }
    return undefined;
  }

  async function catchUp(captureId: string): Promise<void> {
    const invoice = number && (await invoiceStore(strapi).first({ ...origin, number }));
    if (invoice && invoice.providerInvoiceId)
      await service(strapi, 'invoice-sync').follow(origin, invoice.providerInvoiceId);

    const gateway = await service(strapi, 'providers').gatewayOf(origin);
    const documentId = reference ?? (await gateway.referenceOf(captureId));
    if (!documentId) return;
    const payment = await paymentStore(strapi).first({ ...origin, documentId });
    if (payment) return void (await service(strapi, 'settlement').settle(payment, { source }));
    const subscription = await subscriptionStore(strapi).first({ ...origin, documentId });
    if (subscription)
      await service(strapi, 'subscription-sync').settle(subscription, { source, isThorough: true });
  }

  const payment = await known();
  if (payment) return payment;
  for (const captureId of captureIds) await catchUp(captureId);
  return known();
}
