import {
  subscribeRequest,
  type SubscribeRequest,
} from '../../../../contracts/subscription-requests';
import type { SubscriptionSummary } from '../../../../contracts/subscriptions';
import { providerUrl } from '../../config/addresses';
import type { Visit } from '../../config/schema';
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
import { conflict, ElsewhereError, invalidField, parseInput } from '../../errors';
import { catalogStore } from '../../store/catalog';
import { subscriptionStore } from '../../store/subscriptions';
import { newId } from '../../store/ids';
import { isUniqueViolation } from '../../store/query';
import { createLeases } from '../runtime/leases';
import { service, type Context } from '../lookup';
import type { Settings } from '../setup/settings';
import { OutOfStockError } from '../shop/stock';

const MAX_TRIES = 4;
// PayPal refuses a start that is not in the future by the time it gets the call.
const LEAST_DEFERRAL_MS = 6 * 3_600_000;
const CAUSE = { source: 'checkout' } as const;

type UserVisit = Visit & { user: NonNullable<Visit['user']> };

/** What a logged-in visitor does, behind the checkout's guards. */
export interface SubscribingService {
  subscribe(visit: UserVisit, idempotencyKey?: string): Promise<SubscriptionSummary>;
  /** Gives the subscription with the address at which its owner approves the new plan. */
  change(id: string, visit: UserVisit): Promise<SubscriptionSummary>;
  cancel(id: string, userId: string): Promise<SubscriptionSummary>;
}

