import type { Source, Started } from '../../../../contracts/payments';
import { providerUrl } from '../../config/addresses';
import { RELEASED } from '../../domain/followed';
import type { Outcome } from '../../domain/outcome';
import { amountOf, type PaymentRecord } from '../../domain/payment';
import type { RefundHint } from '../../domain/reversal';
import { isAgreed, isOver, mayCapture, REPLACED, withNextCheck } from '../../domain/settlement';
import { ProviderError, type Gateway } from '../../providers/provider';
import { paymentStore } from '../../store/payments';
import type { Actor } from '../../store/timeline';
import { startDealing, type Dealing } from './dealing';
import { createLeases, type Needed } from '../runtime/leases';
import { service, type Context } from '../lookup';
import type { Settings } from '../setup/settings';

export interface Cause {
  source: Source;
  actor?: Actor;
  /** When the buyer is said to have approved. The capture then need not wait for a look-up. */
  approvedAt?: number;
  refunds?: RefundHint;
  /** What the provider's API has just said, which then is not asked again. */
  answer?: Outcome;
  needed?: Needed<PaymentRecord>;
  /** Called just before the provider is asked, and may throw to prevent that. */
  permit?(): Promise<void>;
}

export interface SettlementService {
  /**
   * Asks the provider about a payment, captures it if the buyer has approved, and stores the
   * answer. Throws a `ProviderError` when there was no answer; the payment then stays open.
   */
  settle(payment: PaymentRecord, cause: Cause): Promise<PaymentRecord>;
  /** Notes that the buyer turned back, or with `isReplaced` that they have begun another payment. */
  cancel(payment: PaymentRecord, isReplaced?: boolean): Promise<PaymentRecord>;
  /** A lease to store with a new payment, so that its maker can go straight on to `settleHeld`. */
  newLease(): Pick<PaymentRecord, 'leaseToken' | 'leaseUntil'>;
  settleHeld(
    held: PaymentRecord,
    cause: Cause,
    settings?: Settings,
  ): Promise<Started<PaymentRecord>>;
}

