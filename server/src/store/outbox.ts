import type { Core } from '@strapi/strapi';

import type { PayNowEvent } from '../../../contracts/events';
import type { ListJobsRequest } from '../../../contracts/requests';
import { delivery } from '../content-types/delivery';
import type { Job } from '../domain/job';
import type { Claim } from './claim';
import { jobStore } from './jobs';
import { contains, type Stored } from './table';

export interface DeliveryRow extends Stored, Job<'delivered'> {
  target: string;
  event: PayNowEvent;
  paymentId: string | null;
}

export function outboxStore(strapi: Core.Strapi) {
  const { rows, doneBefore, list, claim, ...jobs } = jobStore<DeliveryRow>(strapi, delivery);

  return {
    ...jobs,
    add: rows.insertAll,

    claim: (request: Claim, targets: string[]) =>
      claim(request, (query) => query.whereIn('target', targets)),

    list: (request: ListJobsRequest) =>
      list(
        request,
        (search) => (any) =>
          any.where('payment_id', search).orWhereRaw(...contains('target', search)),
      ),

    async prune(before: number): Promise<number> {
      const batch = await doneBefore(before);
      return batch ? rows.remove(batch) : 0;
    },
  };
}
