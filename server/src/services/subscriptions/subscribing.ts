import { subscribeRequest } from '../../../../contracts/subscription-requests';
import type { SubscriptionSummary } from '../../../../contracts/subscriptions';
import type { UserVisit } from '../../config/schema';
import type { Ledger } from '../../domain/access';
import { beginningOf, isInTheWay, isSameBeginning, type Beginning } from '../../domain/beginning';
import { buyerKeyOf } from '../../domain/buyer';
import { cartOf } from '../../domain/cart';
import { digest } from '../../domain/digest';
import {
  blankSubscription,
  canBill,
  slotOf,
  type SubscriptionRecord,
  type Terms,
} from '../../domain/subscription';
import { firstChargeOf } from '../../domain/subscription-charge';
import { toSubscriptionSummary } from '../../domain/subscription-summary';
import {
  hasStarted,
  isDormant,
  isGivenUp,
  isPaying,
  isUndecided,
  isUnmade,
  transition,
} from '../../domain/subscription-phase';
import { conflict, invalidField, isCodeRefusal, keyReused, parseInput } from '../../errors';
import type { Store } from '../../store';
import { newId } from '../../store/ids';
import { isUniqueViolation } from '../../store/query';
import { refuseIfLost } from '../lifecycle/check';
import type { Settlement } from '../payments/settlement';
import type { Shared } from '../runtime/shared';
import type { Languages } from '../settings/languages';
import type { Providers } from '../settings/providers';
import type { CurrentSettings, Settings } from '../settings/settings';
import type { Guards } from '../shop/guards';
import { forOwner } from './for-owner';
import type { Offers } from './offers';
import type { Steering } from './steering';
import type { SubscriptionLedger } from './subscription-ledger';
import type { SubscriptionSync } from './subscription-sync';
import type { SubscriptionsService } from './subscriptions';

const MAX_TRIES = 6;
export const BY_OWNER = { source: 'checkout' } as const;

type Asked = Pick<
  SubscriptionRecord,
  'provider' | 'userId' | 'requestKey' | 'requestHash' | 'returnUrl' | 'cancelUrl' | 'language'
>;

interface Needs {
  store: Store;
  shared: Shared;
  providers: Providers;
  settings: Settings;
  languages: Languages;
  settlement: Settlement;
  guards: Guards;
  offers: Offers;
  steering: Steering;
  subscriptionLedger: SubscriptionLedger;
  subscriptionSync: SubscriptionSync;
  subscriptions: SubscriptionsService;
}

