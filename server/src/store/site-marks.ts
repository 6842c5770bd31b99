import type { Core } from '@strapi/strapi';

import { invoice } from '../content-types/invoice';
import { payment } from '../content-types/payment';
import { subscription } from '../content-types/subscription';
import { FIRST_MARK, type Marks } from '../domain/site';
import { isUniqueViolation, type Narrow } from './query';
import { settingStore } from './settings';
import { table } from './table';

// They are settings, so that they go wherever the credentials go.
const PREFIX = 'site.';

/** Leaves out the live records that have one of these marks. */
export const withoutMarks =
  (marks: string[]): Narrow =>
  (query) =>
    marks.length === 0
      ? query
      : query.whereRaw(
          `not (environment = ? and coalesce(site, ?) in (${marks.map(() => '?').join()}))`,
          ['live', FIRST_MARK, ...marks],
        );

export function siteMarkStore(strapi: Core.Strapi) {
  const settings = settingStore(strapi);

  return {
    all: async (): Promise<Marks> =>
      new Map(
        [...(await settings.all())]
          .filter(([name]) => name.startsWith(PREFIX))
          .map(([name, address]) => [name.slice(PREFIX.length), address]),
      ),

    /** One that exists stays as it is. */
    async add(mark: string, address: string): Promise<void> {
      await settings.add(PREFIX + mark, address).catch((error: unknown) => {
        if (!isUniqueViolation(error)) throw error;
      });
    },

    /** False when someone else has moved it. */
    move: (mark: string, from: string, to: string) => settings.replace(PREFIX + mark, from, to),

    async hasLiveRecords(): Promise<boolean> {
      for (const type of [payment, subscription, invoice]) {
        const found = await table(strapi, type).run<unknown[]>((query) =>
          query.select('id').where({ environment: 'live' }).limit(1),
        );
        if (found.length) return true;
      }
      return false;
    },
  };
}
