import type { Core } from '@strapi/strapi';

import type { Environment, Paged } from '../../../contracts/plugin';
import type { ListRequest } from '../../../contracts/requests';
import type { RecordKind, UnreachableRecord } from '../../../contracts/unreachable';
import type { RecordType } from '../content-types/define';
import { dispute } from '../content-types/dispute';
import { invoice } from '../content-types/invoice';
import { payment } from '../content-types/payment';
import { subscription } from '../content-types/subscription';
import type { Origin } from '../domain/followed';
import { BILLABLE_STATES } from '../domain/subscription';
import { UNRESOLVED } from './disputes';
import type { Narrow } from './query';
import { table, type Stored } from './table';

type Row = Stored & Origin & Record<string, unknown>;

interface Kind {
  type: RecordType;
  providerIds: string[];
  /** By an index, all that can be open. */
  open: Narrow;
  /** Of those, the ones that cost money if they are lost sight of. */
  atStake: Narrow;
}

const isFollowed: Narrow = (query) => query.where('due_at', '>', 0);

const KINDS: Record<RecordKind, Kind> = {
  subscription: {
    type: subscription,
    providerIds: ['providerSubscriptionId'],
    open: isFollowed,
    atStake: (query) => query.whereIn('state', BILLABLE_STATES),
  },
  payment: {
    type: payment,
    providerIds: ['providerCaptureId', 'providerOrderId'],
    open: (query) => query.where((any) => void isFollowed(any).orWhere('state', 'needs_review')),
    atStake: (query) =>
      query.where(
        (any) =>
          void any
            .whereIn('state', ['confirming', 'pending', 'authorized'])
            .orWhere('open_movements', '>', 0),
      ),
  },
  invoice: {
    type: invoice,
    providerIds: ['providerInvoiceId'],
    open: isFollowed,
    atStake: (query) => query.whereNotNull('provider_invoice_id'),
  },
  dispute: {
    type: dispute,
    providerIds: ['providerDisputeId'],
    open: (query) => query.whereIn('state', UNRESOLVED),
    atStake: (query) => query,
  },
};

/** The open records of every kind, for when credentials change. */
export function openRecords(strapi: Core.Strapi) {
  const kinds = Object.entries(KINDS).map(([kind, about]) => ({
    ...about,
    kind: kind as RecordKind,
    rows: table<Row>(strapi, about.type),
  }));

  /** `narrowOf` chooses within a kind. Gives how many there are, and some of them. */
  async function find(narrowOf: (kind: Kind) => Narrow, skipped: number, limit: number) {
    const records: UnreachableRecord[] = [];
    let total = 0;
    for (const each of kinds) {
      const narrow: Narrow = (query) => narrowOf(each)(each.open(query));
      const [count, room] = [await each.rows.count(narrow), limit - records.length];
      const offset = Math.max(skipped - total, 0);
      total += count;
      if (room === 0 || offset >= count) continue;
      for (const row of await each.rows.select((query) =>
        narrow(query).orderBy('created_at').orderBy('id').offset(offset).limit(room),
      )) {
        const providerId = (each.providerIds.map((field) => row[field]).find(Boolean) ?? null) as
          string | null;
        const { documentId: id, provider, createdAt } = row;
        records.push({
          id,
          kind: each.kind,
          provider,
          providerId,
          createdAt: createdAt.toISOString(),
        });
      }
    }
    return { total, records };
  }
  const lostIn = (environment: Environment) => (): Narrow => (query) =>
    query.where({ environment, reach: 'lost' });

  return {
    countLost: async (environment: Environment) => (await find(lostIn(environment), 0, 0)).total,

    async lost(
      environment: Environment,
      { page, pageSize }: ListRequest,
    ): Promise<Paged<UnreachableRecord>> {
      const { total, records } = await find(lostIn(environment), (page - 1) * pageSize, pageSize);
      return {
        data: records,
        meta: { pagination: { page, pageSize, total, pageCount: Math.ceil(total / pageSize) } },
      };
    },

    /** Those that are within reach now, with the first of them. */
    atStake: ({ provider, environment }: Origin) =>
      find(
        ({ atStake }) =>
          (query) =>
            atStake(query).where({ provider, environment }).whereNull('reach'),
        0,
        1,
      ),
  };
}

/** The records that other credentials may find, or no longer find. */
export const dependingOn =
  ({ provider, environment }: Origin): Narrow =>
  (query) =>
    query
      .where({ provider, environment })
      .where((any) => void isFollowed(any).orWhereNotNull('reach'));
