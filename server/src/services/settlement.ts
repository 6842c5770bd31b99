import { setTimeout as sleep } from 'node:timers/promises';

import { v4 as uuid } from 'uuid';

import type { Source } from '../../../contracts/payments';
import { providerUrl } from '../config/addresses';
import type { Outcome } from '../domain/outcome';
import { amountOf, type PaymentRecord } from '../domain/payment';
import { decide, mayCapture, withNextCheck } from '../domain/settlement';
import { conflict } from '../errors';
import { ProviderError, type Gateway } from '../providers/provider';
import { paymentStore } from '../store/payments';
import { refuseInTransaction } from '../store/table';
import type { Actor } from '../store/timeline';
import { service, type Context } from './lookup';
import type { Settings } from './settings';

const RELEASED = { leaseToken: null, leaseUntil: 0 };
const FIRST_POLL_MS = 20;
const LONGEST_POLL_MS = 250;

export interface Cause {
  source: Source;
  actor?: Actor;
  /** There is word that the buyer has approved, so the capture need not wait for a look-up. */
  approved?: boolean;
  /** Whether there is still something to ask. Tested again after waiting for another caller. */
  needed?(payment: PaymentRecord): boolean;
  /** Called just before the provider is asked, and may throw to prevent that. */
  permit?(): Promise<void>;
}

export interface SettlementService {
  /**
   * Asks the provider about a payment, captures it if the buyer has approved, and stores the
   * answer. Throws a `ProviderError` when there was no answer; the payment then stays open.
   */
  settle(payment: PaymentRecord, cause: Cause): Promise<PaymentRecord>;
  /** Notes that the buyer turned back. The provider is not told, and has no such state. */
  cancel(payment: PaymentRecord): Promise<PaymentRecord>;
  /** A lease to store with a new payment, so that its maker can go straight on to `settleHeld`. */
  newLease(): Pick<PaymentRecord, 'leaseToken' | 'leaseUntil'>;
  settleHeld(held: PaymentRecord, cause: Cause, settings?: Settings): Promise<PaymentRecord>;
}

export function settlement({ strapi }: Context): SettlementService {
  const payments = paymentStore(strapi);
  const ledger = service(strapi, 'ledger');
  const { timing } = service(strapi, 'configuration');

  const reload = async (payment: PaymentRecord) =>
    (await payments.find(payment.documentId)) ?? payment;

  const newLease = () => ({ leaseToken: uuid(), leaseUntil: Date.now() + timing.leaseMs });

  /** Runs `work` as the only caller on any instance, waiting for whoever came first. */
  async function exclusively(
    payment: PaymentRecord,
    needed: Cause['needed'] = () => true,
    work: (held: PaymentRecord) => Promise<PaymentRecord>,
  ): Promise<PaymentRecord> {
    const deadline = Date.now() + 2 * timing.leaseMs;
    let latest = payment;
    for (let pause = FIRST_POLL_MS; needed(latest); pause = Math.min(2 * pause, LONGEST_POLL_MS)) {
      const lease = newLease();
      if (
        await payments.lease(payment.documentId, lease.leaseToken, Date.now(), lease.leaseUntil)
      ) {
        const held = { ...(await reload(payment)), ...lease };
        if (needed(held)) return work(held);
        await payments.updateHeld(held, RELEASED);
        return held;
      }
      if (Date.now() > deadline) {
        throw conflict('This payment is being checked with the provider. Try again shortly.');
      }
      await sleep(pause);
      latest = await reload(payment);
    }
    return latest;
  }

  const openOrder = (gateway: Gateway, payment: PaymentRecord, settings: Settings) =>
    gateway.openOrder({
      paymentId: payment.documentId,
      key: payment.orderKey,
      amount: amountOf(payment),
      description: payment.description,
      cart: payment.cart,
      flow: payment.flow,
      brandName: settings.brandName,
      returnUrl: providerUrl(strapi, payment.provider, 'return'),
      cancelUrl: providerUrl(strapi, payment.provider, 'cancel'),
    });

  async function settleHeld(payment: PaymentRecord, cause: Cause, known?: Settings) {
    const { source, actor } = cause;
    let held = payment;
    let sameAccount = false;

    async function conclude(outcome: Outcome): Promise<PaymentRecord> {
      const circumstances = { source, now: Date.now(), timing, sameAccount, freshKey: uuid() };
      const { changes, reported } = decide(held, outcome, circumstances);
      const note = { source, actor, reported, reason: outcome.reason, debugId: outcome.debugId };
      return (await ledger.change(held, { ...changes, ...RELEASED }, note)) ?? reload(held);
    }

    try {
      const settings = known ?? (await service(strapi, 'settings').current());
      const gateway = service(strapi, 'providers').gateway(
        held.provider,
        held.environment,
        settings,
      );
      sameAccount = gateway.account === held.account;
      const orderId = held.providerOrderId;
      if (!orderId) {
        // Nobody was given a link to approve, so an order that was given up is not made now.
        const wanted = held.state === 'created';
        return await conclude(wanted ? await openOrder(gateway, held, settings) : { kind: 'gone' });
      }

      if (!cause.approved || held.state !== 'awaiting_approval') {
        const outcome = await gateway.readOrder(orderId);
        const capture = outcome.kind === 'approved' && mayCapture(held, outcome.amount, source);
        if (!capture) return await conclude(outcome);
      }

      // Committed before the call: whatever happens next, this payment is known to be in doubt.
      const leaseUntil = Date.now() + timing.leaseMs;
      const changes = { state: 'confirming' as const, leaseUntil, dueAt: leaseUntil };
      const confirming = await ledger.change(held, changes, { source, actor });
      if (!confirming) return await reload(held);
      held = confirming;
      if (held.state !== 'confirming') {
        await payments.updateHeld(held, RELEASED);
        return held;
      }
      return await conclude(await gateway.captureOrder(orderId, held.captureKey));
    } catch (error) {
      if (!(error instanceof ProviderError)) throw error;
      const { issue: reason, debugId, definite } = error.facts;
      strapi.log.warn(`[pay-now] Payment ${held.documentId}: ${error.message}`);
      const kind = definite && held.state === 'created' ? 'refused' : 'unanswered';
      await conclude({ kind, reason, debugId });
      throw error;
    }
  }

  return {
    newLease,
    settleHeld,

    settle(payment, cause) {
      refuseInTransaction(strapi);
      return exclusively(payment, cause.needed, async (held) => {
        await cause.permit?.().catch(async (error: unknown) => {
          await payments.updateHeld(held, RELEASED);
          throw error;
        });
        return settleHeld(held, cause);
      });
    },

    cancel: (payment) =>
      exclusively(
        payment,
        ({ state }) => state === 'awaiting_approval',
        async (held) => {
          const when = { source: 'cancel' as const, now: Date.now(), timing };
          const changes = withNextCheck(held, { state: 'cancelled', ...RELEASED }, when);
          return (await ledger.change(held, changes, { source: 'cancel' })) ?? reload(held);
        },
      ),
  };
}
