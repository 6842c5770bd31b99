import type {
  Alert,
  Delivery,
  EventName,
  EventRecords,
  PayNowEvent,
} from '../../../../contracts/events';
import type { Paged } from '../../../../contracts/plugin';
import type { ListRequest } from '../../../../contracts/requests';
import { nextTryAt, waiting } from '../../domain/job';
import { conflict, notFound } from '../../errors';
import { outboxStore, type DeliveryRow } from '../../store/outbox';
import { newId } from '../../store/ids';
import { afterCommit } from '../../store/transactions';
import type { Writes } from '../../store/writes';
import type { Handler } from './handlers';
import { service, type Context } from '../lookup';

export interface OutboxService {
  /** Call it in the transaction, or with the writes, that make the change: both commit or neither. */
  publish<Name extends EventName>(
    name: Name,
    records: EventRecords[Name],
    writes?: Writes,
  ): Promise<void>;
  /** Publishes an `alert`, and logs it. */
  alert(alert: Alert, writes?: Writes): Promise<void>;
  list(request: ListRequest): Promise<Paged<Delivery>>;
  /** Puts a delivery that has failed at the front of the queue, with a fresh count of tries. */
  retry(id: string): Promise<Delivery>;
}

function subjectsOf(event: PayNowEvent): Pick<DeliveryRow, 'paymentId' | 'recordId'> {
  if ('subscription' in event) return { paymentId: null, recordId: event.subscription.id };
  if ('alert' in event) return { paymentId: event.alert.paymentId, recordId: null };
  return {
    paymentId: 'payment' in event ? event.payment.id : null,
    recordId: 'invoice' in event ? event.invoice.id : null,
  };
}

/** Events for the site: one row for each handler, kept until that handler has succeeded. */
export function outbox({ strapi }: Context): OutboxService {
  const store = outboxStore(strapi);
  const handlers = service(strapi, 'handlers');
  const dispatcher = service(strapi, 'dispatcher');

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

  const self: OutboxService = {
    alert(alert, writes) {
      strapi.log.warn(`[pay-now] Alert: ${alert.message}`);
      return self.publish('alert', { alert }, writes);
    },

    async publish(name, records, writes) {
      const createdAt = new Date().toISOString();
      const event = { id: newId(), name, createdAt, ...records } as PayNowEvent;
      const about = subjectsOf(event);
      const receivers: Handler[] = [];
      for (const handler of handlers.all().filter((each) => each.event === name)) {
        if ((await handler.when?.(event)) ?? true) receivers.push(handler);
      }
      await store.add(
        receivers.map(({ target }) => ({ target, event, ...about, ...waiting(Date.now()) })),
        writes,
      );
      const wake = () => receivers.forEach(dispatcher.wake);
      if (writes) writes.afterCommit.push(wake);
      else await afterCommit(strapi, wake);
    },

    async list(request) {
      const { data, meta } = await store.list(request);
      return { data: data.map(present), meta };
    },

    async retry(id) {
      const row = await store.find(id);
      if (!row) throw notFound('There is no delivery with this id.');
      const again = waiting(Date.now());
      if (row.state === 'delivered' || !(await store.updateClaimed(row, again))) {
        throw conflict('This event has been delivered meanwhile, or is being delivered just now.');
      }
      const handler = handlers.find(row.target);
      if (handler) dispatcher.wake(handler);
      return present({ ...row, ...again });
    },
  };
  return self;
}
