import type { Core } from '@strapi/strapi';

import { grant } from '../content-types/grant';
import { subscription } from '../content-types/subscription';
import { timelineEntry } from '../content-types/timeline-entry';
import { chunksOf } from './chunks';
import { isUniqueViolation, queryOn, runOn, type Narrow, type Query } from './query';
import { settingStore } from './settings';
import { siteUsers } from './site-users';
import { table, type Stored } from './table';
import { inTransaction } from './transactions';

const WATCHED_SINCE = 'deletedUsersNotedSince';
const SUBSCRIPTIONS = subscription.schema.collectionName;
const ROWS_AT_ONCE = 100;

interface Note extends Stored {
  subject: string;
  detail: object;
}

/**
 * Tells a paying user whom someone deleted from one who vanished in an import. The note is a
 * timeline entry whose subject is the user's id.
 */
export function deletedUsers(strapi: Core.Strapi) {
  const users = siteUsers(strapi);
  const notes = table<Note>(strapi, timelineEntry);

  async function inBatches<Item>(items: Item[], act: (some: Item[]) => Promise<unknown>) {
    for (const some of chunksOf(items, ROWS_AT_ONCE)) await act(some);
  }

  async function notePayers(narrow: Narrow): Promise<void> {
    const ids = new Set<string>();
    for (const name of [grant.schema.collectionName, SUBSCRIPTIONS]) {
      const found = await runOn<string[]>(strapi, `${name} as bought`, (query) =>
        narrow(query).whereNotNull('user_id').pluck('user_id'),
      );
      for (const id of found) ids.add(id);
    }
    await inBatches([...ids], (some) =>
      notes.insertAll(some.map((subject) => ({ subject, detail: { what: 'user_deleted' } }))),
    );
  }

  /** Whoever is missing when the watch first begins was deleted before it. */
  async function noteEarlier(): Promise<void> {
    const settings = settingStore(strapi);
    if ((await settings.all()).has(WATCHED_SINCE)) return;
    await inTransaction(strapi, async () => {
      await settings.add(WATCHED_SINCE, new Date().toISOString());
      await notePayers((query) => query.whereNotExists(users.namedIn('bought.user_id')));
    }).catch((error: unknown) => {
      if (!isUniqueViolation(error)) throw error;
    });
  }

  /** By row id, because MySQL locks each row that a write looks at. */
  async function changeWhere(name: string, narrow: Narrow, change: Narrow): Promise<void> {
    const ids = await runOn<number[]>(strapi, `${name} as marked`, (query) =>
      narrow(query).pluck('marked.id'),
    );
    await inBatches(ids, (some) =>
      runOn(strapi, name, (query) => change(query.whereIn('id', some))),
    );
  }

  return {
    async watch(): Promise<void> {
      if (!users.isInstalled()) return;
      await noteEarlier();
      users.onDelete({ before: (ids) => notePayers((query) => query.whereIn('user_id', ids)) });
    },

    /** For `whereExists`: the note on the user whose id is in this column of the outer query. */
    namedIn: (column: string): Query =>
      queryOn(strapi, `${notes.name} as note`)
        .select('note.subject')
        .whereRaw('?? = ??', ['note.subject', column]),

    /**
     * A deletion that failed, or that an import undid, leaves its marks. They must go before users
     * are replaced, or a later check would take the user for deleted and cancel.
     */
    async forgetUndone(): Promise<void> {
      if (!users.isInstalled()) return;
      await changeWhere(
        SUBSCRIPTIONS,
        (query) =>
          query.where('is_user_in_doubt', true).whereExists(users.namedIn('marked.user_id')),
        (query) => query.update({ is_user_in_doubt: false }) as unknown as Query,
      );
      await changeWhere(
        notes.name,
        (query) => query.whereExists(users.namedIn('marked.subject')),
        (query) => query.delete() as unknown as Query,
      );
    },
  };
}
