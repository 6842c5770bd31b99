import { z } from 'zod';
import { count } from './params';
import { listOf } from './sales';

export const paging = {
  limit: count.pipe(z.number().min(1).max(100)).default(10),
  starting_after: z.string().optional(),
};

export function pageOf<Item extends { id: string }>(
  oldestFirst: Item[],
  url: string,
  query: { limit: number; starting_after?: string },
) {
  const all = oldestFirst.toReversed();
  return listOf(
    all.slice(all.findIndex(({ id }) => id === query.starting_after) + 1),
    url,
    query.limit,
  );
}
