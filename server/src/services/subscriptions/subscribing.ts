import {
  subscribeRequest,
  type SubscribeRequest,
} from '../../../../contracts/subscription-requests';
import type { SubscriptionSummary } from '../../../../contracts/subscriptions';
import type { Addresses } from '../../config/addresses';
import type { Visit } from '../../config/schema';
import type { Ledger } from '../../domain/access';
import {
  beginningOf,
  hasStalled,
  holdsProduct,
  isInTheWay,
  isSameBeginning,
  isSamePrice,
  productsIn,
} from '../../domain/beginning';
import { cartOf } from '../../domain/cart';
import { availableOf, isOnSale, lineOf } from '../../domain/catalog';
import { digest } from '../../domain/digest';
import {
  blankSubscription,
  isLive,
  slotOf,
  termsOf,
  toSubscriptionSummary,
  type SubscriptionRecord,
  type Terms,
} from '../../domain/subscription';
import {
  hasStarted,
  isGivenUp,
  isUndecided,
  isUnmade,
  transition,
} from '../../domain/subscription-phase';
import { conflict, ElsewhereError, invalidField, OutOfStockError, parseInput } from '../../errors';
import type { Store } from '../../store';
import { newId } from '../../store/ids';
import { isUniqueViolation } from '../../store/query';
import { refuseIfLost } from '../lifecycle/check';
import type { Shared } from '../runtime/shared';
import type { Amounts } from '../settings/amounts';
import type { Providers } from '../settings/providers';
import type { CurrentSettings, Settings } from '../settings/settings';
import type { Guards } from '../shop/guards';
import type { Plans } from './plans';
import type { SubscriptionLedger } from './subscription-ledger';
import type { SubscriptionSync } from './subscription-sync';
import type { SubscriptionsService } from './subscriptions';

const MAX_TRIES = 6;
const CAUSE = { source: 'checkout' } as const;

type UserVisit = Visit & { user: NonNullable<Visit['user']> };

interface Needs {
  store: Store;
  addresses: Addresses;
  shared: Shared;
  providers: Providers;
  settings: Settings;
  amounts: Amounts;
  guards: Guards;
  plans: Plans;
  subscriptionLedger: SubscriptionLedger;
  subscriptionSync: SubscriptionSync;
  subscriptions: SubscriptionsService;
}

