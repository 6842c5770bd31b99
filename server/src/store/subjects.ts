import type { Core } from '@strapi/strapi';

import type { Followed } from '../domain/followed';
import { invoiceStore } from './invoices';
import { paymentStore } from './payments';
import { subscriptionStore } from './subscriptions';

/** The payment, subscription or invoice that a job is about. */
export async function subjectOf(
  strapi: Core.Strapi,
  { paymentId, recordId }: { paymentId: string | null; recordId: string | null },
): Promise<Followed | undefined> {
  if (paymentId) return paymentStore(strapi).find(paymentId);
  if (!recordId) return undefined;
  return (await subscriptionStore(strapi).find(recordId)) ?? invoiceStore(strapi).find(recordId);
}
