import { waysBackRequest } from '../../../../contracts/subscription-requests';
import type { SubscriptionSummary } from '../../../../contracts/subscriptions';
import type { Addresses } from '../../config/addresses';
import { canBill, isLive, type SubscriptionRecord } from '../../domain/subscription';
import { carriedOn } from '../../domain/subscription-charge';
import { canReactivate } from '../../domain/subscription-summary';
import { hasStarted, isGivenUp, isPaying, transition } from '../../domain/subscription-phase';
import { conflict, ElsewhereError, parseInput } from '../../errors';
import type { Store } from '../../store';
import { refuseIfLost } from '../lifecycle/check';
import type { Shared } from '../runtime/shared';
import type { Providers } from '../settings/providers';
import type { Settings } from '../settings/settings';
import type { Site } from '../settings/site';
import { checkWaysBack, type WaysBack } from '../shop/guards';
import { forOwner } from './for-owner';
import type { MadeOnce } from './made-once';
import { BY_OWNER, type Subscribing } from './subscribing';
import type { SubscriptionCheck, SubscriptionLedger } from './subscription-ledger';
import type { SubscriptionSync } from './subscription-sync';
import type { SubscriptionsService } from './subscriptions';

interface Needs {
  store: Store;
  addresses: Addresses;
  shared: Shared;
  providers: Providers;
  settings: Settings;
  site: Site;
  madeOnce: MadeOnce;
  subscriptionLedger: SubscriptionLedger;
  subscriptionSync: SubscriptionSync;
  subscriptions: SubscriptionsService;
  subscribing: Subscribing;
}

/** What its owner does with a subscription, logged in or from their account page. */
export function createOwners(needs: Needs) {
  const { store, addresses, shared, providers, settings, site, madeOnce, subscriptions } = needs;
  const { subscriptionLedger: ledger, subscriptionSync: sync, subscribing } = needs;

  async function owned(id: string, userId: string): Promise<SubscriptionRecord> {
    const subscription = await subscriptions.owned(id, userId);
    await shared.allowCall(id);
    return subscription;
  }

  async function undo(check: SubscriptionCheck): Promise<SubscriptionRecord> {
    const { provider, providerSubscriptionId: id } = check.row;
    const billing = providers.need(provider, await check.connect(), 'billing');
    await check.intend({ changes: {}, isNews: true });
    // A refusal means that it has ended meanwhile, which the next answer shows.
    const result = await check.attempt(async () => billing.reactivate?.(id ?? ''), true);
    if ('error' in result && !result.isRefused) throw result.error;
    return sync.ask(check);
  }

  return {
    /** Where a visitor asks to be sent back to, if the site allows it. */
    async waysIn(body: unknown): Promise<WaysBack> {
      const ways = parseInput(waysBackRequest, body);
      checkWaysBack(ways, await settings.current());
      return ways;
    },

    async cancel(id: string, userId: string): Promise<SubscriptionSummary> {
      const subscription = await owned(id, userId);
      // An admin can confirm a move and try again. A member cannot, so their wish is kept.
      const end = (row: SubscriptionRecord) => ({ changes: transition(row, 'given_up') });
      if (!(await ledger.leaveWord(subscription, BY_OWNER, end, canBill)))
        return forOwner(store, await subscriptions.giveUp(subscription));
      throw new ElsewhereError(
        'Your cancellation is noted. It is carried out as soon as the site has confirmed its new address.',
      );
    },

    /** Where the provider cannot undo it, this gives a new one to approve, first charged when the paid time ends. */
    async reactivate(id: string, userId: string, ways: WaysBack): Promise<SubscriptionSummary> {
      const isUndoable = (row: SubscriptionRecord) =>
        canReactivate(row) && row.openUntil !== null && !isGivenUp(row);
      const asked = refuseIfLost(await sync.settle(await owned(id, userId), BY_OWNER));
      const latest = await ledger.hold(asked, BY_OWNER, undo, isUndoable);
      if (hasStarted(latest) && isLive(latest.state)) return forOwner(store, latest);
      const current = await settings.current();
      if (!canReactivate(latest) || latest.environment !== current.environment)
        throw conflict('This subscription has no paid time left. Subscribe again instead.');
      const [{ provider, language }, terms] = [latest, carriedOn(latest)];
      const again = { ...ways, provider, userId, language, requestKey: null, requestHash: null };
      return forOwner(store, await subscribing.begin(again, () => Promise.resolve(terms), current));
    },

    /** Gives the address of the provider's page on which the owner changes how they pay. */
    async portal(id: string, userId: string, returnUrl: string | null): Promise<string> {
      const subscription = refuseIfLost(await owned(id, userId));
      const { provider, environment, providerCustomerId: customerId } = subscription;
      if (!hasStarted(subscription) && !isPaying(subscription))
        throw conflict('This subscription has not begun, so it has no way of paying yet.');
      await site.refuseElsewhere(subscription);
      const current = await settings.current();
      const gateway = current.gateway(provider, environment);
      const { portal, createPortal } = providers.need(provider, gateway, 'billing');
      const account = { provider, environment, account: gateway.account };
      const url = await madeOnce.using(account, async () =>
        portal({
          customerId,
          locale: subscription.language,
          portalId: createPortal
            ? await madeOnce.once(account, { identity: 'portal' }, createPortal)
            : null,
          returnUrl: returnUrl ?? current.frontendUrl ?? addresses.result(id),
        }),
      );
      // The waits between checks start again from the shortest, so what is done there shows soon.
      for (const own of await store.subscriptions.ofUser(userId, environment))
        if (own.provider === provider && canBill(own)) await ledger.wakeUp(own);
      return url;
    },
  };
}

export type Owners = ReturnType<typeof createOwners>;