/** What a logged-in visitor does, behind the checkout's guards. */
export function createSubscribing(needs: Needs) {
  const { store, addresses, shared, providers, settings, amounts, guards, plans, subscriptions } =
    needs;
  const { subscriptionLedger: ledger, subscriptionSync: sync } = needs;

  async function checkedTerms(request: SubscribeRequest, current: CurrentSettings): Promise<Terms> {
    const { price: key, provider } = request;
    providers.checkOffers(provider, 'billing');
    const price = (await store.catalog.pricesByKey([key])).get(key);
    if (!price || !isOnSale(price)) throw invalidField('price', `No price "${key}" is on sale.`);
    if (!price.interval)
      throw invalidField('price', `"${key}" is paid once. Use the checkout for it.`);
    amounts.checkPrice(provider, price.money, 'price');
    guards.check(request, { cart: cartOf([lineOf(price, 1)]), amount: price.money }, current);
    if (availableOf(price.product) === 0) throw new OutOfStockError(price.product.name, key);
    return termsOf(price, price.interval);
  }

  async function read({ body }: Visit) {
    const request = await guards.counting('invalid', () => parseInput(subscribeRequest, body));
    const current = await settings.current();
    return {
      request,
      current,
      readTerms: () => guards.counting('rule', () => checkedTerms(request, current)),
    };
  }

  /** A user's subscriptions, with their ledger and the catalog that both need. */
  async function standingOf(
    holder: Pick<SubscriptionRecord, 'userId' | 'environment'>,
    terms: Terms,
  ) {
    const own = await store.subscriptions.ofUser(holder.userId, holder.environment);
    const paid = await store.grants.ledgerOf(holder, [terms, ...productsIn(own)]);
    return { own, paid, rivals: own.filter((each) => holdsProduct(each, terms, paid.products)) };
  }

  /** An attempt that is still open is used again if it is the same. What bills nothing is given up. */
  async function reuse(
    earlier: SubscriptionRecord,
    next: ReturnType<typeof beginningOf>,
    paid: Ledger,
  ): Promise<SubscriptionRecord | undefined> {
    // Another address's link leads back there. Nothing is billed before the site activates it.
    const withdraw = (row: SubscriptionRecord) => ({
      changes: transition(row, 'turned_back', 'given_up'),
    });
    if (await ledger.leaveWord(earlier, CAUSE, withdraw, isUndecided)) return undefined;
    const isUsable = (row: SubscriptionRecord) =>
      isUndecided(row) && !isGivenUp(row) && isSameBeginning(row, next);
    // One that has started may have ended at the provider since it was last asked.
    if (hasStarted(earlier)) await shared.allowCall(earlier.documentId);
    const latest = refuseIfLost(
      await sync.settle(earlier, CAUSE, (row) => isUnmade(row) || !isUsable(row)),
      'You already subscribe to this. Ask the site to close that subscription.',
    );
    if (isUsable(latest)) return latest;
    const isDue = isUndecided(latest) || isInTheWay(latest, next.terms, paid, Date.now());
    if (isLive((isDue ? await subscriptions.giveUp(latest) : latest).state))
      throw conflict('You already subscribe to this. Change that subscription instead.');
    return undefined;
  }

  return {
    async subscribe(visit: UserVisit, key?: string): Promise<SubscriptionSummary> {
      const isAdmitted = await guards.admit(visit);
      const { request, current, readTerms } = await read(visit);
      const [{ provider, returnUrl, cancelUrl }, { environment }] = [request, current];
      const [origin, userId] = [{ provider, environment }, visit.user.documentId];
      if (!isAdmitted) {
        const { approvalUrl } = providers.get(provider).decoy(environment, 'redirect');
        const decoy = { ...blankSubscription(await readTerms()), ...origin, approvalUrl };
        return toSubscriptionSummary({
          ...decoy,
          state: 'awaiting_approval',
          documentId: newId(),
          createdAt: new Date(),
        });
      }
      const requestKey = key ? digest('subscription', userId, key) : null;
      const requestHash = digest({ ...request, captcha: null, _hp: null });

      for (let tries = 0; tries < MAX_TRIES; tries++) {
        const repeat = requestKey && (await store.subscriptions.first({ requestKey }));
        if (repeat && repeat.requestHash !== requestHash)
          throw conflict(
            'This Idempotency-Key was used for a different subscription. Send a new key.',
          );
        if (repeat) return toSubscriptionSummary(await sync.settle(repeat, CAUSE, isUnmade));

        const terms = await readTerms();
        const {
          own,
          paid,
          rivals: [rival],
        } = await standingOf({ userId, environment }, terms);
        const beginning = beginningOf(terms, own, paid, Date.now());
        if (rival) {
          const reused = await reuse(rival, beginning, paid);
          if (reused) return toSubscriptionSummary(reused);
          // Ending it may have brought a last charge to light.
          continue;
        }

        const values = {
          ...beginning,
          ...{ ...origin, userId, requestKey, requestHash, returnUrl, cancelUrl },
          account: current.gateway(provider).account,
          slot: slotOf(origin, userId, terms),
        };
        const run = await ledger.open(values, CAUSE).catch((error: unknown) => {
          if (!isUniqueViolation(error)) throw error;
        });
        if (run) return toSubscriptionSummary(await run(sync.ask));
      }
      throw conflict('Another subscription to this is being started just now.');
    },

    async cancel(id: string, userId: string): Promise<SubscriptionSummary> {
      const subscription = await subscriptions.owned(id, userId);
      await shared.allowCall(id);
      // An admin can confirm a move and try again. A member cannot, so their wish is kept.
      const end = (row: SubscriptionRecord) => ({ changes: transition(row, 'given_up') });
      if (!(await ledger.leaveWord(subscription, CAUSE, end, ({ state }) => isLive(state))))
        return toSubscriptionSummary(await subscriptions.giveUp(subscription));
      throw new ElsewhereError(
        'Your cancellation is noted. It is carried out as soon as the site has confirmed its new address.',
      );
    },

    /** Gives the subscription with the address at which its owner approves the new plan. */
    async change(id: string, visit: UserVisit): Promise<SubscriptionSummary> {
      const subscription = await subscriptions.owned(id, visit.user.documentId);
      if (!(await guards.admit(visit))) return toSubscriptionSummary(subscription);
      const { request, current, readTerms } = await read(visit);
      const terms = { ...(await readTerms()), trialDays: 0 };
      const { provider, currency } = subscription;
      if (terms.money.currency !== currency)
        throw invalidField('price', `This subscription is billed in ${currency}.`);
      const { rivals } = await standingOf(subscription, terms);
      if (rivals.some(({ documentId }) => documentId !== id))
        throw conflict('You already subscribe to that.');

      // First, so that every charge under the present plan is stored with the present terms.
      const latest = refuseIfLost(await sync.settle(subscription, CAUSE));
      if (hasStalled(latest))
        throw conflict(
          'Too many charges of this subscription have failed. Subscribe again instead.',
        );
      if (latest.state !== 'active')
        throw conflict('Only an active subscription can change its plan.');
      if (isSamePrice(latest.terms, terms)) throw conflict('This is the plan that it has.');
      const planId = await plans.ensure(latest, terms);

      const changed = await ledger.hold(latest, CAUSE, async ({ row, edit, connect, finish }) => {
        if (row.change?.providerPlanId === planId && row.approvalUrl) return row;
        await edit({
          changes: {
            change: { terms, providerPlanId: planId, askedAt: Date.now() },
            approvalUrl: null,
          },
        });
        const billing = providers.need(provider, await connect(), 'billing');
        const asked = {
          planId,
          // The present plan is billed until the change is approved, which may be never.
          needsShipping: terms.needsShipping || row.terms.needsShipping,
          brandName: current.brandName,
          ...addresses.waysBack(provider),
        };
        const approval = await billing.revise(row.providerSubscriptionId ?? '', asked);
        const { returnUrl, cancelUrl } = request;
        return finish({ changes: { ...approval, returnUrl, cancelUrl }, what: 'change_asked' });
      });
      // Some kinds of funding need no new approval.
      return toSubscriptionSummary(
        changed.approvalUrl ? changed : await sync.settle(changed, CAUSE),
      );
    },
  };
}
