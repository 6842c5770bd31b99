import type { Environment, ProviderId } from '../../../contracts/plugin';
import type { WebhookOutcome } from '../../../contracts/webhooks';
import type { PaymentRecord } from '../domain/payment';
import { isNews, type PaymentSignal, type Signal } from '../domain/signal';
import { paymentStore } from '../store/payments';
import { service, type Context } from './lookup';

export interface Origin {
  provider: ProviderId;
  environment: Environment;
}

export interface Followed {
  outcome: WebhookOutcome;
  paymentId?: string;
  /** The provider's API may be behind its event, and nothing else will ask again. */
  askAgain?: boolean;
}

export interface SignalsService {
  /** `insist` asks the provider even when the signal says nothing new. */
  follow(origin: Origin, signal: Signal, insist?: boolean): Promise<Followed>;
}

/** Finds the record that a webhook points at, and settles it. */
export function signals({ strapi }: Context): SignalsService {
  const payments = paymentStore(strapi);
  const settlement = service(strapi, 'settlement');

  async function findPayment({ provider, environment }: Origin, signal: PaymentSignal) {
    const by = (where: Partial<PaymentRecord>) =>
      payments.first({ provider, environment, ...where });
    const { orderId, captureId, paymentId } = signal;
    if (orderId) return by({ providerOrderId: orderId });
    const captured = captureId ? await by({ providerCaptureId: captureId }) : undefined;
    return captured ?? (paymentId ? by({ documentId: paymentId }) : undefined);
  }

  return {
    async follow(origin, signal, insist = false) {
      const payment = await findPayment(origin, signal);
      if (!payment) return { outcome: 'other_site' };
      const paymentId = payment.documentId;

      let wasAsked = false;
      const settled = await settlement.settle(payment, {
        source: 'webhook',
        // An order stays approved after a decline, so the event may be about the declined funding.
        approved: signal.says === 'approved' && payment.declines === 0,
        needed: (latest) => (wasAsked = insist || isNews(latest, signal)),
      });
      if (!wasAsked) return { outcome: 'known', paymentId };
      const isVague = signal.says === 'changed' || signal.says === 'approved';
      if (isVague || !isNews(settled, signal)) return { outcome: 'settled', paymentId };
      return { outcome: 'unconfirmed', paymentId, askAgain: settled.dueAt === null };
    },
  };
}
