import type { Started } from '../../../../contracts/payments';
import type { Addresses } from '../../config/addresses';
import { ownedIn } from '../../domain/entry';
import type { Outcome } from '../../domain/outcome';
import { needsUser } from '../../domain/paid-time';
import { amountOf, isUnpaidAndOpen, type PaymentRecord } from '../../domain/payment';
import type { RefundHint } from '../../domain/reversal';
import {
  isAgreed,
  isFree,
  isOver,
  judgeFree,
  mayCapture,
  REPLACED,
  SUPERSEDED,
} from '../../domain/settlement';
import type { Store } from '../../store';
import { unpaidOfUsers } from '../../store/payments';
import { isExpected } from '../lifecycle/check';
import type { Needed } from '../lifecycle/leases';
import type { Cause } from '../lifecycle/subject';
import type { Shared } from '../runtime/shared';
import type { Languages } from '../settings/languages';
import type { Providers } from '../settings/providers';
import type { CurrentSettings, Settings } from '../settings/settings';
import type { Exchange } from './exchange';
import type { PaymentCheck, Ledger } from './ledger';
import type { Attempt, Stock } from './stock';
import type { PaymentDecision } from './story';

/** What the caller already knows. */
export interface Hints {
  /** When the buyer is said to have approved. The capture then need not wait for a look-up. */
  approvedAt?: number;
  refunds?: RefundHint;
  /** What the provider's API has just said, which then is not asked again. */
  answer?: Outcome;
  settings?: CurrentSettings;
  /** A visitor has caused this, and may do so only a few times a minute. */
  isLimited?: boolean;
}

interface Needs {
  store: Store;
  addresses: Addresses;
  shared: Shared;
  providers: Providers;
  settings: Settings;
  languages: Languages;
  stock: Stock;
  ledger: Ledger;
  exchange: Exchange;
}

