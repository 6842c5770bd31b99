import type { Core } from '@strapi/strapi';

import type { PayNowEvent } from '../../../contracts/events';
import type { ListRequest } from '../../../contracts/requests';
import { delivery } from '../content-types/delivery';
import type { Job } from '../domain/job';
import type { Claim } from './claim';
import { jobStore } from './jobs';
import { searchIn } from './listing';
import type { Stored } from './table';

export interface DeliveryRow extends Stored, Job<'delivered' | 'dropped'> {
  target: string;
  event: PayNowEvent;
  paymentId: string | null;
  recordId: string | null;
}

export function outboxStore(strapi: Core.Strapi) {
  const { rows, doneBefore, claim, ...jobs } = jobStore<DeliveryRow>(strapi, delivery);

  return {
    ...jobs,
    add: rows.insertAll,

    claim: (request: Claim, targets: string[]) =>
      claim(request, (query) => query.whereIn('target', targets)),

    /** Those that no instance has claimed, and that are for none of these handlers. */
    countDueBesides: (targets: string[], now: number) =>
      rows.count((query) => query.where('due_at', '<=', now).whereNotIn('target', targets)),

    list: (request: ListRequest) =>
      searchIn(rows, request, { exact: ['payment_id'], text: ['target'] }),

    /** Takes the payer out of the stored events about these records. */
    async erasePeople(ids: string[]): Promise<void> {
      const found = await rows.select((query) =>
        query.whereIn('payment_id', ids).orWhereIn('record_id', ids),
      );
      for (const { documentId, event } of found) {
        if ('payment' in event)
          Object.assign(event.payment, { payer: null, customer: null, shippingAddress: null });
        if ('invoice' in event)
          Object.assign(event.invoice, { recipientName: null, recipientEmail: null });
        await rows.update((query) => query.where('document_id', documentId), { event });
      }
    },

    async prune(before: number): Promise<number> {
      const batch = await doneBefore(before);
      return batch ? rows.remove(batch) : 0;
    },
  };
}
