import { EVENT_NAMES, type EventName, type PayNowEvent } from '../../../../contracts/events';
import { PLUGIN_ID } from '../../../../contracts/plugin';
import type { Transaction } from '../../store/transactions';
import type { WorkName } from '../runtime/background';
import type { Settings } from '../settings/settings';

const MAX_NAME_LENGTH = 100;

export type EventHandler<Name extends EventName = EventName> = (
  event: PayNowEvent<Name>,
  /** `trx` is for queries made with knex. Strapi's own join the transaction by themselves. */
  context: { trx?: Transaction },
) => unknown;

export interface HandlerOptions {
  /** Whether the handler's database writes commit with the delivery's mark. Default: true. */
  transactional?: boolean;
}

export interface EventsService {
  /**
   * Registers a handler under a name that stays the same from one start to the next. Gives a
   * function that removes it.
   */
  on<Name extends EventName>(
    event: Name,
    name: string,
    handler: EventHandler<Name>,
    options?: HandlerOptions,
  ): () => void;
}

export interface Handler {
  event: EventName;
  /** The event's name and the handler's, with a space between. */
  target: string;
  transactional: boolean;
  run: EventHandler;
  /** Asked as the event is stored. An event that it declines makes no delivery. */
  when?(event: PayNowEvent, current: Settings['current']): boolean | Promise<boolean>;
}

export const poolOf = ({ transactional }: { transactional: boolean }): WorkName =>
  `Delivering events ${transactional ? 'in' : 'outside'} a transaction`;

export interface BuiltIn<Name extends EventName> {
  transactional: boolean;
  run: EventHandler<Name>;
  when(event: PayNowEvent<Name>, current: Settings['current']): boolean | Promise<boolean>;
}

/** The handlers that are registered on this instance. */
export function createHandlers() {
  const registered = new Map<string, Handler>();

  const on: EventsService['on'] = (event, name, handler, { transactional = true } = {}) => {
    if (!EVENT_NAMES.includes(event)) {
      throw new Error(`Pay Now has no event "${event}". It has: ${EVENT_NAMES.join(', ')}.`);
    }
    if (typeof name !== 'string' || typeof handler !== 'function') {
      throw new Error(`A Pay Now handler needs a name: on('${event}', 'my-name', handler).`);
    }
    if (!name.trim() || name.length > MAX_NAME_LENGTH) {
      throw new Error(`A Pay Now handler's name has 1 to ${MAX_NAME_LENGTH} characters.`);
    }
    const target = `${event} ${name}`;
    if (registered.has(target)) {
      throw new Error(`${event} already has a handler named "${name}". Choose another name.`);
    }
    const entry = { event, target, transactional, run: handler as EventHandler };
    registered.set(target, entry);
    return () => void (registered.get(target) === entry && registered.delete(target));
  };

  return {
    on,
    /** One of the plugin's own handlers. */
    builtIn<Name extends EventName>(event: Name, name: string, handler: BuiltIn<Name>): void {
      const target = `${event} ${PLUGIN_ID}.${name}`;
      registered.set(target, { ...handler, event, target } as unknown as Handler);
    },
    all: () => [...registered.values()],
    find: (target: string) => registered.get(target),
  };
}

export type Handlers = ReturnType<typeof createHandlers>;
