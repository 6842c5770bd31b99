import type { Core } from '@strapi/strapi';

import type { Environment } from '../../../contracts/plugin';
import { codeUse } from '../content-types/code-use';
import type { Narrow } from './query';
import { table, type Stored } from './table';

export interface CodeUseRow extends Stored {
  discountId: string;
  environment: Environment;
  holderId: string;
  isTaken: boolean;
  userId: string | null;
  emailKey: string | null;
  buyerKey: string | null;
}

type Customer = Pick<CodeUseRow, 'userId' | 'emailKey'>;

export interface Counted extends Pick<CodeUseRow, 'discountId' | 'environment'> {
  by?: Customer;
  isTaken?: boolean;
  /** Leaves out what this buyer has reserved. */
  sparing?: string | null;
}

export function codeUseStore(strapi: Core.Strapi) {
  const uses = table<CodeUseRow>(strapi, codeUse);
  const of =
    (holderId: string): Narrow =>
    (query) =>
      query.where('holder_id', holderId);

  return {
    add: uses.insert,
    take: (holderId: string) => uses.update(of(holderId), { isTaken: true }),
    release: (holderId: string) => uses.remove(of(holderId)),

    /** Their uses still count, and no address leads to them. */
    forgetCustomers: (holderIds: string[]) =>
      uses.update((query) => query.whereIn('holder_id', holderIds), {
        emailKey: null,
        buyerKey: null,
      }),

    count: ({ discountId, environment, isTaken, by, sparing }: Counted) =>
      uses.count((query) => {
        query.where(uses.encode({ discountId, environment, isTaken }));
        if (by)
          query.where(
            (any) =>
              void any.where('user_id', by.userId ?? '').orWhere('email_key', by.emailKey ?? ''),
          );
        if (sparing)
          query.where(
            (any) =>
              void any
                .where('is_taken', true)
                .orWhereRaw("coalesce(buyer_key, '') <> ?", [sparing]),
          );
        return query;
      }),
  };
}