/** The one way in which a payment follows the provider. */
export function createSettlement({
  store,
  addresses,
  shared,
  providers,
  settings,
  languages,
  stock,
  ledger,
  exchange,
}: Needs) {
  const orderOf = (payment: PaymentRecord, { brandName }: CurrentSettings) => {
    const {
      documentId: paymentId,
      orderKey: key,
      description,
      cart,
      flow,
      intent,
      customerEmail: email,
    } = payment;
    const { say } = languages.words(payment.language);
    return {
      ...{ paymentId, key, description, cart, flow, intent, brandName, email },
      amount: amountOf(payment),
      locale: payment.language,
      labels: { shipping: say('sum.shipping'), tax: say('sum.tax') },
      ...addresses.waysBack(payment.provider),
    };
  };

  /** Its user has been deleted, or an entry withdrawn, while its money can still be left alone. */
  async function isOfNoUse(payment: PaymentRecord): Promise<boolean> {
    const { state, paidAt, isUserInDoubt, userId, cart } = payment;
    if (state === 'confirming' || !needsUser(payment)) return false;
    if (isUserInDoubt && !(await store.users.exists(userId ?? ''))) return true;
    return !paidAt && Boolean(await store.entries.withdrawnAmong(ownedIn(cart)));
  }

  /** Asks the provider, captures if the buyer has approved, and stores the answer. */
  async function ask(check: PaymentCheck, hints: Hints = {}): Promise<Started<PaymentRecord>> {
    const { approvedAt, answer } = hints;
    if (isFree(check.row)) return check.finish(judgeFree(check.row, Date.now()));
    if (answer && !check.row.openMovements) return check.finish(await ledger.judge(check, answer));
    // It may name refunds that a look at the payment alone would not find.
    if (answer) await check.commit(await ledger.judge(check, answer));
    if (hints.isLimited) await shared.allowCall(check.row.documentId);
    const current = hints.settings ?? (await settings.current());
    const gateway = await check.connect(current);
    const { read, finish } = exchange(check, gateway);
    const { captureOrder, closeOrder } = gateway;
    const { providerOrderId: orderId, providerCaptureId, state } = check.row;

    if (!orderId && !providerCaptureId) {
      // Nobody was given a link to approve, so an order that was given up is not made now.
      const isWanted =
        state === 'created' &&
        (check.row.stock !== 'released' || check.cause.source === 'checkout');
      const outcome: Outcome = isWanted
        ? await gateway.openOrder(orderOf(check.row, current))
        : { kind: 'gone' };
      const opened = await finish(outcome);
      const isOpen = outcome.kind === 'opened' && opened.state === 'awaiting_approval';
      return isOpen ? { ...opened, clientSecret: outcome.clientSecret } : opened;
    }

    async function capture(order: string, call: NonNullable<typeof captureOrder>) {
      const { captureKey: key, intent, mockError } = check.row;
      // The buyer has come back to this attempt, so a later one must not keep the items from it.
      if (check.row.stock === 'released' && !(await stock.isLeftOver(check.row)))
        await replace(check.row);
      // Committed before the call: whatever happens next, this payment is known to be in doubt.
      const meant = await check.intend({ changes: { state: 'confirming', mockError: null } });
      return meant.state === 'confirming'
        ? finish(await call(order, { key, intent, mockError }))
        : meant;
    }

    const isOrphaned = await isOfNoUse(check.row);
    const isJustApproved =
      !isOrphaned &&
      approvedAt !== undefined &&
      state === 'awaiting_approval' &&
      isAgreed(check.row, approvedAt);
    if (orderId && captureOrder && isJustApproved) return capture(orderId, captureOrder);
    const outcome = await read(hints.refunds);
    const isUnpaid = outcome.kind === 'approved' || outcome.kind === 'unapproved';
    if (orderId && isOrphaned && isUnpaid)
      return finish((await closeOrder?.(orderId)) ?? { kind: 'gone' });
    const isApproved =
      outcome.kind === 'approved' && mayCapture(check.row, outcome.amount, approvedAt);
    if (orderId && captureOrder && isApproved) return capture(orderId, captureOrder);
    if (orderId && closeOrder && outcome.kind === 'unapproved' && isOver(check.row, Date.now()))
      return finish({ reason: outcome.reason, ...(await closeOrder(orderId)) });
    return finish(outcome);
  }

  /** Throws a `ProviderError` when there was no answer; the payment then stays open. */
  const settle = (
    payment: PaymentRecord,
    { source, actor, needed, ...hints }: Cause & Hints & { needed?: Needed<PaymentRecord> },
  ) => ledger.hold(payment, { source, actor }, (check) => ask(check, hints), needed);

  /** For an order that charges by itself. `ended` counts only if it can no longer be paid. */
  async function closeAtProvider(check: PaymentCheck, orderId: string, ended: PaymentDecision) {
    const gateway = await check.connect();
    const { read, finish } = exchange(check, gateway);
    const found = await read();
    const outcome = (found.kind === 'unapproved' && (await gateway.closeOrder?.(orderId))) || found;
    return outcome.kind === 'gone' && !outcome.isUnknown ? check.finish(ended) : finish(outcome);
  }

  /** Notes that the buyer turned back, or with `isReplaced` that they have begun another payment. */
  function cancel(payment: PaymentRecord, isReplaced = false): Promise<PaymentRecord> {
    const changes = { state: 'cancelled' as const, ...(isReplaced && { reason: REPLACED }) };
    async function task(check: PaymentCheck): Promise<PaymentRecord> {
      const { providerOrderId: orderId, provider } = check.row;
      if (!orderId || check.row.stock !== 'reserved' || !providers.get(provider).chargesItself)
        return check.finish({ changes });

      // The items go back on sale only when their order can no longer be paid.
      if (!isReplaced) await shared.allowCall(payment.documentId);
      return closeAtProvider(check, orderId, { changes, nextCheck: null });
    }
    return ledger.hold(
      payment,
      { source: 'cancel' },
      task,
      ({ state }) => state === 'awaiting_approval',
    );
  }

  /** Cancels the unpaid checkouts that would keep the items from their own buyer's next. */
  async function replace(next: Attempt, onlyIfShort = false): Promise<void> {
    const needed = ({ state }: PaymentRecord) => state === 'confirming';
    for (const earlier of await stock.rivalsOf(next, onlyIfShort)) {
      try {
        await cancel(await settle(earlier, { source: 'checkout', needed }), true);
      } catch (error) {
        // One that cannot be closed may still be paid, and so keeps its items.
        if (!isExpected(error)) throw error;
      }
    }
  }

  /** Ends an unpaid payment for good. One that the buyer has paid meanwhile is settled. */
  function supersede(payment: PaymentRecord): Promise<PaymentRecord> {
    const { chargesItself } = providers.get(payment.provider);
    const canBePaid = ({ state, dueAt, reason }: PaymentRecord): boolean =>
      (isUnpaidAndOpen(state) || state === 'expired') &&
      (chargesItself ? dueAt !== null : reason !== SUPERSEDED);
    async function task(check: PaymentCheck): Promise<PaymentRecord> {
      const state = check.row.state === 'expired' ? 'expired' : 'cancelled';
      const ended: PaymentDecision = { changes: { state, reason: SUPERSEDED }, nextCheck: null };
      return chargesItself && check.row.providerOrderId
        ? closeAtProvider(check, check.row.providerOrderId, ended)
        : check.finish(ended);
    }
    return ledger.hold(payment, { source: 'checkout' }, task, canBePaid);
  }

  const whenUsersGo = ledger.whenUsersGo(unpaidOfUsers, { isUserInDoubt: true });

  return { ask, settle, cancel, replace, supersede, whenUsersGo };
}

export type Settlement = ReturnType<typeof createSettlement>;
