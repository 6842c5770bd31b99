import type { Core } from '@strapi/strapi';

import { grant } from '../content-types/grant';
import { payment } from '../content-types/payment';
import { subscription } from '../content-types/subscription';
import type { PaymentRecord } from '../domain/payment';

import type { SubscriptionRecord } from '../domain/subscription';
import { paidTimeOf } from '../domain/subscription-time';
import { chunksOf } from './chunks';
import type { GrantRow } from './grants';
import { batchesOf } from './listing';
import { table } from './table';

// SQLite joins at most 500 rows into one insert.
const ROWS_AT_ONCE = 250;

/** Format 1 kept only terms in the ledger of paid time. This adds each subscription's trial and charges. */
export async function toFormat2(strapi: Core.Strapi): Promise<void> {
  const grants = table<GrantRow>(strapi, grant);
  const payments = table<PaymentRecord>(strapi, payment);
  const subscriptions = table<SubscriptionRecord>(strapi, subscription);
  await grants.update((query) => query.whereNull('kind'), { kind: 'term' });

  for await (const batch of batchesOf(subscriptions, (query) =>
    query.whereNotNull('activated_at'),
  )) {
    const ids = batch.map(({ documentId }) => documentId);
    const charges = await payments.select((query) => query.whereIn('subscription_id', ids));
    // A running site that was sent format 1 by a transfer may have checked some since.
    const done = await grants.run<string[]>((query) =>
      query
        .whereIn(
          'user_id',
          batch.map(({ userId }) => userId),
        )
        .whereIn('subscription_id', ids)
        .pluck('subscription_id'),
    );
    const entries = batch
      .filter(({ documentId }) => !done.includes(documentId))
      .flatMap((row) =>
        paidTimeOf(
          row,
          charges.filter(({ subscriptionId }) => subscriptionId === row.documentId),
        ),
      );
    for (const some of chunksOf(entries, ROWS_AT_ONCE)) await grants.insertAll(some);
  }
}
