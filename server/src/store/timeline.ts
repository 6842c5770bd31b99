import type { Core } from '@strapi/strapi';

import { timelineEntry } from '../content-types/timeline-entry';
import { table, type Stored } from './table';
import type { Writes } from './writes';

const SHOWN = 200;

export interface Actor {
  id: string;
  name: string;
}

interface TimelineRow<Detail> extends Stored {
  subject: string;
  actorId: string | null;
  actorName: string | null;
  detail: Detail;
}

export function timelineStore<Detail extends object>(strapi: Core.Strapi) {
  const entries = table<TimelineRow<Detail>>(strapi, timelineEntry);

  const self = {
    async add(subject: string, detail: Detail, actor?: Actor, writes?: Writes): Promise<void> {
      const [actorId, actorName] = [actor?.id ?? null, actor?.name ?? null];
      await entries.insert({ subject, detail, actorId, actorName }, writes);
    },

    /** Newest first. */
    async latest(subject: string, limit: number) {
      const rows = await entries.select((query) =>
        query.where({ subject }).orderBy('id', 'desc').limit(limit),
      );
      return rows.map((row) => ({
        id: row.documentId,
        at: row.createdAt.toISOString(),
        actor: row.actorName,
        ...row.detail,
      }));
    },
  };
  /** A record's timeline, oldest first. */
  const of = async (subject: string) => (await self.latest(subject, SHOWN)).reverse();
  return { ...self, of };
}
