import type { Source } from '../../../../contracts/payments';
import type { ListRequest } from '../../../../contracts/requests';
import { describeMoney } from '../../domain/balance';
import { toDispute, type DisputeFacts, type DisputeRecord } from '../../domain/dispute';
import type { Origin } from '../../domain/followed';
import { amountOf, type PaymentRecord } from '../../domain/payment';
import { toPayment } from '../../domain/present';
import type { Reaction } from '../../domain/signal';
import type { Store } from '../../store';
import { isUniqueViolation } from '../../store/query';
import type { Alerts } from '../events/alerts';
import type { Outbox } from '../events/outbox';
import type { InvoiceSync } from '../invoices/invoice-sync';
import type { Cause } from '../lifecycle/subject';
import type { Payments } from '../payments/records';
import type { Settlement } from '../payments/settlement';
import type { Story } from '../payments/story';
import type { Settings } from '../settings/settings';
import type { Site } from '../settings/site';
import type { SubscriptionSync } from '../subscriptions/subscription-sync';

interface Needs {
  store: Store;
  settings: Settings;
  site: Site;
  outbox: Outbox;
  alerts: Alerts;
  story: Story;
  settlement: Settlement;
  payments: Payments;
  invoiceSync: InvoiceSync;
  subscriptionSync: SubscriptionSync;
}

