import type { ProviderId } from '../../../contracts/plugin';
import { resultUrl } from '../config/addresses';
import { isUnpaidAndOpen, type PaymentRecord } from '../domain/payment';
import { messageOf, notFound } from '../errors';
import { ProviderError } from '../providers/provider';
import { paymentStore } from '../store/payments';
import { isId } from '../store/table';
import { service, type Context } from './lookup';

/** A buyer comes back from the provider. Each method gives the address to send them on to. */
export interface ReturnsService {
  approved(provider: ProviderId, token: unknown): Promise<string>;
  cancelled(provider: ProviderId, token: unknown): Promise<string>;
}

export function returns({ strapi }: Context): ReturnsService {
  const payments = paymentStore(strapi);
  const settlement = service(strapi, 'settlement');

  async function byToken(provider: ProviderId, token: unknown): Promise<PaymentRecord> {
    const payment = isId(token) && (await payments.first({ provider, providerOrderId: token }));
    if (!payment) throw notFound('No payment on this site has this token.');
    return payment;
  }

  /** The buyer gets the result page whatever goes wrong: it shows what the server knows. */
  async function orNothing(payment: PaymentRecord, work: Promise<PaymentRecord>) {
    try {
      return await work;
    } catch (error) {
      // Settlement has logged the provider's errors.
      if (!(error instanceof ProviderError)) {
        strapi.log.error(`[pay-now] Payment ${payment.documentId}: ${messageOf(error)}`);
      }
      return undefined;
    }
  }

  return {
    async approved(provider, token) {
      const payment = await byToken(provider, token);
      // A decline that another caller met meanwhile is this approval's answer too.
      const needed = ({ state, declines }: PaymentRecord) =>
        declines === payment.declines &&
        (isUnpaidAndOpen(state) || state === 'confirming' || state === 'expired');
      const cause = { source: 'return' as const, approved: true, needed };
      const settled = await orNothing(payment, settlement.settle(payment, cause));
      const approveAgain = settled?.state === 'awaiting_approval' ? settled.approvalUrl : null;
      return approveAgain ?? resultUrl(strapi, payment.documentId);
    },

    async cancelled(provider, token) {
      const payment = await byToken(provider, token);
      await orNothing(payment, settlement.cancel(payment));
      return resultUrl(strapi, payment.documentId);
    },
  };
}