export function subscribing({ strapi }: Context): SubscribingService {
  const store = subscriptionStore(strapi);
  const leases = createLeases(strapi, store);
  const guards = service(strapi, 'guards');
  const providers = service(strapi, 'providers');
  const sync = service(strapi, 'subscription-sync');

  async function checkedTerms(request: SubscribeRequest, settings: Settings): Promise<Terms> {
    const { price: key, provider, returnUrl, cancelUrl } = request;
    providers.require(provider, 'billing');
    const price = (await catalogStore(strapi).pricesByKey([key])).get(key);
    if (!price || !isOnSale(price)) throw invalidField('price', `No price "${key}" is on sale.`);
    if (!price.interval)
      throw invalidField('price', `"${key}" is paid once. Use the checkout for it.`);
    service(strapi, 'amounts').checkPrice(provider, price.money, 'price');
    guards.checkTotal(request, { cart: cartOf([lineOf(price, 1)]), amount: price.money });
    guards.checkReturnAddresses({ returnUrl, cancelUrl }, settings);
    if (availableOf(price.product) === 0) throw new OutOfStockError(price.product.name, key);
    return termsOf(price, price.interval);
  }

  async function read({ body }: Visit) {
    const request = await guards.counting('invalid', () => parseInput(subscribeRequest, body));
    const settings = await service(strapi, 'settings').current();
    return {
      request,
      settings,
      terms: () => guards.counting('rule', () => checkedTerms(request, settings)),
    };
  }

  // A product that was deleted and made again has another id.
  const holdsProduct = (each: SubscriptionRecord, { productId, product, key }: Terms): boolean =>
    isLive(each.state) &&
    [each.terms, each.change?.terms].some(
      (held) =>
        held && (held.productId === productId || held.product === product || held.key === key),
    );

  /** An attempt that is still open is used again if it is for the same price, and else given up. */
  async function reuse(
    earlier: SubscriptionRecord,
    terms: Terms,
  ): Promise<SubscriptionRecord | undefined> {
    const isOpen = ({ state }: SubscriptionRecord) =>
      state === 'created' || state === 'awaiting_approval';
    if (isOpen(earlier) && (await service(strapi, 'site').isElsewhere(earlier))) {
      // Its link leads back to the other address. Nothing is billed before the site activates it.
      await leases.anywhere(
        earlier,
        (held) =>
          service(strapi, 'subscription-ledger').change(
            held,
            { state: 'cancelled', isEnding: true },
            CAUSE,
          ),
        isOpen,
      );
      return undefined;
    }
    const isSame =
      earlier.terms.key === terms.key && earlier.terms.money.minor === terms.money.minor;
    const latest = await sync.settle(
      earlier,
      CAUSE,
      ({ state }) => state === 'created' || (state === 'awaiting_approval' && !isSame),
    );
    if (isOpen(latest) && isSame) return latest;
    const left = isOpen(latest) ? await service(strapi, 'subscriptions').giveUp(latest) : latest;
    if (isLive(left.state))
      throw conflict('You already subscribe to this. Change that subscription instead.');
    return undefined;
  }

  async function decoy(visit: Visit): Promise<SubscriptionSummary> {
    const { request, settings, terms } = await read(visit);
    const [{ provider }, { environment }] = [request, settings];
    const { approvalUrl } = providers.get(provider).decoy(environment, 'redirect');
    const record = {
      ...blankSubscription(await terms()),
      provider,
      environment,
      approvalUrl,
      documentId: newId(),
      createdAt: new Date(),
    };
    return toSubscriptionSummary({ ...record, state: 'awaiting_approval' });
  }

  return {
    async subscribe(visit, idempotencyKey) {
      if (!(await guards.admit(visit))) return decoy(visit);
      const { request, settings, terms: readTerms } = await read(visit);
      const [{ provider, returnUrl, cancelUrl }, { environment }, userId] = [
        request,
        settings,
        visit.user.documentId,
      ];
      const requestKey = idempotencyKey ? digest('subscription', userId, idempotencyKey) : null;
      const requestHash = digest({ ...request, captcha: null, _hp: null });

      for (let tries = 0; tries < MAX_TRIES; tries++) {
        const repeat = requestKey && (await store.first({ requestKey }));
        if (repeat && repeat.requestHash !== requestHash)
          throw conflict(
            'This Idempotency-Key was used for a different subscription. Send a new key.',
          );
        if (repeat)
          return toSubscriptionSummary(
            await sync.settle(repeat, CAUSE, ({ state }) => state === 'created'),
          );

        const terms = await readTerms();
        const own = await store.ofUser(userId, environment);
        const rival = own.find((each) => holdsProduct(each, terms));
        const reused = rival && (await reuse(rival, terms));
        if (reused) return toSubscriptionSummary(reused);

        // A trial is given once, and time that is paid for is not billed again.
        const before = own.filter(
          (each) =>
            each.activatedAt &&
            [each.terms.productId, each.access?.productId].includes(terms.productId),
        );
        const paidThrough = Math.max(
          0,
          ...before.map(
            (each) => (each.access?.productId === terms.productId && each.paidThrough) || 0,
          ),
        );
        const lease = leases.newLease();
        const origin = { provider, environment };
        const values = {
          ...blankSubscription(before.length ? { ...terms, trialDays: 0 } : terms),
          ...{
            ...origin,
            ...lease,
            userId,
            requestKey,
            requestHash,
            returnUrl,
            cancelUrl,
            dueAt: lease.leaseUntil,
          },
          account: providers.gateway(provider, environment, settings).account,
          site: await service(strapi, 'site').markFor(environment),
          slot: slotOf(origin, userId, terms),
          startsAt: paidThrough > Date.now() + LEAST_DEFERRAL_MS ? paidThrough : null,
        };
        const held = await store.insert(values).catch((error: unknown) => {
          if (!isUniqueViolation(error)) throw error;
        });
        if (held)
          return toSubscriptionSummary(
            await leases.holding(held, () => sync.settleHeld(held, CAUSE)),
          );
      }
      throw conflict('Another subscription to this is being started just now.');
    },

    async cancel(id, userId) {
      const { owned, giveUp } = service(strapi, 'subscriptions');
      const subscription = await owned(id, userId);
      await guards.allowCall(id);
      if (isLive(subscription.state) && (await service(strapi, 'site').isElsewhere(subscription))) {
        // An admin can confirm a move and try again. A member cannot, so their wish is kept.
        await leases.anywhere(subscription, async (held) => {
          await store.updateHeld(held, { isEnding: true, dueAt: Date.now() });
          return held;
        });
        throw new ElsewhereError(
          'Your cancellation is noted. It is carried out as soon as the site has confirmed its new address.',
        );
      }
      return toSubscriptionSummary(await giveUp(subscription));
    },

    async change(id, visit) {
      const subscription = await service(strapi, 'subscriptions').owned(id, visit.user.documentId);
      if (!(await guards.admit(visit))) return toSubscriptionSummary(subscription);
      const { request, terms: readTerms } = await read(visit);
      const terms = { ...(await readTerms()), trialDays: 0 };
      const { provider, environment, userId, currency } = subscription;
      if (terms.money.currency !== currency)
        throw invalidField('price', `This subscription is billed in ${currency}.`);
      const others = (await store.ofUser(userId, environment)).filter(
        ({ documentId }) => documentId !== id,
      );
      if (others.some((each) => holdsProduct(each, terms)))
        throw conflict('You already subscribe to that.');

      // First, so that every charge under the present plan is stored with the present terms.
      const latest = await sync.settle(subscription, CAUSE);
      if (latest.state !== 'active')
        throw conflict('Only an active subscription can change its plan.');
      if (terms.key === latest.terms.key && terms.money.minor === latest.terms.money.minor)
        throw conflict('This is the plan that it has.');
      const planId = await service(strapi, 'plans').ensure(latest, terms);

      const changed = await leases.exclusively(latest, async (held) => {
        if (held.change?.providerPlanId === planId && held.approvalUrl) return held;
        const change = { terms, providerPlanId: planId, askedAt: Date.now() };
        await store.updateHeld(held, { change, approvalUrl: null });
        const approval = await providers
          .need(provider, await providers.gatewayOf(held), 'billing')
          .revise(held.providerSubscriptionId ?? '', {
            planId,
            brandName: (await service(strapi, 'settings').current()).brandName,
            returnUrl: providerUrl(strapi, provider, 'return'),
            cancelUrl: providerUrl(strapi, provider, 'cancel'),
          });
        const addresses = { returnUrl: request.returnUrl, cancelUrl: request.cancelUrl };
        return service(strapi, 'subscription-ledger').change(
          held,
          { change, ...approval, ...addresses },
          { ...CAUSE, what: 'change_asked' },
        );
      });
      // Some kinds of funding need no new approval.
      return toSubscriptionSummary(
        changed.approvalUrl ? changed : await sync.settle(changed, CAUSE),
      );
    },
  };
}
