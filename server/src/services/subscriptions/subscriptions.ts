import type { Paged } from '../../../../contracts/plugin';
import type { ListRequest } from '../../../../contracts/requests';
import {
  ALLOWED_IN,
  type SubscriptionAction,
  type SubscriptionDetail,
  type SubscriptionRow,
} from '../../../../contracts/subscriptions';
import { hasStalled } from '../../domain/beginning';
import { toOutline } from '../../domain/present';
import type { SubscriptionRecord } from '../../domain/subscription';
import { toSubscription } from '../../domain/subscription-summary';
import { canBeGivenUp, transition } from '../../domain/subscription-phase';
import { conflict, notFound } from '../../errors';
import { ProviderError } from '../../providers/provider';
import type { Store } from '../../store';
import type { Actor } from '../../store/timeline';
import { refuseIfLost } from '../lifecycle/check';
import { causeOf } from '../lifecycle/subject';
import type { Providers } from '../settings/providers';
import type { SubscriptionCheck, SubscriptionLedger } from './subscription-ledger';
import type { SubscriptionSync } from './subscription-sync';

const WISH_KEPT =
  'Cancel it in your account there. The site has noted the wish, and its admin has been told.';
const STALLED =
  'Too many of its charges have failed, so the provider will not resume it. Its user can subscribe again.';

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

interface Needs {
  store: Store;
  providers: Providers;
  subscriptionLedger: SubscriptionLedger;
  subscriptionSync: SubscriptionSync;
}

export function createSubscriptions({
  store,
  providers,
  subscriptionLedger: ledger,
  subscriptionSync: sync,
}: Needs): SubscriptionsService {
  async function existing(id: string, userId?: string): Promise<SubscriptionRecord> {
    const found = await store.subscriptions.find(id);
    if (found && (userId === undefined || found.userId === userId)) return found;
    throw notFound('There is no subscription with this id.');
  }

  async function withUsers(records: SubscriptionRecord[]): Promise<SubscriptionRow[]> {
    const emails = await store.users.emailsOf(records.map(({ userId }) => userId));
    return records.map((record) => ({
      ...toSubscription(record),
      userEmail: emails.get(record.userId) ?? null,
    }));
  }

  async function detail(record: SubscriptionRecord): Promise<SubscriptionDetail> {
    const [row] = (await withUsers([record])) as [SubscriptionRow];
    const payments = (await ledger.paymentsOf(record)).map(toOutline).reverse();
    return {
      ...row,
      payments,
      isUnreachable: record.reach === 'lost',
      timeline: await ledger.timeline.of(record.documentId),
    };
  }

  async function giveUp(
    subscription: SubscriptionRecord,
    actor?: Actor,
  ): Promise<SubscriptionRecord> {
    async function task(check: SubscriptionCheck): Promise<SubscriptionRecord> {
      // Stored before the call, so that a crash or a lost answer cannot leave anyone billed.
      await check.intend({ changes: transition(check.row, 'given_up') });
      return sync.ask(check);
    }

    const latest = await ledger
      .hold(subscription, causeOf(actor), task, canBeGivenUp)
      .catch(async (error: unknown) => {
        // With no credentials at all, too, the wish has been stored.
        if (error instanceof ProviderError)
          refuseIfLost(await existing(subscription.documentId), WISH_KEPT);
        throw error;
      });
    return refuseIfLost(latest, WISH_KEPT);
  }

  const act =
    (action: 'suspend' | 'resume'): Act =>
    async (id, actor) => {
      const done = await ledger.hold(await existing(id), causeOf(actor), async (check) => {
        const { state, provider, providerSubscriptionId } = check.row;
        if (ALLOWED_IN[action === 'suspend' ? 'resume' : 'suspend'].includes(state))
          return check.row;
        if (!ALLOWED_IN[action].includes(state))
          throw conflict(
            `This subscription is ${state.replace('_', ' ')}, so that cannot be done.`,
          );
        await check.intend({
          changes: { isSuspendedHere: action === 'suspend' || check.row.isSuspendedHere },
        });
        const billing = providers.need(provider, await check.connect(), 'billing');
        const result = await check.attempt(() => billing[action](providerSubscriptionId ?? ''));
        if ('error' in result && !result.isRefused) throw result.error;
        // A refusal may mean that it has ended there, or is another account's.
        const latest = refuseIfLost(await sync.ask(check));
        if (action === 'resume' && hasStalled(latest)) throw conflict(STALLED);
        if ('error' in result) throw conflict(result.error.message);
        return latest;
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
      const byEmail = request.search?.includes('@') && (await store.users.idOf(request.search));
      const { data, meta } = await store.subscriptions.list(
        byEmail ? { ...request, search: byEmail } : request,
      );
      return { data: await withUsers(data), meta };
    },
  };
}
