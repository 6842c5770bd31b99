import type { SubscriptionSummary } from '../../../../contracts/subscriptions';
import type { SubscriptionRecord } from '../../domain/subscription';
import { toOwnSummary } from '../../domain/subscription-summary';
import type { Store } from '../../store';

/** A subscription as `/me` shows it, for every other answer to its owner. */
export async function forOwner(
  store: Store,
  record: SubscriptionRecord,
): Promise<SubscriptionSummary> {
  const own = await store.subscriptions.ofUser(record.userId, record.environment);
  const products = await store.grants.productsFor([record, ...own].map(({ terms }) => terms));
  return toOwnSummary(record, own, products);
}
