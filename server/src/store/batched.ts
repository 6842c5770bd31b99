import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Core } from '@strapi/strapi';

import { wasRefused } from './query';

const AT_MOST = 100;

interface Waiting<Item, Result> {
  item: Item;
  resolve(result: Result): void;
  reject(error: unknown): void;
}

/**
 * Lets callers who come at the same moment share one statement. That statement begins after each
 * of them has called and ends before any goes on, so nothing is staler or less durable for it.
 * `run` gives a way to pick one item's result.
 */
export function batched<Item, Result = void>(
  strapi: Core.Strapi,
  run: (items: Item[]) => Promise<(item: Item) => Result>,
): (item: Item) => Promise<Result> {
  const queue: Waiting<Item, Result>[] = [];
  let isRunning = false;

  async function serve(batch: Waiting<Item, Result>[]): Promise<void> {
    try {
      const resultOf = await run(batch.map(({ item }) => item));
      for (const { item, resolve } of batch) resolve(resultOf(item));
    } catch (error) {
      // One bad item must not fail the others. After a lost connection, though, it may have been done.
      if (batch.length > 1 && wasRefused(error))
        await Promise.all(batch.map((one) => serve([one])));
      else for (const { reject } of batch) reject(error);
    }
  }

  async function drain(): Promise<void> {
    isRunning = true;
    while (queue.length) {
      await nextTurn();
      await serve(queue.splice(0, AT_MOST));
    }
    isRunning = false;
  }

  return async (item) => {
    if (strapi.db.inTransaction()) return (await run([item]))(item);
    return new Promise((resolve, reject) => {
      queue.push({ item, resolve, reject });
      if (!isRunning) void drain();
    });
  };
}

/** The same for writes, whose callers need no result. */
export const batchedWrite = <Item>(
  strapi: Core.Strapi,
  write: (items: Item[]) => Promise<unknown>,
) =>
  batched<Item>(strapi, async (items) => {
    await write(items);
    return () => undefined;
  });
