import { isDeepStrictEqual } from 'node:util';

import { toDecimal } from '../../../../contracts/money';
import { changeRequest, previewRequest } from '../../../../contracts/subscription-requests';
import type { ChangePreview, SubscriptionSummary } from '../../../../contracts/subscriptions';
import type { Addresses } from '../../config/addresses';
import type { UserVisit } from '../../config/schema';
import { hasStalled, isSamePrice } from '../../domain/beginning';
import { digest } from '../../domain/digest';
import { canProrate, isUpgrade } from '../../domain/plan-change';
import { canBill, type SubscriptionRecord, type Terms } from '../../domain/subscription';
import { isDormant } from '../../domain/subscription-phase';
import { conflict, invalidField, parseInput } from '../../errors';
import type { Store } from '../../store';
import { refuseIfLost } from '../lifecycle/check';
import type { Shared } from '../runtime/shared';
import type { Providers } from '../settings/providers';
import type { Settings } from '../settings/settings';
import type { Guards } from '../shop/guards';
import { forOwner } from './for-owner';
import type { Offers } from './offers';
import type { Plans } from './plans';
import type { Steering } from './steering';
import { BY_OWNER } from './subscribing';
import type { SubscriptionLedger } from './subscription-ledger';
import type { SubscriptionSync } from './subscription-sync';
import type { SubscriptionsService } from './subscriptions';

const QUOTE_LIFE_MS = 30 * 60_000;
const ALREADY = 'You already subscribe to that.';

interface Needs {
  store: Store;
  addresses: Addresses;
  shared: Shared;
  providers: Providers;
  settings: Settings;
  guards: Guards;
  offers: Offers;
  plans: Plans;
  steering: Steering;
  subscriptionLedger: SubscriptionLedger;
  subscriptionSync: SubscriptionSync;
  subscriptions: SubscriptionsService;
}

