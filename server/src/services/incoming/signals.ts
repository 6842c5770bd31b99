import type { Source } from '../../../../contracts/payments';
import type { Origin } from '../../domain/followed';
import type { PaymentRecord } from '../../domain/payment';
import {
  isNews,
  needsRows,
  type PaymentSignal,
  type Reaction,
  type Signal,
} from '../../domain/signal';
import type { Store } from '../../store';
import type { InvoiceSync } from '../invoices/invoice-sync';
import type { Payments } from '../payments/records';
import type { Settlement } from '../payments/settlement';
import type { Settings } from '../settings/settings';
import type { SubscriptionSync } from '../subscriptions/subscription-sync';
import type { Disputes } from './disputes';

interface Manner {
  source: Source;
  /** Asks the provider even when the signal says nothing new. */
  insist: boolean;
  /** Called before the provider is asked, which may fail. */
  onFound(found: Pick<Reaction, 'paymentId' | 'isErased'>): void;
}

const OTHER_SITE: Reaction = { outcome: 'other_site' };

interface Needs {
  store: Store;
  settings: Settings;
  settlement: Settlement;
  payments: Payments;
  invoiceSync: InvoiceSync;
  subscriptionSync: SubscriptionSync;
  disputes: Disputes;
}

/** Finds the record that a webhook points at, and settles it. */
export function createSignals({
  store,
  settings,
  settlement,
  payments,
  invoiceSync,
  subscriptionSync,
  disputes,
}: Needs) {
  async function findPayment(origin: Origin, { orderId, captureId, paymentId }: PaymentSignal) {
    const found =
      (orderId && (await store.payments.byOrder({ ...origin, orderId }))) ||
      (captureId && (await payments.byCapture(origin, captureId)));
    return (
      found || (paymentId ? store.payments.first({ ...origin, documentId: paymentId }) : undefined)
    );
  }

  /** Money that no checkout has asked for may be a subscription's charge that is not stored yet. */
  async function findRenewal(origin: Origin, signal: PaymentSignal, source: Source) {
    const { says, captureId, paymentId } = signal;
    if (!captureId || paymentId || !['completed', 'refunded'].includes(says)) return undefined;
    await subscriptionSync.findCharge(origin, captureId, source);
    return payments.byCapture(origin, captureId);
  }

  /** An id that may be a capture's or a refund's, and is no capture here, is tried as a refund's. */
  async function withCapture(origin: Origin, signal: PaymentSignal): Promise<PaymentSignal> {
    const { captureId, refundId } = signal;
    if (!refundId || captureId !== refundId) return signal;
    const [row] = await store.movements.byProviderIds(origin, [refundId]);
    const found = row
      ? row.captureId
      : await (await settings.gatewayOf(origin)).captureOfRefund?.(refundId);
    return { ...signal, captureId: found ?? captureId };
  }

  async function followPayment(
    origin: Origin,
    signal: PaymentSignal,
    { source, insist, onFound }: Manner,
  ): Promise<Reaction> {
    const payment =
      (await findPayment(origin, signal)) ?? (await findRenewal(origin, signal, source));
    if (!payment) return OTHER_SITE;
    const { says, refundId } = signal;
    const found = { paymentId: payment.documentId, isErased: payment.erasedAt !== null };
    onFound(found);
    const isNewsOf = async (latest: PaymentRecord) =>
      isNews(latest, refundId || needsRows(latest) ? await store.movements.of(latest) : [], signal);

    // Most events tell of what the buyer's return has stored, and end here.
    if (!insist && !(await isNewsOf(payment))) return { ...found, outcome: 'known' };
    let wasAsked = false;
    const settled = await settlement.settle(payment, {
      source,
      approvedAt: says === 'approved' ? (signal.at ?? 0) : undefined,
      refunds: refundId ? { ids: [refundId], isReversal: says === 'reversed' } : undefined,
      needed: async (latest) => (wasAsked = insist || (await isNewsOf(latest))),
    });
    if (!wasAsked) return { ...found, outcome: 'known' };
    const isVague = says === 'changed' || says === 'approved' || says === 'unpaid';
    if (isVague || !(await isNewsOf(settled))) return { ...found, outcome: 'settled' };

    // A subscription's charge may show its refund only in that subscription's own list.
    const subscription = await store.subscriptions.find(settled.subscriptionId ?? '');
    if (subscription) {
      const reversedId = says === 'reversed' ? signal.captureId : undefined;
      await subscriptionSync.settle(subscription, {
        source,
        isThorough: true,
        reversedId,
      });
      const { refundedMinor } = await payments.record(found.paymentId);
      if (refundedMinor >= settled.amountMinor) return { ...found, outcome: 'settled' };
    }
    return { ...found, outcome: 'unconfirmed', askAgain: settled.dueAt === null };
  }

  return {
    async follow(
      { provider, environment }: Origin,
      signal: Signal,
      manner: Manner,
    ): Promise<Reaction> {
      const origin = { provider, environment };
      if (signal.record === 'payment')
        return followPayment(origin, await withCapture(origin, signal), manner);
      const followers = {
        dispute: (id: string) => disputes.follow(origin, id, manner.source),
        invoice: (id: string) => invoiceSync.follow(origin, id, manner.source, signal.paid),
        subscription: (id: string) =>
          subscriptionSync.follow(origin, { ...signal, id }, manner.source, manner.insist),
      };
      return (signal.id && (await followers[signal.record](signal.id))) || OTHER_SITE;
    },
  };
}

export type Signals = ReturnType<typeof createSignals>;
