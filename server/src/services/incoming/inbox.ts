import type { Paged } from '../../../../contracts/plugin';
import type { ListRequest } from '../../../../contracts/requests';
import type { WebhookEvent, WebhookEventDetail } from '../../../../contracts/webhooks';
import type { Configuration } from '../../config/started';
import type { Origin } from '../../domain/followed';
import { afterFailure, done, nextTryAt, putOff, waiting } from '../../domain/job';
import { SWEPT, type Reaction } from '../../domain/signal';
import { WAITS_FOR_MOVE } from '../../domain/site';
import { conflict, ElsewhereError, messageOf, notFound } from '../../errors';
import type { Log } from '../../host/app';
import type { ReceivedEvent } from '../../providers/provider';
import type { Store } from '../../store';
import type { InboxRow } from '../../store/inbox';
import type { Outbox } from '../events/outbox';
import type { Background } from '../runtime/background';
import type { Work } from '../runtime/worker';
import type { Providers } from '../settings/providers';
import type { Site } from '../settings/site';
import type { Signals } from './signals';

const CONCURRENCY = 32;
const TRIES_WHEN_UNCONFIRMED = 3;
const UNCONFIRMED = "The provider's API does not show what this event says.";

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

interface Needs {
  store: Store;
  config: Configuration;
  log: Log;
  background: Background;
  providers: Providers;
  site: Site;
  outbox: Outbox;
  signals: Signals;
}

/** Verified webhooks, from being stored until they are handled. */
export function createInbox({
  store,
  config,
  log,
  background,
  providers,
  site,
  outbox,
  signals,
}: Needs) {
  const { timing } = config;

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
        source: row.type === SWEPT ? 'reconciler' : 'webhook',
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
      log.warn(`Webhook ${row.eventId}: ${messageOf(error)}`);
      return { ...afterFailure(row, messageOf(error), Date.now(), timing), ...about };
    }
  }

  async function process(row: InboxRow, insist = false): Promise<unknown> {
    const result = await resultOf(row, insist);
    if (result.state !== 'failed') {
      await store.inbox.noteClaimed({ row, changes: result });
      return result.error === WAITS_FOR_MOVE && site.resumeIfMoved();
    }
    return store.inTransaction(async () => {
      if (!(await store.inbox.updateClaimed(row, result))) return;
      const message = `The webhook ${row.eventId} has failed for good.`;
      await outbox.alert({
        kind: 'job_failed',
        message,
        paymentId: result.paymentId ?? row.paymentId,
      });
    });
  }

  const work: Work<InboxRow> = {
    concurrency: CONCURRENCY,
    claim: (limit) => store.inbox.claim(background.claim(limit)),
    run: process,
  };

  async function existing(id: string): Promise<InboxRow> {
    const row = await store.inbox.find(id);
    if (!row) throw notFound('There is no webhook event with this id.');
    return row;
  }

  async function get(id: string): Promise<WebhookEventDetail> {
    const row = await existing(id);
    return { ...present(row), body: row.body };
  }

  return {
    work,
    get,

    /** Resolves once the event is committed. A repeat changes nothing. */
    async add(
      { provider, environment }: Origin,
      { id: eventId, type, signal, body }: Omit<ReceivedEvent, 'body'> & Pick<InboxRow, 'body'>,
    ): Promise<void> {
      const event = { provider, environment, eventId, type, signal, body };
      const unset = { outcome: null, paymentId: null, recordId: null };
      // No spreads, which showed in this hot path's profile.
      await store.inbox.add(
        Object.assign(event, unset, waiting(Date.now()), signal ? {} : unknownType()),
      );
      if (signal) background.wake('Processing webhooks');
    },

    async list(request: ListRequest): Promise<Paged<WebhookEvent>> {
      const { data, meta } = await store.inbox.list(request);
      return { data: data.map(present), meta };
    },

    /** Processes an event again now, asking the provider whatever is known already. */
    async replay(id: string): Promise<WebhookEventDetail> {
      const row = await existing(id);
      // A later release may know a type that was ignored when it came.
      const reread = row.body && providers.get(row.provider).readEvent(row.body);
      const signal = reread ? reread.signal : row.signal;
      const claimed = { ...waiting(background.claim(1).until), signal, outcome: null };
      if (!(await store.inbox.updateClaimed(row, claimed))) {
        throw conflict('This event is being processed just now. Reload to see its outcome.');
      }
      await process({ ...row, ...claimed }, true);
      return get(id);
    },
  };
}

export type Inbox = ReturnType<typeof createInbox>;
