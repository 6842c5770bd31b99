import type { Core } from '@strapi/strapi';

import { hiddenBy } from '../domain/locks';
import { isRow } from '../services/content/answers';
import type { Reader } from '../services/content/locking';
import { servicesOf } from '../wiring';

interface Input {
  type: string;
  data: unknown;
  reader: Reader;
}

/**
 * A program that reads an entry and saves it back sends null for all that was locked, which must not
 * erase it. Gives the function that is to be told what a request has sent.
 */
export function spareUnreadValues(strapi: Core.Strapi): (request: object, input: Input) => void {
  const { store, locking } = servicesOf(strapi);
  const sent = new WeakMap<object, Map<string, { names: string[]; reader: Reader }>>();

  strapi.documents.use(async ({ uid: type, action, params }, next) => {
    const request = action === 'update' && strapi.requestContext.get();
    const blanks = request && sent.get(request)?.get(type);
    if (!blanks) return next();
    const given = params as { documentId: string; data?: Record<string, unknown> };
    const { field, closed = [] } = store.entries.content().locks.get(type) ?? {};
    const read = { type, row: { documentId: given.documentId } };
    const [verdict] = field ? await locking.judge(blanks.reader, [read]) : [];
    const unread = blanks.names.filter((name) => closed.includes(name) || !verdict?.isOpen);
    given.data = Object.fromEntries(
      Object.entries(given.data ?? {}).filter(
        ([name, value]) => value !== null || !unread.includes(name),
      ),
    );
    return next();
  });

  return (request, { type, data, reader }) => {
    const hidden = reader.seesAll ? [] : hiddenBy(store.entries.content().locks.get(type));
    const names = hidden.filter((name) => isRow(data) && data[name] === null);
    if (names.length) sent.set(request, new Map(sent.get(request)).set(type, { names, reader }));
  };
}
