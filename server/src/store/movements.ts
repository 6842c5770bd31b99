import type { Core } from '@strapi/strapi';

import type { MovementType } from '../../../contracts/movements';
import type { Environment } from '../../../contracts/plugin';
import { movement } from '../content-types/movement';
import type { Stretch } from '../domain/days';
import type { Origin } from '../domain/followed';
import { isDone, isInDoubt, type MovementFields, type MovementRecord } from '../domain/movement';
import type { PaymentRecord } from '../domain/payment';
import { type DaySum } from '../domain/revenue';
import { DAY_MS } from '../domain/time';
import { batchesOf } from './listing';
import type { Query } from './query';
import { table, type Stored } from './table';
import type { Writes } from './writes';

type Row = MovementRecord & Origin & Stored;

const MONEY = ['capture', 'refund', 'reversal'];

export interface Period {
  environment: Environment;
  from: number;
  before: number;
}

export function movementStore(strapi: Core.Strapi) {
  const rows = table<Row>(strapi, movement);

  const completed = (query: Query, environment: Environment, from: number, before: number) =>
    query
      .where({ environment, state: 'completed' })
      .where('occurred_at', '>=', from)
      .where('occurred_at', '<', before)
      .whereIn('type', MONEY);

  /** Newest first. */
  const paybacksOf = (paymentIds: string[]): Promise<Row[]> =>
    rows.select((query) =>
      query
        .whereIn('payment_id', paymentIds)
        .whereIn('type', ['refund', 'reversal'])
        .orderBy('id', 'desc'),
    );

  return {
    first: rows.first,

    /** Oldest first. A payment that has reached no money has none, and costs no query. */
    of: async (payment: PaymentRecord): Promise<MovementRecord[]> =>
      payment.providerCaptureId || payment.hold
        ? rows.select((query) => query.where('payment_id', payment.documentId).orderBy('id'))
        : [],

    paybacksOf,

    /** Oldest first. */
    ofPayments: (paymentIds: string[]): Promise<Row[]> =>
      rows.select((query) => query.whereIn('payment_id', paymentIds).orderBy('id')),

    byProviderIds: ({ provider, environment }: Origin, ids: string[]): Promise<MovementRecord[]> =>
      rows.select((query) => query.where({ provider, environment }).whereIn('provider_id', ids)),

    async save(
      payment: PaymentRecord,
      fields: MovementFields,
      writes: Writes,
    ): Promise<MovementRecord> {
      const { documentId: paymentId, provider, environment } = payment;
      const { documentId } = fields;
      if (!documentId) return rows.insert({ ...fields, paymentId, provider, environment }, writes);
      writes.updates.push([
        rows.name,
        (query) =>
          query
            .where('document_id', documentId)
            .update(rows.encode({ ...fields, updatedAt: new Date() })),
      ]);
      return { ...fields, documentId, paymentId };
    },

    completedIn: ({ provider, environment }: Origin, from: number, before: number) =>
      batchesOf(rows, (query) =>
        completed(query, environment, from, before).where({ provider }).whereNotNull('provider_id'),
      ),

    /** The completed movements of these types, by when they occurred and newest first. */
    movedIn: ({ environment, from, before }: Period, types: MovementType[]) =>
      batchesOf(
        rows,
        (query) => completed(query, environment, from, before).whereIn('type', types),
        'occurredAt',
      ),

    /** Newest first, in the order of `movedIn`. The period is tested here, so that the payments' index is used. */
    async ofPaymentsIn({ from, before }: Period, paymentIds: string[]): Promise<Row[]> {
      const all = await rows.select((query) =>
        query
          .whereIn('payment_id', paymentIds)
          .orderBy('occurred_at', 'desc')
          .orderBy('id', 'desc'),
      );
      return all.filter((row) => isDone(row) && row.occurredAt >= from && row.occurredAt < before);
    },

    async hasMoneySince({ provider, environment }: Origin, from: number): Promise<boolean> {
      const found = await rows.select((query) =>
        completed(query, environment, from, Number.MAX_SAFE_INTEGER).where({ provider }).limit(1),
      );
      return found.length > 0;
    },

    inDoubt: async (environment: Environment): Promise<Row[]> =>
      (await rows.select((query) => query.where({ environment, state: 'requested' }))).filter(
        isInDoubt,
      ),

    /** The latest refunds that failed, unless their payment has had one since that did not. */
    async failedRefunds(environment: Environment, since: number): Promise<Row[]> {
      const failed = await rows.select((query) =>
        query
          .where({ environment, state: 'failed', type: 'refund' })
          .where('occurred_at', '>=', since)
          .limit(100),
      );
      const ids = failed.map(({ paymentId }) => paymentId);
      const all = ids.length ? await paybacksOf(ids) : [];
      return failed.filter(
        (row) =>
          all.find(({ paymentId }) => paymentId === row.paymentId)?.documentId === row.documentId,
      );
    },

    async sumsByDay(
      environment: Environment,
      { from, before, firstDay, lastDay }: Stretch,
    ): Promise<DaySum[]> {
      const local = `(occurred_at + ${Math.trunc(firstDay - from)})`;
      const day = `${local} - ${local} % ${DAY_MS}`;
      const sums = await rows.run<Record<keyof DaySum, string | number | null>[]>((query) =>
        completed(query, environment, from, before)
          .select('currency', 'type', strapi.db.connection.raw(`${day} as day`))
          .count({ count: '*' })
          .sum({ amountMinor: 'amount_minor' })
          .sum({ feeMinor: 'fee_minor' })
          .groupByRaw('1, 2, 3'),
      );
      return sums.map((sum) => ({
        currency: String(sum.currency),
        type: String(sum.type),
        // A day on which the clocks go back has a 25th hour.
        day: Math.min(Number(sum.day), lastDay),
        count: Number(sum.count),
        amountMinor: Number(sum.amountMinor),
        feeMinor: Number(sum.feeMinor),
      }));
    },
  };
}
