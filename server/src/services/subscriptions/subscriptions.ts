import type { Paged } from '../../../../contracts/plugin';
import type { ListRequest } from '../../../../contracts/requests';
import {
  ALLOWED_IN,
  type SubscriptionAction,
  type SubscriptionDetail,
  type SubscriptionRow,
} from '../../../../contracts/subscriptions';
import { toOutline } from '../../domain/present';
import { isLive, toSubscription, type SubscriptionRecord } from '../../domain/subscription';
import { conflict, notFound } from '../../errors';
import { paymentStore } from '../../store/payments';
import { siteUsers } from '../../store/site-users';
import { subscriptionStore } from '../../store/subscriptions';
import { timelineStore, type Actor } from '../../store/timeline';
import { createLeases } from '../runtime/leases';
import { service, type Context } from '../lookup';

const TIMELINE_SHOWN = 200;
const NO_SUBSCRIPTION = 'There is no subscription with this id.';

type Act = (id: string, actor?: Actor) => Promise<SubscriptionDetail>;

/** Each action can be repeated safely: it does nothing to a subscription that is there already. */
export interface SubscriptionsService extends Record<SubscriptionAction | 'sync', Act> {
  get(id: string): Promise<SubscriptionDetail>;
  list(request: ListRequest): Promise<Paged<SubscriptionRow>>;
  /** Throws a 404 unless it is this user's. */
  owned(id: string, userId: string): Promise<SubscriptionRecord>;
  /** Ends billing. If the provider gives no answer this throws, and the reconciler goes on trying. */
  giveUp(subscription: SubscriptionRecord, actor?: Actor): Promise<SubscriptionRecord>;
}

const causeOf = (actor?: Actor) => ({
  source: actor ? ('admin' as const) : ('system' as const),
  actor,
});

export function subscriptions({ strapi }: Context): SubscriptionsService {
  const store = subscriptionStore(strapi);
  const users = siteUsers(strapi);
  const leases = createLeases(strapi, store);
  const sync = service(strapi, 'subscription-sync');

  async function existing(id: string, userId?: string): Promise<SubscriptionRecord> {
    const subscription = await store.find(id);
    if (!subscription || (userId !== undefined && subscription.userId !== userId))
      throw notFound(NO_SUBSCRIPTION);
    return subscription;
  }

  async function withUsers(records: SubscriptionRecord[]): Promise<SubscriptionRow[]> {
    const emails = await users.emailsOf(records.map(({ userId }) => userId));
    return records.map((record) => ({
      ...toSubscription(record),
      userEmail: emails.get(record.userId) ?? null,
    }));
  }

  async function detail(record: SubscriptionRecord): Promise<SubscriptionDetail> {
    const [row] = (await withUsers([record])) as [SubscriptionRow];
    const payments = await paymentStore(strapi).where({ subscriptionId: record.documentId });
    const timeline = await timelineStore<{ what: string }>(strapi).latest(
      record.documentId,
      TIMELINE_SHOWN,
    );
    return { ...row, payments: payments.map(toOutline).reverse(), timeline: timeline.reverse() };
  }

  const giveUp: SubscriptionsService['giveUp'] = (subscription, actor) =>
    leases.exclusively(
      subscription,
      async (held) => {
        // Stored before the call, so that a crash or a lost answer cannot leave anyone billed.
        await store.updateHeld(held, { isEnding: true, dueAt: held.leaseUntil });
        return sync.settleHeld({ ...held, isEnding: true }, causeOf(actor));
      },
      ({ state, isEnding, activatedAt }) => isLive(state) || (activatedAt === null && !isEnding),
    );

  const act =
    (action: 'suspend' | 'resume'): Act =>
    async (id, actor) => {
      const done = await leases.exclusively(await existing(id), async (held) => {
        if (ALLOWED_IN[action === 'suspend' ? 'resume' : 'suspend'].includes(held.state))
          return held;
        if (!ALLOWED_IN[action].includes(held.state)) {
          throw conflict(
            `This subscription is ${held.state.replace('_', ' ')}, so that cannot be done.`,
          );
        }
        const providers = service(strapi, 'providers');
        await store.updateHeld(held, { dueAt: held.leaseUntil });
        const billing = providers.need(held.provider, await providers.gatewayOf(held), 'billing');
        await billing[action](held.providerSubscriptionId ?? '');
        return sync.settleHeld(held, causeOf(actor));
      });
      return detail(done);
    };

  return {
    giveUp,
    owned: existing,
    suspend: act('suspend'),
    resume: act('resume'),
    cancel: async (id, actor) => detail(await giveUp(await existing(id), actor)),
    sync: async (id, actor) =>
      detail(await sync.settle(await existing(id), { source: 'sync', actor, isThorough: true })),
    get: async (id) => detail(await existing(id)),

    async list(request) {
      const byEmail = request.search?.includes('@') && (await users.idOf(request.search));
      const { data, meta } = await store.list(byEmail ? { ...request, search: byEmail } : request);
      return { data: await withUsers(data), meta };
    },
  };
}
