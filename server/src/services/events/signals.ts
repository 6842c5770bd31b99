import type { WebhookOutcome } from '../../../../contracts/webhooks';
import type { Origin } from '../../domain/followed';
import type { PaymentRecord } from '../../domain/payment';
import { isNews, needsRows, type PaymentSignal, type Signal } from '../../domain/signal';
import { movementStore } from '../../store/movements';
import { paymentStore } from '../../store/payments';
import { subscriptionStore } from '../../store/subscriptions';
import { service, type Context } from '../lookup';

export interface Reaction {
  outcome: WebhookOutcome;
  paymentId?: string;
  /** The invoice or subscription that it was about. */
  recordId?: string;
  /** The provider's API may be behind its event, and nothing else will ask again. */
  askAgain?: boolean;
  /** The payer's data has been erased, and must not stay in the event's body. */
  isErased?: boolean;
}

interface Manner {
  /** Asks the provider even when the signal says nothing new. */
  insist: boolean;
  /** Called before the provider is asked, which may fail. */
  onFound(found: Pick<Reaction, 'paymentId' | 'isErased'>): void;
}

export interface SignalsService {
  follow(origin: Origin, signal: Signal, manner: Manner): Promise<Reaction>;
}

const ELSEWHERE: Reaction = { outcome: 'other_site' };

/** Finds the record that a webhook points at, and settles it. */
export function signals({ strapi }: Context): SignalsService {
  const payments = paymentStore(strapi);
  const movements = movementStore(strapi);

  async function findPayment({ provider, environment }: Origin, signal: PaymentSignal) {
    const by = (where: Partial<PaymentRecord>) =>
      payments.first({ provider, environment, ...where });
    const { orderId, captureId, paymentId } = signal;
    const ordered = orderId && (await payments.byOrder({ provider, environment, orderId }));
    if (ordered) return ordered;
    const captured =
      captureId &&
      (await service(strapi, 'payments').byCapture({ provider, environment }, captureId));
    return captured || (paymentId ? by({ documentId: paymentId }) : undefined);
  }

  /** An id that may be a capture's or a refund's, and is no capture here, is tried as a refund's. */
  async function withCapture(origin: Origin, signal: PaymentSignal): Promise<PaymentSignal> {
    const { captureId, refundId } = signal;
    if (!refundId || captureId !== refundId) return signal;
    const [row] = await movements.byProviderIds(origin, [refundId]);
    if (row) return { ...signal, captureId: row.captureId ?? captureId };
    const gateway = await service(strapi, 'providers').gatewayOf(origin);
    return { ...signal, captureId: (await gateway.captureOfRefund?.(refundId)) ?? captureId };
  }

  async function followPayment(
    origin: Origin,
    signal: PaymentSignal,
    { insist, onFound }: Manner,
  ): Promise<Reaction> {
    const payment = await findPayment(origin, signal);
    if (!payment) return ELSEWHERE;
    const { says, refundId } = signal;
    const found = { paymentId: payment.documentId, isErased: payment.erasedAt !== null };
    onFound(found);
    const isNewsOf = async (latest: PaymentRecord) =>
      isNews(latest, refundId || needsRows(latest) ? await movements.of(latest) : [], signal);

    let wasAsked = false;
    const settled = await service(strapi, 'settlement').settle(payment, {
      source: 'webhook',
      approvedAt: says === 'approved' ? (signal.at ?? 0) : undefined,
      refunds: refundId ? { ids: [refundId], isReversal: says === 'reversed' } : undefined,
      needed: async (latest) => (wasAsked = insist || (await isNewsOf(latest))),
    });
    if (!wasAsked) return { ...found, outcome: 'known' };
    const isVague = says === 'changed' || says === 'approved' || says === 'unpaid';
    if (isVague || !(await isNewsOf(settled))) return { ...found, outcome: 'settled' };
    // A subscription's charge may show its refund only in that subscription's own list.
    const subscription =
      settled.subscriptionId && (await subscriptionStore(strapi).find(settled.subscriptionId));
    if (subscription) {
      const reversedId = says === 'reversed' ? signal.captureId : undefined;
      await service(strapi, 'subscription-sync').settle(subscription, {
        source: 'webhook',
        isThorough: true,
        reversedId,
      });
      const { refundedMinor = 0 } = (await payments.find(found.paymentId)) ?? {};
      if (refundedMinor >= settled.amountMinor) return { ...found, outcome: 'settled' };
    }
    return { ...found, outcome: 'unconfirmed', askAgain: settled.dueAt === null };
  }

  return {
    async follow({ provider, environment }, signal, manner) {
      const origin = { provider, environment };
      if (signal.record === 'payment')
        return followPayment(origin, await withCapture(origin, signal), manner);
      if (!signal.id) return ELSEWHERE;
      const followers = {
        dispute: (id: string) => service(strapi, 'disputes').follow(origin, id),
        invoice: (id: string) => service(strapi, 'invoice-sync').follow(origin, id),
        subscription: (id: string) =>
          service(strapi, 'subscription-sync').follow(origin, id, signal.captureId),
      };
      return (await followers[signal.record](signal.id)) ?? ELSEWHERE;
    },
  };
}
