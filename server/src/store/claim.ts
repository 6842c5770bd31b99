import type { Core } from '@strapi/strapi';

import type { Narrow, Query } from './query';
import { inSharedCommit } from './shared-commit';
import type { Stored, Table } from './table';
import { inTransaction } from './transactions';

export interface Claim {
  limit: number;
  now: number;
  /** When the rows fall due again, should the claimant die. */
  until: number;
}

// MariaDB has SKIP LOCKED from 10.6; older ones wait for the lock instead.
function canSkipLocked(strapi: Core.Strapi): boolean {
  const { info } = strapi.db.dialect as { info?: { database?: string; version?: string } | null };
  return info?.database !== 'MARIADB' || !/^10\.[0-5]\./.test(info.version ?? '');
}

/** Takes rows that are due, oldest first, by moving their due time. No two callers get one row. */
export async function claimDue<Row extends Stored & { dueAt: number | null }>(
  strapi: Core.Strapi,
  table: Table<Row>,
  { limit, now, until }: Claim,
  narrow: Narrow = (query) => query,
): Promise<Row[]> {
  const due: Narrow = (query) => narrow(query).where('due_at', '<=', now);
  const oldest = (query: Query) => due(query).select('id').orderBy('due_at').limit(limit) as Query;
  const { client } = strapi.db.dialect;

  if (client !== 'mysql') {
    const chosen: Narrow = (query) =>
      client === 'postgres'
        ? query.whereRaw('id = any(array?)', [oldest(table.builder()).forUpdate().skipLocked()])
        : query.whereIn('id', oldest(table.builder()));
    return inSharedCommit(strapi, () =>
      table.select(
        (query) => chosen(query).update({ due_at: until }).returning('*') as unknown as Query,
      ),
    );
  }

  // InnoDB locks every row and gap that a statement looks at, so candidates are found without a
  // lock, and then locked by primary key alone.
  const candidates = await table.run<{ id: number }[]>((query) => oldest(query).limit(limit + 50));
  if (candidates.length === 0) return [];
  return inTransaction(strapi, async () => {
    const locked = await table.run<{ id: number; due_at: unknown }[]>((query) => {
      const ids = candidates.map(({ id }) => id);
      const rows = query
        .fromRaw(`\`${table.name}\` force index (primary)`)
        .select('id', 'due_at')
        .whereIn('id', ids)
        .forUpdate();
      return canSkipLocked(strapi) ? rows.skipLocked() : rows;
    });
    const free = new Set(
      locked.filter((row) => row.due_at !== null && Number(row.due_at) <= now).map(({ id }) => id),
    );
    const ids = candidates.flatMap(({ id }) => (free.has(id) ? [id] : [])).slice(0, limit);
    if (ids.length === 0) return [];
    for (const id of ids) await table.run((query) => query.where({ id }).update({ due_at: until }));
    return table.select((query) => query.whereIn('id', ids));
  });
}