/** An owner moves a subscription to another price, or asks what that would cost. */
export function createPlanChanges(needs: Needs) {
  const { store, addresses, shared, providers, settings, guards, offers, plans, steering } = needs;
  const { subscriptionLedger: ledger, subscriptionSync: sync, subscriptions } = needs;

  /** Refuses what cannot be done, and says how the rest would be. */
  async function weigh(
    subscription: SubscriptionRecord,
    request: Parameters<Offers['termsFor']>[0],
    visit: UserVisit,
  ) {
    const { provider, environment, currency, documentId } = subscription;
    const current = await settings.current();
    const terms = {
      ...(await offers.termsFor(request, visit, provider, current, subscription.terms)),
      trialDays: 0,
    };
    if (terms.money.currency !== currency)
      throw invalidField('price', `This subscription is billed in ${currency}.`);
    const { rivals, paid } = await offers.standingOf(subscription, terms);
    const others = rivals.filter((each) => each.documentId !== documentId);
    if (!others.every(isDormant)) throw conflict(ALREADY);

    // First, so that every charge under the present plan is stored with the present terms.
    const latest = refuseIfLost(await sync.settle(subscription, BY_OWNER));
    if (hasStalled(latest))
      throw conflict('Too many charges of this subscription have failed. Subscribe again instead.');
    if (latest.state !== 'active')
      throw conflict('Only an active subscription can change its plan.');
    const billing = providers.need(provider, current.gateway(provider, environment), 'billing');
    const id = latest.providerSubscriptionId ?? '';
    const isSame = isSamePrice(latest.terms, terms);
    const [from, to] = [latest.terms, terms].map(({ billed }) => billed?.each.place);
    // The provider bills the same, so only the tax inside that amount changes.
    const isMove = isSame && !!request.country && !isDeepStrictEqual(from, to);
    // The present price calls a change off, also when it would cost something else today.
    const isPresent =
      terms.key === latest.terms.key && !request.country && request.amount === undefined;
    const isUndoing = !isMove && (isSame || isPresent) && !!latest.change && !!billing.dropChange;
    if (isSame && !isMove && !isUndoing) throw conflict('This is the plan that it has.');

    // Such a provider shows the owner no page, on which they could give an address.
    const facts = billing.quote && (await billing.read(id));
    if (facts?.isCollecting)
      throw conflict('A payment for this subscription is under way. Try again when it has come.');
    if (facts && terms.needsShipping && !facts.shipTo)
      throw conflict('This plan ships, so add a shipping address in the billing portal first.');
    const isProrated =
      !!facts &&
      !isUndoing &&
      canProrate(latest, await ledger.paymentsOf(latest), Date.now()) &&
      isUpgrade(latest.terms, terms, paid.products);
    return {
      latest,
      terms: isUndoing ? latest.terms : terms,
      others,
      billing,
      id,
      isUndoing,
      isMove,
      isProrated,
      current,
    };
  }

  const move = (subscription: SubscriptionRecord, { billed }: Terms) =>
    ledger.hold(
      subscription,
      BY_OWNER,
      ({ row, edit }) =>
        edit({
          changes: {
            terms: { ...row.terms, billed: billed && { ...row.terms.billed, each: billed.each } },
          },
        }),
      (row) => row.providerPlanId === subscription.providerPlanId,
    );

  return {
    async preview(subscriptionId: string, visit: UserVisit): Promise<ChangePreview> {
      const subscription = await subscriptions.owned(subscriptionId, visit.user.documentId);
      const request = {
        ...parseInput(previewRequest, visit.body),
        returnUrl: null,
        cancelUrl: null,
      };
      await shared.allowCall(subscriptionId);
      const { latest, terms, billing, id, isProrated } = await weigh(subscription, request, visit);
      const now = Date.now();
      const due = isProrated && (await billing.quote?.(id, await plans.ensure(latest, terms), now));
      return {
        price: terms.key,
        dueNow: toDecimal(due || { ...terms.money, minor: 0 }),
        amount: toDecimal(terms.money),
        currency: terms.money.currency,
        startsAt: due ? null : new Date(latest.nextBillingAt ?? now).toISOString(),
        quotedAt: new Date(now).toISOString(),
      };
    },

    /** Gives the subscription, with an address if its owner has to approve or pay for the new plan there. */
    async change(subscriptionId: string, visit: UserVisit): Promise<SubscriptionSummary> {
      const subscription = await subscriptions.owned(subscriptionId, visit.user.documentId);
      if (!(await guards.admit(visit))) return forOwner(store, subscription);
      const request = await guards.counting('invalid', () => parseInput(changeRequest, visit.body));
      const { latest, terms, others, billing, id, isUndoing, isMove, isProrated, current } =
        await weigh(subscription, request, visit);
      if (isMove) return forOwner(store, await move(latest, terms));
      const at = request.quotedAt ?? Date.now();
      if (at > Date.now() || at < Date.now() - QUOTE_LIFE_MS)
        throw invalidField('quotedAt', 'This preview is too old. Ask for the amount again.');
      for (const other of others)
        if (canBill(await ledger.hold(other, BY_OWNER, steering.giveWay, isDormant)))
          throw conflict(ALREADY);
      const planId = isUndoing ? '' : await plans.ensure(latest, terms);

      const changed = await ledger.hold(latest, BY_OWNER, async ({ row, intend, finish }) => {
        // Another request has come first, so what was weighed no longer holds.
        if (row.providerPlanId === planId) return row;
        if (row.state !== 'active' || row.providerPlanId !== latest.providerPlanId)
          throw conflict('This subscription has just changed. Look at it, and try again.');
        if (row.change?.providerPlanId === planId && row.approvalUrl) return row;
        if (isUndoing) {
          await billing.dropChange?.(id);
          return finish({
            changes: { change: null, shelvedChange: null, approvalUrl: null },
            what: 'change_dropped',
          });
        }
        const change = { terms, providerPlanId: planId, askedAt: Date.now() };
        const shelvedChange = row.change?.startsAt ? row.change : row.shelvedChange;
        await intend({ changes: { change, shelvedChange, approvalUrl: null }, isNews: true });
        const approval = await billing.revise(id, {
          planId,
          key: digest(subscriptionId, change),
          cycle: terms,
          // An earlier time would credit a plan that it did not have yet.
          proratedAt: isProrated ? Math.max(at, row.lastPaidAt ?? 0) : undefined,
          // The present plan is billed until the change is approved, which may be never.
          needsShipping: terms.needsShipping || row.terms.needsShipping,
          brandName: current.brandName,
          locale: row.language,
          ...addresses.waysBack(row.provider),
        });
        const { returnUrl, cancelUrl } = request;
        return finish({ changes: { ...approval, returnUrl, cancelUrl }, what: 'change_asked' });
      });
      return forOwner(store, changed.approvalUrl ? changed : await sync.settle(changed, BY_OWNER));
    },
  };
}
