import { asOfToday, hasHadTrial, isOnTrial } from '../../domain/access';
import { havingRun, productsIn, waitsInVain } from '../../domain/beginning';
import { openingOf } from '../../domain/periods';
import { isLive, slotOf, type SubscriptionRecord, type Terms } from '../../domain/subscription';
import type { SubscriptionFacts } from '../../domain/subscription-facts';
import {
  canHappen,
  hasStarted,
  isDormant,
  isGivenUp,
  isTooOld,
  transition,
} from '../../domain/subscription-phase';
import { isCodeRefusal } from '../../errors';
import type { Billing } from '../../providers/provider';
import type { Store } from '../../store';
import { isUniqueViolation } from '../../store/query';
import type { Outbox } from '../events/outbox';
import type { Providers } from '../settings/providers';
import type { SubscriptionCheck, SubscriptionLedger } from './subscription-ledger';

interface Needs {
  store: Store;
  providers: Providers;
  outbox: Outbox;

  subscriptionLedger: SubscriptionLedger;
}

/** Which subscriptions may bill: one for each user and product, and none that was given up or overtaken. */
export function createSteering({ store, providers, outbox, subscriptionLedger: ledger }: Needs) {
  const alert = ({ documentId: recordId }: SubscriptionRecord, what: string) =>
    outbox.alert({ kind: 'mismatch', message: `Subscription ${recordId} ${what}`, recordId });
  const giveUp = (check: SubscriptionCheck) =>
    check.intend({ changes: transition(check.row, 'given_up') });

  /** By today's product, which may have taken the place of a deleted one. */
  const slotFor = async (row: SubscriptionRecord, terms: Terms) =>
    slotOf(row.environment, row.userId, asOfToday(terms, await store.grants.productsFor([terms])));

  /** False when another subscription of this user's has the product. */
  async function takeSlot({ row }: SubscriptionCheck, terms = row.terms): Promise<boolean> {
    const slot = await slotFor(row, terms);
    try {
      if (row.slot !== slot) await ledger.claimUnique(row, { slot });
      return true;
    } catch (error) {
      if (isUniqueViolation(error)) return false;
      throw error;
    }
  }

  // An import takes the doubt away before it replaces the users, so that is read last.
  const isUserGone = async ({ isUserInDoubt, userId, documentId }: SubscriptionRecord) =>
    isUserInDoubt &&
    !(await store.users.exists(userId)) &&
    (await store.subscriptions.find(documentId))?.isUserInDoubt;

  /** Its user has subscribed by another link since this one was made, and so has left this one behind. */
  async function isOvertaken(row: SubscriptionRecord): Promise<boolean> {
    const own = await store.subscriptions.ofUser(row.userId, row.environment);
    const products = await store.grants.productsFor([row.terms, ...productsIn(own)]);
    return havingRun(own, row.terms, products).some(
      ({ documentId, activatedAt }) =>
        documentId !== row.documentId && (activatedAt ?? 0) >= +row.createdAt,
    );
  }

  async function mayBill(check: SubscriptionCheck): Promise<boolean> {
    const { row } = check;
    if (isGivenUp(row) || (await isUserGone(row))) return false;
    return (
      (row.slot !== null && isLive(row.state)) ||
      ((await takeSlot(check)) && (hasStarted(row) || !(await isOvertaken(row))))
    );
  }

  /** False when the last use of its code has gone to someone else since its user turned back. */
  async function revive({ row, intend }: SubscriptionCheck): Promise<boolean> {
    try {
      // Should the answer to starting it be lost, it keeps the product from another subscription until that is known.
      if (canHappen(row, 'approved_late'))
        await intend({ changes: transition(row, 'approved_late') });
      return true;
    } catch (error) {
      if (isCodeRefusal(error)) return false;
      throw error;
    }
  }

  /** False when it is not to start, now or later. */
  async function start(check: SubscriptionCheck, id: string, billing: Billing): Promise<boolean> {
    const { row } = check;
    // It would give nothing until then. Its user can subscribe again, and is charged at once.
    const isStale =
      row.startsAt !== null &&
      waitsInVain(row, await store.grants.ledgerOf(row, [row.terms]), Date.now());
    const isWanted = !isStale && (await store.users.exists(row.userId)) && (await mayBill(check));
    if (isWanted && (await revive(check))) {
      const result = await check.attempt(() => billing.resume(id), true);
      if ('answer' in result) return true;
      if (!result.isRefused) throw result.error;
      await alert(check.row, `was approved, and could not be started. ${result.error.message}`);
    }
    await giveUp(check);
    return false;
  }

  /** A link, or a cancellation that could be undone, gives up its product. One that has begun to run does not. */
  async function giveWay(check: SubscriptionCheck): Promise<SubscriptionRecord> {
    const { row } = check;
    const id = row.providerSubscriptionId ?? '';
    if (row.openUntil !== null) {
      const billing = providers.need(row.provider, await check.connect(), 'billing');
      await billing.close?.(id);
      const facts = await billing.read(id);
      if (!facts || facts.openUntil || !['expired', 'cancelled'].includes(facts.status)) return row;
    }
    const changes = { ...transition(row, 'turned_back', 'given_up'), openUntil: null };
    // Its last charge may be unseen yet.
    return check.finish({ changes, isOwed: row.openUntil !== null });
  }

  /** Takes the slot of the product that it has moved to. */
  async function moveSlot(check: SubscriptionCheck, terms: Terms): Promise<boolean> {
    const { row, cause } = check;
    const rival = await store.subscriptions.first({ slot: await slotFor(row, terms) });
    if (rival && rival.documentId !== row.documentId)
      await ledger.hold(rival, cause, giveWay, isDormant);
    return takeSlot(check, terms);
  }

  async function startOrEnd(
    check: SubscriptionCheck,
    knownId: string,
    facts: SubscriptionFacts,
    billing: Billing,
  ): Promise<SubscriptionFacts> {
    const [{ status, openUntil, id = knownId }, { row }] = [facts, check];
    const reread = async () => (await billing.read(id)) ?? facts;
    if (status === 'approved')
      return (await start(check, id, billing)) ? reread() : { ...facts, status: 'cancelled' };

    if (status === 'unapproved') {
      const isUnwanted = async () =>
        isGivenUp(row) || isTooOld(row, Date.now()) || (await isUserGone(row));
      if (!openUntil || !(await isUnwanted())) return facts;
      await billing.close?.(id);
      const latest = await reread();
      // It may have been paid a moment before.
      return latest.status === status ? latest : startOrEnd(check, id, latest, billing);
    }

    const isRunning = status === 'active' || status === 'suspended' || status === 'paying';
    // One that has ended for its user must not go on trying a bill.
    const isToEnd = isRunning
      ? !(await mayBill(check))
      : !!openUntil && (status === 'declined' || !!facts.payUrl);
    if (!isToEnd) return facts;
    await billing.cancel(id);
    if (isRunning && !hasStarted(row) && row.importedAt === null)
      await alert(check.row, 'began after it was given up, and is cancelled. Refund any charge.');
    return reread();
  }

  return {
    giveWay,
    moveSlot,
    slotFor,
    giveUp,
    alert,

    /** Starts or ends billing as is due. Gives the provider's facts after that. */
    async steer(check: SubscriptionCheck, id: string, found: SubscriptionFacts, billing: Billing) {
      const facts = await startOrEnd(check, id, found, billing);
      // A pause that was made at the provider is the merchant's own affair.
      const isStopped = facts.status !== 'suspended' || check.row.isSuspendedHere;
      if (!facts.hasOpenBills || !isStopped) return facts;
      await billing.dropBills?.(facts.id ?? id);
      return (await billing.read(facts.id ?? id)) ?? facts;
    },

    /** A link that the provider has started by itself brings no second trial. */
    async openingFor(
      row: SubscriptionRecord,
      facts: SubscriptionFacts,
    ): Promise<SubscriptionRecord['opening']> {
      const opening = openingOf(row, facts, Date.now());
      if (!opening || row.opening) return opening;
      const paid = await store.grants.ledgerOf(row, [opening]);
      if (row.startsAt !== null) return { ...opening, awaitsTrial: isOnTrial(paid, opening) };
      return hasHadTrial(paid, opening) ? null : opening;
    },
  };
}

export type Steering = ReturnType<typeof createSteering>;
