import type { Core } from '@strapi/strapi';

import { FILE } from '../domain/locks';
import { wrap } from '../host/wrap';
import type { Foreseen } from '../services/access/access';
import { servicesOf } from '../wiring';
import { keepOutOfCaches, readerOf } from './readers';
import { spareUnreadValues } from './unread-values';

type Query = Record<string, unknown>;

const FORESEEN = 'payNowHoldings';

const withFilter = (query: Query, filter: object): Query => ({
  ...query,
  filters: query.filters ? { $and: [query.filters, filter] } : filter,
});

/**
 * Strapi's own controllers and resolvers, and any that follow its guide, pass queries and answers
 * through the Content API's sanitizers. The admin and the Document Service do not.
 */
export function lockContent(strapi: Core.Strapi): void {
  const { access, answers, store } = servicesOf(strapi);
  const { sanitize, validate } = strapi.contentAPI;

  /** Puts `act` around a method that takes a value, a schema and the caller's authentication. */
  function around(
    owner: object,
    name: string,
    act: (request: ReturnType<typeof requestOf>, call: (value: unknown) => unknown) => unknown,
  ): void {
    wrap(owner, name, async (call, args) => {
      const request = requestOf(args);
      if (!request.uid || request.isAdmin) return call();
      return await act(request, (value) => {
        args[0] = value;
        return call();
      });
    });
  }

  function requestOf([value, schema, options]: unknown[]) {
    const ctx = strapi.requestContext.get();
    const route = ctx?.state.route as { handler?: unknown; info?: { type?: string } } | undefined;
    const uid = (schema as { uid?: string } | undefined)?.uid ?? '';
    return {
      ...{ value, uid, ctx, reader: readerOf((options as Query | undefined)?.auth, ctx) },
      isAdmin: route?.info?.type === 'admin',
      // GraphQL, whose route has no handler, also comes here for an entry's own files.
      isOfFiles: uid === FILE && (!route || route.handler !== undefined),
    };
  }

  for (const owner of [sanitize, validate]) {
    for (const name of ['query', 'filters', 'sort', 'populate']) {
      around(owner, name, ({ value, uid, reader, ctx }, call) => {
        const query = name === 'query' ? value : { [name]: value };
        answers.checkQuery(query, { uid, isPaid: false }, reader, () => keepOutOfCaches(ctx));
        return call(value);
      });
    }
  }

  around(sanitize, 'query', async ({ value, uid, reader, ctx, isOfFiles }, call) => {
    // What the reader holds is read while Strapi reads the entries.
    const isSold = store.entries.content().locks.get(uid)?.field;
    if (
      isSold &&
      ctx?.method === 'GET' &&
      reader.userId &&
      !reader.seesAll &&
      !strapi.db.inTransaction()
    )
      ctx.state[FORESEEN] ??= access.foresee(reader.userId);
    const query = (await call(value)) as Query;
    if (isOfFiles) {
      const ids = await store.paidFiles.ids();
      return ids.length ? withFilter(query, { id: { $notIn: ids } }) : query;
    }
    const { _q: text, ...rest } = query;
    const search = text !== undefined && text !== null && answers.searchFilter(uid, text);
    if (!search) return query;
    keepOutOfCaches(ctx);
    return reader.seesAll ? query : withFilter(rest, search);
  });

  const noteBlanks = spareUnreadValues(strapi);
  around(sanitize, 'input', ({ value, uid, reader, ctx }, call) => {
    if (ctx) noteBlanks(ctx, { type: uid, data: value, reader });
    return call(value);
  });

  around(sanitize, 'output', async ({ value, uid, reader, ctx, isOfFiles }, call) => {
    const given = isOfFiles ? await answers.withoutPaidFiles(value) : value;
    const { data, isPersonal } = await answers.lock(
      given,
      uid,
      reader,
      ctx?.state[FORESEEN] as Foreseen | undefined,
    );
    if (isPersonal) keepOutOfCaches(ctx);
    return call(data);
  });
}