export function settlement({ strapi }: Context): SettlementService {
  const leases = createLeases(strapi, paymentStore(strapi));
  const ledger = service(strapi, 'ledger');
  const { timing } = service(strapi, 'configuration');

  const openOrder = (gateway: Gateway, payment: PaymentRecord, settings: Settings) =>
    gateway.openOrder({
      paymentId: payment.documentId,
      key: payment.orderKey,
      amount: amountOf(payment),
      description: payment.description,
      cart: payment.cart,
      flow: payment.flow,
      intent: payment.intent,
      brandName: settings.brandName,
      email: payment.customerEmail,
      returnUrl: providerUrl(strapi, payment.provider, 'return'),
      cancelUrl: providerUrl(strapi, payment.provider, 'cancel'),
    });

  async function capture(
    dealing: Dealing,
    captureOrder: NonNullable<Gateway['captureOrder']>,
    orderId: string,
    { source, actor }: Cause,
  ) {
    const { captureKey: key, intent, mockError } = dealing.held;
    // The buyer has come back to this attempt, so a later one must not keep the items from it.
    if (dealing.held.stock === 'released') await service(strapi, 'attempts').replace(dealing.held);
    // Committed before the call: whatever happens next, this payment is known to be in doubt.
    const { leaseUntil } = leases.renewed();
    const changes = {
      state: 'confirming' as const,
      leaseUntil,
      dueAt: leaseUntil,
      mockError: null,
    };
    dealing.held = await ledger.change(dealing.held, changes, { source, actor });
    if (dealing.held.state !== 'confirming') return dealing.held;
    return dealing.apply(await captureOrder(orderId, { key, intent, mockError }));
  }

  async function ask(
    dealing: Dealing,
    gateway: Gateway,
    cause: Cause,
    settings: Settings,
  ): Promise<Started<PaymentRecord>> {
    const { providerOrderId: orderId, providerCaptureId, state, stock } = dealing.held;
    const { approvedAt, source } = cause;
    const { captureOrder, closeOrder } = gateway;
    if (!orderId && !providerCaptureId) {
      // Nobody was given a link to approve, so an order that was given up is not made now.
      const isWanted = state === 'created' && (stock !== 'released' || source === 'checkout');
      const outcome: Outcome = isWanted
        ? await openOrder(gateway, dealing.held, settings)
        : { kind: 'gone' };
      const opened = await dealing.apply(outcome);
      return outcome.kind === 'opened' && opened.state === 'awaiting_approval'
        ? { ...opened, clientSecret: outcome.clientSecret }
        : opened;
    }
    const isJustApproved =
      approvedAt !== undefined &&
      state === 'awaiting_approval' &&
      isAgreed(dealing.held, approvedAt);
    if (orderId && captureOrder && isJustApproved)
      return capture(dealing, captureOrder, orderId, cause);

    const outcome = await dealing.read(gateway, cause.refunds);
    if (
      orderId &&
      captureOrder &&
      outcome.kind === 'approved' &&
      mayCapture(dealing.held, outcome.amount, approvedAt)
    )
      return capture(dealing, captureOrder, orderId, cause);
    if (orderId && closeOrder && outcome.kind === 'unapproved' && isOver(dealing.held, Date.now()))
      return dealing.apply({ reason: outcome.reason, ...(await closeOrder(orderId)) });
    return dealing.apply(outcome);
  }

  async function cancelHeld(held: PaymentRecord, isReplaced: boolean): Promise<PaymentRecord> {
    const cause = { source: 'cancel' as const };
    const changes = withNextCheck(
      held,
      { state: 'cancelled', ...RELEASED, ...(isReplaced && { reason: REPLACED }) },
      { ...cause, now: Date.now(), timing },
    );
    const { providerOrderId: orderId, provider, stock } = held;
    if (
      !orderId ||
      stock !== 'reserved' ||
      !service(strapi, 'providers').get(provider).chargesItself
    )
      return ledger.change(held, changes, cause);

    // The items go back on sale only when their order can no longer be paid.
    if (!isReplaced) await service(strapi, 'guards').allowCall(held.documentId);
    const dealing = startDealing(strapi, held, cause);
    const gateway = await dealing.connect();
    const found = await dealing.read(gateway);
    const outcome = (found.kind === 'unapproved' && (await gateway.closeOrder?.(orderId))) || found;
    const isClosed = outcome.kind === 'gone' && !outcome.isUnknown;
    return isClosed
      ? ledger.change(held, { ...changes, dueAt: null }, cause)
      : dealing.apply(outcome);
  }

  async function settleHeld(held: PaymentRecord, cause: Cause, known?: Settings) {
    const dealing = startDealing(strapi, held, cause);
    if (cause.answer && !held.openMovements) return dealing.apply(cause.answer);
    if (cause.answer) await dealing.apply(cause.answer, true);
    await cause.permit?.();
    dealing.held = await ledger.leaveLiveStock(held);
    try {
      const settings = known ?? (await service(strapi, 'settings').current());
      const gateway = await dealing.connect(settings);

      return await ask(dealing, gateway, cause, settings);
    } catch (error) {
      if (error instanceof ProviderError) await dealing.fail(error);
      throw error;
    }
  }

  return {
    newLease: leases.newLease,

    settleHeld: (held, cause, settings) =>
      leases.holding(held, () => settleHeld(held, cause, settings)),

    settle: (payment, cause) =>
      leases.exclusively(payment, (held) => settleHeld(held, cause), cause.needed),

    cancel: (payment, isReplaced = false) =>
      leases.exclusively(
        payment,
        (held) => cancelHeld(held, isReplaced),
        ({ state }) => state === 'awaiting_approval',
      ),
  };
}
