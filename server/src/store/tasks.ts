import type { Core } from '@strapi/strapi';

import { task } from '../content-types/task';
import { isUniqueViolation } from './query';
import { table, type Stored } from './table';

export interface TaskRow extends Stored {
  name: string;
  dueAt: number;
  mark: string | null;
}

export function taskStore(strapi: Core.Strapi) {
  const tasks = table<TaskRow>(strapi, task);

  /** False when it exists. */
  async function add(name: string, dueAt: number, mark: string | null = null): Promise<boolean> {
    if (await tasks.first({ name })) return false;
    try {
      await tasks.insert({ name, dueAt, mark });
      return true;
    } catch (error) {
      if (isUniqueViolation(error)) return false;
      throw error;
    }
  }

  return {
    add,
    find: (name: string) => tasks.first({ name }),

    /** By the rest of their names. */
    async marksUnder(prefix: string): Promise<Map<string, string>> {
      const found = await tasks.select((query) => query.where('name', 'like', `${prefix}%`));
      return new Map(found.map(({ name, mark }) => [name.slice(prefix.length), mark ?? '']));
    },

    /** True for one caller in each `restMs`, on any instance. Call it outside a transaction. */
    async takeTurn(name: string, restMs: number, mark?: string): Promise<boolean> {
      const now = Date.now();
      const changes = { dueAt: now + restMs, mark };
      const taken = await tasks.update(
        (query) => query.where({ name }).where('due_at', '<=', now),
        changes,
      );
      return taken > 0 || add(name, changes.dueAt, mark);
    },

    async set(name: string, changes: Partial<Pick<TaskRow, 'dueAt' | 'mark'>>): Promise<void> {
      if (await tasks.update((query) => query.where({ name }), changes)) return;
      await add(name, changes.dueAt ?? 0, changes.mark);
    },
  };
}
