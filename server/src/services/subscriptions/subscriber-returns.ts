import type { ProviderId } from '../../../../contracts/plugin';
import { publicUrl, withQuery } from '../../config/addresses';
import { isLive, type SubscriptionRecord } from '../../domain/subscription';
import { messageOf, notFound, StatusError } from '../../errors';
import { ProviderError } from '../../providers/provider';
import { subscriptionStore } from '../../store/subscriptions';
import { isId } from '../../store/ids';
import { createLeases } from '../runtime/leases';
import { service, type Context } from '../lookup';

export interface SubscriberReturnsService {
  /** A subscriber comes back from the provider. Gives the address to send them on to. */
  back(
    provider: ProviderId,
    ids: { id: unknown; token: unknown },
    hasApproved: boolean,
  ): Promise<string>;
}

export function subscriberReturns({ strapi }: Context): SubscriberReturnsService {
  const store = subscriptionStore(strapi);
  const leases = createLeases(strapi, store);
  const ledger = service(strapi, 'subscription-ledger');

  const isWaiting = ({
    activatedAt,
    isEnding,
    change,
    paidThrough,
    state,
  }: SubscriptionRecord): boolean =>
    activatedAt === null ? !isEnding : isLive(state) && (change !== null || paidThrough === null);

  const approve = (subscription: SubscriptionRecord) =>
    leases.exclusively(
      subscription,
      async (held) => {
        await service(strapi, 'guards').allowCall(held.documentId);
        return service(strapi, 'subscription-sync').settleHeld(held, { source: 'return' });
      },
      isWaiting,
    );

  const turnBack = (subscription: SubscriptionRecord) =>
    leases.exclusively(
      subscription,
      (held) =>
        ledger.change(held, held.change ? { change: null } : { state: 'cancelled' }, {
          source: 'cancel',
        }),
      ({ state, change }) => state === 'awaiting_approval' || change !== null,
    );

  return {
    async back(provider, { id, token }, hasApproved) {
      const subscription =
        (isId(id) && (await store.first({ provider, providerSubscriptionId: id }))) ||
        (isId(token) && (await store.first({ provider, approvalToken: token })));
      if (!subscription) throw notFound('No subscription on this site has this id.');
      const { documentId, returnUrl, cancelUrl } = subscription;

      await (hasApproved ? approve : turnBack)(subscription).catch((error: unknown) => {
        // The subscriber goes on whatever happens, and the reconciler asks again.
        if (error instanceof ProviderError || error instanceof StatusError) return;
        strapi.log.error(`[pay-now] Subscription ${documentId}: ${messageOf(error)}`);
      });
      const address =
        (hasApproved ? null : cancelUrl) ??
        returnUrl ??
        (await service(strapi, 'settings').current()).frontendUrl;
      return address
        ? withQuery(address, 'subscription', documentId)
        : publicUrl(strapi, `/result/${documentId}`);
    },
  };
}
