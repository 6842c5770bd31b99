import type {
  Alert,
  Delivery,
  EventName,
  EventRecords,
  PayNowEvent,
} from '../../../../contracts/events';
import type { ListRequest } from '../../../../contracts/requests';
import { done, nextTryAt, waiting } from '../../domain/job';
import { conflict, notFound } from '../../errors';
import type { Log } from '../../host/app';
import type { Store } from '../../store';
import { newId } from '../../store/ids';
import type { DeliveryRow } from '../../store/outbox';
import type { Writes } from '../../store/writes';
import type { Background } from '../runtime/background';
import type { CurrentSettings, Settings } from '../settings/settings';
import { poolOf, type Handler, type Handlers } from './handlers';

function subjectsOf(event: PayNowEvent): Pick<DeliveryRow, 'paymentId' | 'recordId'> {
  if ('subscription' in event) return { paymentId: null, recordId: event.subscription.id };
  if ('alert' in event) return { paymentId: event.alert.paymentId, recordId: null };
  return {
    paymentId: 'payment' in event ? event.payment.id : null,
    recordId: 'invoice' in event ? event.invoice.id : null,
  };
}

/** `recordId` is the subscription or invoice that it is about, so that a copy of the site holds it back. */
export type Warning = Omit<Alert, 'paymentId'> & { paymentId?: string | null; recordId?: string };

interface Needs {
  store: Store;
  log: Log;
  background: Background;
  settings: Settings;
  handlers: Handlers;
}

/** Events for the site: one row for each handler, kept until that handler has succeeded. */
export function createOutbox({ store, log, background, settings, handlers }: Needs) {
  const present = (row: DeliveryRow): Delivery => ({
    id: row.documentId,
    eventId: row.event.id,
    event: row.event.name,
    handler: row.target.slice(row.event.name.length + 1),
    isRegistered: handlers.find(row.target) !== undefined,
    paymentId: row.paymentId,
    state: row.state,
    failures: row.failures,
    error: row.error,
    nextTryAt: nextTryAt(row),
    createdAt: row.createdAt.toISOString(),
  });

  /** Call it in the transaction, or with the writes, that make the change: both commit or neither. */
  async function publish<Name extends EventName>(
    name: Name,
    records: EventRecords[Name],
    writes?: Writes,
    recordId?: string,
  ): Promise<void> {
    const event = {
      id: newId(),
      name,
      createdAt: new Date().toISOString(),
      ...records,
    } as PayNowEvent;
    const row = {
      event,
      ...subjectsOf(event),
      ...(recordId && { recordId }),
      ...waiting(Date.now()),
    };
    const receivers: Handler[] = [];
    let read: Promise<CurrentSettings> | undefined;
    const current = () => (read ??= settings.current());
    for (const handler of handlers.all().filter((each) => each.event === name)) {
      if ((await handler.when?.(event, current)) ?? true) receivers.push(handler);
    }
    await store.outbox.add(
      receivers.map(({ target }) => ({ target, ...row })),
      writes,
    );
    const wake = () => receivers.forEach((handler) => background.wake(poolOf(handler)));
    if (writes) writes.afterCommit.push(wake);
    else await store.afterCommit(wake);
  }

  async function existing(id: string): Promise<DeliveryRow> {
    const row = await store.outbox.find(id);
    if (!row) throw notFound('There is no delivery with this id.');
    return row;
  }

  return {
    publish,

    /** Gives up a delivery that has failed for good, or whose handler is gone. It can still be retried. */
    async drop(id: string): Promise<Delivery> {
      const row = await existing(id);
      const isStuck =
        row.state === 'failed' || (row.state === 'waiting' && !handlers.find(row.target));
      const dropped = { ...done('dropped', Date.now()), error: row.error };
      if (row.state !== 'dropped' && !(isStuck && (await store.outbox.updateClaimed(row, dropped))))
        throw conflict(
          'Only a delivery that has failed for good, or has no handler, can be dropped.',
        );
      return present({ ...row, ...dropped });
    },

    /** Publishes an `alert`, and logs it. Without `writes` or a transaction, it commits by itself. */
    alert({ recordId, paymentId = null, ...warning }: Warning, writes?: Writes): Promise<void> {
      log.warn(`Alert: ${warning.message}`);
      const write = () => publish('alert', { alert: { ...warning, paymentId } }, writes, recordId);
      return writes ? write() : store.inTransaction(write);
    },

    async list(request: ListRequest) {
      const { data, meta } = await store.outbox.list(request);
      return { data: data.map(present), meta };
    },

    /** Puts a delivery that has failed at the front of the queue, with a fresh count of tries. */
    async retry(id: string): Promise<Delivery> {
      const row = await existing(id);
      const again = waiting(Date.now());
      if (row.state === 'delivered' || !(await store.outbox.updateClaimed(row, again))) {
        throw conflict('This event has been delivered meanwhile, or is being delivered just now.');
      }
      const handler = handlers.find(row.target);
      if (handler) background.wake(poolOf(handler));
      return present({ ...row, ...again });
    },
  };
}

export type Outbox = ReturnType<typeof createOutbox>;
