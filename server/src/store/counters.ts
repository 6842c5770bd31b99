import type { Core } from '@strapi/strapi';

import { counter } from '../content-types/counter';
import { isUniqueViolation } from './query';
import { table, type Stored } from './table';

export interface Count {
  name: string;
  period: number;
  value: number;
}

export function counterStore(strapi: Core.Strapi) {
  const counters = table<Stored & Count>(strapi, counter);
  const increase = ({ name, period, value }: Count) =>
    counters.run<number>((query) => query.where({ name, period }).increment('value', value));

  return {
    async add(count: Count): Promise<void> {
      if (await increase(count)) return;
      try {
        await counters.insert(count);
      } catch (error) {
        if (!isUniqueViolation(error)) throw error;
        await increase(count);
      }
    },

    since: (time: number): Promise<Count[]> =>
      counters.select((query) => query.where('period', '>=', time)),

    prune: (before: number) => counters.remove((query) => query.where('period', '<', before)),
  };
}
