import type { Paged } from '../../../../contracts/plugin';
import type { ListRequest } from '../../../../contracts/requests';
import type { WebhookEvent, WebhookEventDetail } from '../../../../contracts/webhooks';
import type { Origin } from '../../domain/followed';
import { afterFailure, done, nextTryAt, putOff, waiting } from '../../domain/job';
import { conflict, ElsewhereError, messageOf, notFound } from '../../errors';
import type { ReceivedEvent } from '../../providers/provider';
import { inboxStore, type InboxRow } from '../../store/inbox';
import { inTransaction } from '../../store/transactions';
import { service, type Context } from '../lookup';
import type { Reaction } from './signals';

const CONCURRENCY = 32;
const TRIES_WHEN_UNCONFIRMED = 3;
const UNCONFIRMED = "The provider's API does not show what this event says.";

export interface InboxService {
  /** Resolves once the event is committed. A repeat changes nothing. */
  add(origin: Origin, event: ReceivedEvent): Promise<void>;
  list(request: ListRequest): Promise<Paged<WebhookEvent>>;
  get(id: string): Promise<WebhookEventDetail>;
  /** Processes an event again now, asking the provider whatever is known already. */
  replay(id: string): Promise<WebhookEventDetail>;
}

const present = (row: InboxRow): WebhookEvent => ({
  id: row.documentId,
  provider: row.provider,
  environment: row.environment,
  eventId: row.eventId,
  type: row.type,
  state: row.state,
  outcome: row.outcome,
  paymentId: row.paymentId,
  failures: row.failures,
  error: row.error,
  nextTryAt: nextTryAt(row),
  createdAt: row.createdAt.toISOString(),
});

/** Verified webhooks, from being stored until they are handled. */
export function inbox({ strapi }: Context): InboxService {
  const store = inboxStore(strapi);
  const background = service(strapi, 'background');
  const signals = service(strapi, 'signals');
  const { timing } = service(strapi, 'configuration');

  const unknownType = () => ({ ...done('ignored', Date.now()), outcome: 'unknown_type' as const });

  async function resultOf(row: InboxRow, insist: boolean): Promise<Partial<InboxRow>> {
    if (!row.signal) return unknownType();
    let about: Partial<InboxRow> = {};
    // Also an event that fails is tied to its payment, so that erasing the payer finds it.
    const onFound = ({ paymentId, recordId, isErased }: Partial<Reaction>): void => {
      about = { paymentId, recordId, ...(isErased && { body: null }) };
    };
    try {
      const { outcome, askAgain, ...found } = await signals.follow(row, row.signal, {
        insist,
        onFound,
      });
      onFound(found);
      const isLastTry = row.failures + 1 >= Math.min(TRIES_WHEN_UNCONFIRMED, timing.maxTries);
      if (askAgain && !isLastTry) {
        return { ...afterFailure(row, UNCONFIRMED, Date.now(), timing), ...about };
      }
      return {
        ...done(outcome === 'other_site' ? 'ignored' : 'handled', Date.now()),
        outcome,
        ...about,
      };
    } catch (error) {
      if (error instanceof ElsewhereError) return { ...putOff(row, Date.now(), timing), ...about };
      strapi.log.warn(`[pay-now] Webhook ${row.eventId}: ${messageOf(error)}`);
      return { ...afterFailure(row, messageOf(error), Date.now(), timing), ...about };
    }
  }

  async function process(row: InboxRow, insist = false): Promise<unknown> {
    const result = await resultOf(row, insist);
    if (result.state !== 'failed') return store.noteClaimed({ row, changes: result });
    return inTransaction(strapi, async () => {
      if (!(await store.updateClaimed(row, result))) return;
      const message = `The webhook ${row.eventId} has failed for good.`;
      await service(strapi, 'outbox').alert({
        kind: 'job_failed',
        message,
        paymentId: result.paymentId ?? row.paymentId,
      });
    });
  }

  const wake = background.add('Processing webhooks', {
    concurrency: CONCURRENCY,
    claim: (limit) => store.claim(background.claim(limit)),
    run: process,
  });

  async function existing(id: string): Promise<InboxRow> {
    const row = await store.find(id);
    if (!row) throw notFound('There is no webhook event with this id.');
    return row;
  }

  async function get(id: string): Promise<WebhookEventDetail> {
    const row = await existing(id);
    return { ...present(row), body: row.body };
  }

  return {
    get,

    async add(origin, { id: eventId, type, signal, body }) {
      const event = {
        ...origin,
        eventId,
        type,
        signal,
        body,
        outcome: null,
        paymentId: null,
        recordId: null,
      };
      const job = { ...waiting(Date.now()), ...(!signal && unknownType()) };
      await store.add({ ...event, ...job });
      if (signal) wake();
    },

    async list(request) {
      const { data, meta } = await store.list(request);
      return { data: data.map(present), meta };
    },

    async replay(id) {
      const row = await existing(id);
      // A later release may know a type that was ignored when it came.
      const reread = row.body && service(strapi, 'providers').get(row.provider).readEvent(row.body);
      const signal = reread ? reread.signal : row.signal;
      const claimed = { ...waiting(background.claim(1).until), signal, outcome: null };
      if (!(await store.updateClaimed(row, claimed))) {
        throw conflict('This event is being processed just now. Reload to see its outcome.');
      }
      await process({ ...row, ...claimed }, true);
      return get(id);
    },
  };
}