export function createDisputes({
  store,
  settings,
  site,
  outbox,
  alerts,
  story,
  settlement,
  payments,
  invoiceSync,
  subscriptionSync,
}: Needs) {
  /** The dispute may be the first word of its charge, so the record that it names is brought up to date. */
  async function catchUp(
    origin: Origin,
    { reference, invoiceNumber: number }: DisputeFacts,
    captureId: string,
    source: Source,
  ): Promise<unknown> {
    const invoice = number && (await store.invoices.first({ ...origin, number }));
    if (invoice && invoice.providerInvoiceId)
      await invoiceSync.follow(origin, invoice.providerInvoiceId, source);
    const documentId =
      reference ?? (await (await settings.gatewayOf(origin)).referenceOf(captureId));
    if (!documentId) return subscriptionSync.findCharge(origin, captureId, source);
    const payment = await store.payments.first({ ...origin, documentId });
    if (payment) return settlement.settle(payment, { source });
    const subscription = await store.subscriptions.first({ ...origin, documentId });
    return subscription && subscriptionSync.settle(subscription, { source, isThorough: true });
  }

  /** Only the charge's id ties a dispute to a payment. */
  async function paymentOf(origin: Origin, { captureIds }: DisputeFacts) {
    for (const captureId of captureIds) {
      const payment = await payments.byCapture(origin, captureId);
      if (payment) return payment;
    }
    return undefined;
  }

  async function announce(
    known: DisputeRecord | undefined,
    record: DisputeRecord,
    paid: PaymentRecord,
    source: Source,
  ) {
    if (known?.state === record.state && known.outcome === record.outcome) return;
    const [dispute, payment] = [toDispute(record), toPayment(paid)];
    const amount = describeMoney({ minor: record.amountMinor, currency: record.currency });
    const steps: ('opened' | 'updated' | 'resolved')[] = known ? [] : ['opened'];
    if (record.state === 'resolved') steps.push('resolved');
    else if (known) steps.push('updated');
    for (const step of steps) {
      await story.add(payment, { source, amount, action: `dispute_${step}` });
      await outbox.publish(`dispute.${step}`, { dispute, payment });
    }
    if (known && record.state !== 'needs_response') return;
    const deadline = dispute.respondBy ? ` Respond by ${dispute.respondBy.slice(0, 10)}.` : '';
    const message = `${amount} of payment ${payment.id} is disputed.${deadline}`;
    await outbox.alert({ kind: 'dispute', message, paymentId: payment.id });
  }

  /** It was opened before its charge's subscription was imported. */
  const isHistory = async ({ subscriptionId }: PaymentRecord, { openedAt }: DisputeFacts) =>
    (openedAt ?? Infinity) <
    ((await store.subscriptions.find(subscriptionId ?? ''))?.importedAt ?? 0);

  /** False when another caller wrote meanwhile. */
  async function save(
    payment: PaymentRecord,
    facts: DisputeFacts,
    askedAt: number,
    source: Source,
  ) {
    const { provider, environment, documentId: paymentId } = payment;
    const { id: providerDisputeId, state, outcome, reason, respondBy, url } = facts;
    const { minor: amountMinor, currency } = facts.amount ?? amountOf(payment);
    const identity = { provider, environment, providerDisputeId };
    const values = {
      ...identity,
      ...{ state, outcome, reason, respondBy, url },
      ...{ paymentId, amountMinor, currency, askedAt, reach: null },
    };
    const known = await store.disputes.first(identity);
    if (known && known.askedAt >= askedAt) return true;
    const isTold = known || !outcome || !(await isHistory(payment, facts));
    try {
      return await store.inTransaction(async () => {
        if (known && !(await store.disputes.replace(known, values))) return false;
        const record = known ? { ...known, ...values } : await store.disputes.insert(values);
        if (isTold) await announce(known, record, payment, source);
        return true;
      });
    } catch (error) {
      if (isUniqueViolation(error)) return false;
      throw error;
    }
  }

  /** A loss takes the money, and a win after a loss brings it back. */
  async function settleFor(payment: PaymentRecord, facts: DisputeFacts, source: Source) {
    const { id: providerDisputeId, outcome, openedAt: since, captureIds, amount } = facts;
    const { documentId: paymentId } = payment;
    // Once a loss has its reversal, a later refund must not be taken for another.
    const isApplied =
      outcome &&
      (await store.disputes.first({ paymentId, providerDisputeId, outcome })) &&
      (outcome !== 'lost' || (await store.movements.first({ paymentId, type: 'reversal' })));
    if (isApplied) return payment;
    const refunds = { isReversal: true, since, captureIds, amount };
    if (outcome === 'lost') return settlement.settle(payment, { source, refunds });
    return outcome === 'won' && payment.refundedMinor > 0
      ? settlement.settle(payment, { source })
      : payment;
  }

  /** Notes that the credentials in force do not find a dispute which is open here. */
  async function lose(origin: Origin, providerDisputeId: string): Promise<undefined> {
    const known = await store.disputes.first({ ...origin, providerDisputeId });
    if (!known || known.state === 'resolved' || known.reach) return;
    await alerts.unreachable(origin);
    await store.disputes.replace(known, { reach: 'lost' });
  }

  return {
    lose,

    /** Ends one that is out of reach, with no ruling. */
    async close({ documentId }: DisputeRecord, cause: Cause, comment: string): Promise<void> {
      const known = await store.disputes.first({ documentId, reach: 'lost' });
      if (!known) return;
      const payment = await payments.record(known.paymentId);
      const changes = {
        state: 'resolved',
        outcome: 'closed',
        reach: 'closed',
        askedAt: Date.now(),
      } as const;
      await store.inTransaction(async () => {
        if (!(await store.disputes.replace(known, changes))) return;
        await story.add(toPayment(payment), { ...cause, action: 'closed', comment });
        await announce(known, { ...known, ...changes }, payment, cause.source);
      });
    },

    /** Asks the provider about a dispute and stores the answer. Nothing when it is not this site's. */
    async follow(origin: Origin, disputeId: string, source: Source): Promise<Reaction | undefined> {
      const askedAt = Date.now();
      const facts = await (await settings.gatewayOf(origin)).readDispute(disputeId);
      if (!facts) return lose(origin, disputeId);
      const known = await paymentOf(origin, facts);
      for (const id of known ? [] : facts.captureIds) await catchUp(origin, facts, id, source);
      const payment = known ?? (await paymentOf(origin, facts));
      if (!payment) return undefined;
      await site.refuseElsewhere(payment);
      // The money comes first, because a dispute that is stored as resolved is not looked at again.
      const settled = await settleFor(payment, facts, source);
      while (!(await save(settled, facts, askedAt, source)));
      return { outcome: 'settled', paymentId: payment.documentId, isErased: !!payment.erasedAt };
    },

    async list(request: ListRequest) {
      const { data, meta } = await store.disputes.list(request);
      return { data: data.map(toDispute), meta };
    },
  };
}

export type Disputes = ReturnType<typeof createDisputes>;
