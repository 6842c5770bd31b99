import type { Core } from '@strapi/strapi';

import type { Environment, ProviderId } from '../../../contracts/plugin';
import type { ListJobsRequest } from '../../../contracts/requests';
import type { WebhookOutcome } from '../../../contracts/webhooks';
import { webhookEvent } from '../content-types/webhook-event';
import type { Job } from '../domain/job';
import type { Signal } from '../domain/signal';
import { jobStore } from './jobs';
import { contains, isUniqueViolation, type NewRow, type Stored } from './table';

export interface InboxRow extends Stored, Job<'handled' | 'ignored'> {
  provider: ProviderId;
  environment: Environment;
  eventId: string;
  type: string;
  body: string | null;
  signal: Signal | null;
  outcome: WebhookOutcome | null;
  paymentId: string | null;
}

export function inboxStore(strapi: Core.Strapi) {
  const { rows, doneBefore, list, ...jobs } = jobStore<InboxRow>(strapi, webhookEvent);

  return {
    ...jobs,

    /** False when the event is there already. */
    async add(event: NewRow<InboxRow>): Promise<boolean> {
      try {
        await rows.insert(event);
        return true;
      } catch (error) {
        if (isUniqueViolation(error)) return false;
        throw error;
      }
    },

    /** Without the bodies. */
    list: (request: ListJobsRequest) =>
      list(
        request,
        (search) => (any) =>
          any
            .where('event_id', search)
            .orWhere('payment_id', search)
            .orWhereRaw(...contains('type', search)),
        'body',
      ),

    /** Drops a batch of old bodies. The rows stay, so that a repeat is still recognised. */
    async prune(before: number): Promise<number> {
      const batch = await doneBefore(before);
      return batch ? rows.update(batch, { body: null, keptSince: null }) : 0;
    },
  };
}