/** A logged-in visitor begins a subscription, behind the checkout's guards. */
export function createSubscribing(needs: Needs) {
  const { store, shared, providers, settings, guards, offers, steering, subscriptions } = needs;
  const { subscriptionLedger: ledger, subscriptionSync: sync, languages, settlement } = needs;

  /** An attempt that is still open is used again if it is the same. What bills nothing is ended. */
  async function reuse(
    earlier: SubscriptionRecord,
    next: Beginning,
    paid: Ledger,
  ): Promise<SubscriptionRecord | undefined> {
    // Another address's link leads back there. It can be left if it waits for the site to activate it.
    const withdraw = (row: SubscriptionRecord) => ({
      changes: transition(row, 'turned_back', 'given_up'),
    });
    const waitsForSite = (row: SubscriptionRecord) => isDormant(row) && row.openUntil === null;
    if (await ledger.leaveWord(earlier, BY_OWNER, withdraw, waitsForSite)) return undefined;
    const isUsable = (row: SubscriptionRecord) =>
      isUndecided(row) && isDormant(row) && !isGivenUp(row) && isSameBeginning(row, next);
    // It may have ended at the provider since it was last asked, or have been paid there.
    const mayHaveChanged = hasStarted(earlier) || !waitsForSite(earlier);
    if (mayHaveChanged) await shared.allowCall(earlier.documentId);
    const latest = refuseIfLost(
      await sync.settle(
        earlier,
        BY_OWNER,
        (row) => mayHaveChanged || isUnmade(row) || !isUsable(row),
      ),
      'You already subscribe to this. Ask the site to close that subscription.',
    );
    if (isUsable(latest)) return latest;
    if (isPaying(latest))
      throw conflict('You already subscribe to this, and the first payment is on its way.');

    const isDue = waitsForSite(latest) || isInTheWay(latest, next.terms, paid, Date.now());
    const ended = isDue ? await subscriptions.giveUp(latest) : latest;
    if (canBill(await ledger.hold(ended, BY_OWNER, steering.giveWay, isDormant)))
      throw conflict('You already subscribe to this. Change that subscription instead.');
    return undefined;
  }

  function checkFirstCharge({ provider, terms, startsAt }: Beginning): void {
    const [first, { name, billingWays }] = [firstChargeOf(terms), providers.get(provider)];
    const problem =
      first && billingWays.firstChargeProblem(first, terms.trialDays > 0 || startsAt !== null);
    if (problem)
      throw invalidField('code', `This code is for the first charge, and ${name} ${problem}.`);
  }

  /** The user's own unpaid checkouts and links give up their use of a limited code. */
  async function freeCode(
    { userId, terms: { billed } }: Beginning & Asked,
    own: SubscriptionRecord[],
  ) {
    const code = billed?.redeems;
    if (!code?.isLimited) return;
    const buyerKey = buyerKeyOf({ userId, ip: '' });
    await settlement.replace({
      userId,
      buyerKey,
      cart: { ...cartOf([]), code },
      requestKey: null,
      customerEmail: null,
    });
    for (const other of own)
      if (other.terms.billed?.redeems?.id === code.id && !hasStarted(other))
        await ledger.hold(other, BY_OWNER, steering.giveWay, isDormant);
  }

  /** Gives the user's one subscription to this product, with its link. */
  async function begin(
    asked: Asked,
    readTerms: () => Promise<Terms>,
    current: CurrentSettings,
  ): Promise<SubscriptionRecord> {
    const [{ provider, userId, requestKey, requestHash }, { environment }] = [asked, current];
    for (let tries = 0; tries < MAX_TRIES; tries++) {
      const repeat = requestKey && (await store.subscriptions.first({ requestKey }));
      if (repeat && repeat.requestHash !== requestHash) throw keyReused('subscription');
      if (repeat) return sync.settle(repeat, BY_OWNER, isUnmade);

      const [terms, now] = [await readTerms(), Date.now()];
      const { account } = current.gateway(provider);
      const { own, paid, rivals } = await offers.standingOf({ userId, environment }, terms);
      const earliestStart = now + providers.get(provider).billingWays.leastDeferralMs;
      const beginning = { ...beginningOf(terms, own, paid, now, earliestStart), ...asked };
      checkFirstCharge(beginning);
      if (rivals[0]) {
        const reused = await reuse(rivals[0], beginning, paid);
        if (reused) return reused;
        // Ending it may have brought a last charge to light.
        continue;
      }

      await freeCode(beginning, own);
      const slot = slotOf(environment, userId, terms);
      const run = await ledger
        .open({ ...beginning, environment, account, slot }, BY_OWNER)
        .catch((error: unknown) => {
          // The same request, a moment earlier, may be what took the code's last use.
          if (!isUniqueViolation(error) && !(tries === 0 && isCodeRefusal(error))) throw error;
        });
      if (run) return run(sync.ask);
    }
    throw conflict('Another subscription to this is being started just now.');
  }

  return {
    begin,

    async subscribe(visit: UserVisit, key?: string): Promise<SubscriptionSummary> {
      const isAdmitted = await guards.admit(visit);
      const request = await guards.counting('invalid', () =>
        parseInput(subscribeRequest, visit.body),
      );
      const [current, userId] = [await settings.current(), visit.user.documentId];
      const [provider, { environment }] = [current.choose(request.provider), current];
      const readTerms = () => offers.termsFor(request, visit, provider, current);
      if (!isAdmitted) {
        const { approvalUrl } = providers.get(provider).decoy(environment, 'redirect');
        return toSubscriptionSummary({
          ...{ ...blankSubscription(await readTerms()), provider, environment, approvalUrl },
          state: 'awaiting_approval',
          documentId: newId(),
          createdAt: new Date(),
        });
      }
      const { price, provider: _, ...rest } = request;
      const asked = {
        ...{ provider, userId, returnUrl: request.returnUrl, cancelUrl: request.cancelUrl },
        language: languages.choose(request.locale, visit.languages),
        requestKey: key ? digest('subscription', userId, key) : null,
        requestHash: digest({ price, provider, ...rest, captcha: null, _hp: null }),
      };
      return forOwner(store, await begin(asked, readTerms, current));
    },
  };
}

export type Subscribing = ReturnType<typeof createSubscribing>;
