import type { Core } from '@strapi/strapi';

import type { Environment } from '../../../contracts/plugin';
import type { EntryRef } from '../../../contracts/sale';
import { entrySale } from '../content-types/entry-sale';
import { payment } from '../content-types/payment';
import { keyOf } from '../domain/entry';
import { KEPT_STATES, type PaymentRecord } from '../domain/payment';
import { queryOn, runOn, type Narrow, type Query } from './query';
import { table, type Stored } from './table';
import type { Writes } from './writes';

interface EntrySaleRow extends Stored {
  paymentId: string;
  entryType: string;
  entryId: string;
  quantity: number;
  slot: string | null;
}

export interface Holder {
  userId: string;
  environment: Environment;
}

export function entrySaleStore(strapi: Core.Strapi) {
  const sales = table<EntrySaleRow>(strapi, entrySale);
  const payments = table<PaymentRecord>(strapi, payment);
  const join: Narrow = (query) => query.join(`${sales.name} as s`, 's.payment_id', 'p.document_id');
  const joined = <Result>(narrow: Narrow) =>
    runOn<Result>(strapi, `${payments.name} as p`, (query) => narrow(join(query)));
  const ofEntry =
    ({ type, id }: EntryRef, environment: Environment): Narrow =>
    (query) =>
      query.where({ 's.entry_id': id, 's.entry_type': type, 'p.environment': environment });
  const kept: Narrow = (query) =>
    query.whereIn('p.state', [...KEPT_STATES]).whereNotNull('p.paid_at');

  async function paymentsWhere(narrow: Narrow): Promise<PaymentRecord[]> {
    const found = await joined<Record<string, unknown>[]>((query) => narrow(query).select('p.*'));
    return found.map((columns) => payments.decode(columns));
  }

  return {
    /** `slots` are by entry. Their unique index lets one of two checkouts at once through. */
    async add(
      { documentId: paymentId, cart }: PaymentRecord,
      slots: ReadonlyMap<string, string> | undefined,
      writes: Writes,
    ): Promise<void> {
      const rows = new Map<string, Omit<EntrySaleRow, keyof Stored>>();
      for (const { entry, quantity } of cart?.lines ?? []) {
        if (!entry) continue;
        const key = keyOf(entry);
        rows.set(key, {
          ...{ paymentId, entryType: entry.type, entryId: entry.id, slot: slots?.get(key) ?? null },
          quantity: quantity + (rows.get(key)?.quantity ?? 0),
        });
      }
      if (rows.size) await sales.insertAll([...rows.values()], writes);
    },

    /** The payments `p` whose money is kept, with their entries `s`. */
    keptSales: (): Query => kept(join(queryOn(strapi, `${payments.name} as p`))),

    /** Every payment of a user for an entry, however it has ended. */
    attempts: ({ userId, environment }: Holder, entry: EntryRef) =>
      paymentsWhere((query) => ofEntry(entry, environment)(query).where('p.user_id', userId)),

    async sold(entry: EntryRef, environment: Environment): Promise<number> {
      const [row] = await joined<{ sold: unknown }[]>((query) =>
        kept(ofEntry(entry, environment)(query)).sum({ sold: 's.quantity' }),
      );
      return Number(row?.sold ?? 0);
    },

    latest: (entry: EntryRef, environment: Environment, limit: number) =>
      paymentsWhere((query) =>
        ofEntry(
          entry,
          environment,
        )(query)
          .whereNotNull('p.paid_at')
          .orderBy('s.id', 'desc')
          .limit(limit),
      ),
  };
}
