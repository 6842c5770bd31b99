import type { Core } from '@strapi/strapi';

import type { Environment, ProviderId } from '../../../contracts/plugin';
import type { ListRequest } from '../../../contracts/requests';
import type { WebhookOutcome } from '../../../contracts/webhooks';
import { webhookEvent } from '../content-types/webhook-event';
import type { Job } from '../domain/job';
import { SWEPT, type Signal } from '../domain/signal';
import { batchedWrite } from './batched';
import { jobStore } from './jobs';
import { searchIn } from './listing';

import { contains } from './query';
import type { NewRow, Stored } from './table';

export interface InboxRow extends Stored, Job<'handled' | 'ignored'> {
  provider: ProviderId;
  environment: Environment;
  eventId: string;
  type: string;
  body: string | null;
  signal: Signal | null;
  outcome: WebhookOutcome | null;
  paymentId: string | null;
  recordId: string | null;
}

export function inboxStore(strapi: Core.Strapi) {
  const { rows, doneBefore, ...jobs } = jobStore<InboxRow>(strapi, webhookEvent);

  return {
    ...jobs,

    /** Resolves once the event is committed. One that is there already stays as it is. */
    add: batchedWrite(strapi, (events: NewRow<InboxRow>[]) =>
      rows.insertNew(events, ['event_id', 'provider', 'environment']),
    ),

    /** Without the bodies. */
    list: (request: ListRequest) =>
      searchIn(rows, request, { exact: ['event_id', 'payment_id'], text: ['type'] }, 'body'),

    latestAt: async () =>
      (
        await rows.select((query) => query.whereNot('type', SWEPT).orderBy('id', 'desc').limit(1))
      )[0]?.createdAt,

    async dropBodies(ids: string[]): Promise<void> {
      for (const column of ['payment_id', 'record_id'])
        await rows.update((query) => query.whereIn(column, ids), { body: null });
    },

    dropBodiesWith: (text: string) =>
      rows.update((query) => query.whereRaw(...contains('body', `"${text}"`)), { body: null }),

    /** Drops a batch of old bodies. The rows stay, so that a repeat is still recognised. */
    async prune(before: number): Promise<number> {
      const batch = await doneBefore(before);
      return batch ? rows.update(batch, { body: null, keptSince: null }) : 0;
    },
  };
}
