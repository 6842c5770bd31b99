import type { PaymentSummary } from '../../../../contracts/payments';
import type { ProviderId } from '../../../../contracts/plugin';
import { adminResultUrl, publicUrl, withQuery } from '../../config/addresses';
import { isUnpaidAndOpen, type PaymentRecord } from '../../domain/payment';
import { toSummary } from '../../domain/present';
import { messageOf, notFound, StatusError } from '../../errors';
import { ProviderError } from '../../providers/provider';
import { paymentStore } from '../../store/payments';
import { isId } from '../../store/ids';
import { service, type Context } from '../lookup';

/** A buyer comes back from the provider. */
export interface ReturnsService {
  /** This and the next give the address to send the buyer on to. */
  approved(provider: ProviderId, token: unknown): Promise<string>;
  cancelled(provider: ProviderId, token: unknown): Promise<string>;
  /** For embedded buttons, where the buyer never left. */
  confirm(paymentId: string): Promise<PaymentSummary>;
}

export function returns({ strapi }: Context): ReturnsService {
  const payments = paymentStore(strapi);
  const settlement = service(strapi, 'settlement');

  async function byToken(provider: ProviderId, token: unknown): Promise<PaymentRecord> {
    // Some providers name the order in the address, and others repeat the id that they were given.
    const payment =
      isId(token) &&
      ((await payments.byOrder({ provider, orderId: token })) ??
        (await payments.first({ provider, documentId: token })));
    if (!payment) throw notFound('No payment on this site has this token.');
    return payment;
  }

  const settleApproved = (payment: PaymentRecord, alsoPending = false) =>
    settlement.settle(payment, {
      source: 'return',
      approvedAt: Infinity,
      // A decline that another caller met meanwhile is this approval's answer too.
      needed: ({ state, declines }) =>
        declines === payment.declines &&
        (isUnpaidAndOpen(state) ||
          ['confirming', 'expired'].includes(state) ||
          (alsoPending && state === 'pending' && payment.state === 'pending')),
      permit: () => service(strapi, 'guards').allowCall(payment.documentId),
    });

  /** The buyer gets the result page whatever goes wrong: it shows what the server knows. */
  async function orNothing(payment: PaymentRecord, work: Promise<PaymentRecord>) {
    try {
      return await work;
    } catch (error) {
      // Settlement has logged the provider's errors, and a limit is no fault.
      if (!(error instanceof ProviderError || error instanceof StatusError)) {
        strapi.log.error(`[pay-now] Payment ${payment.documentId}: ${messageOf(error)}`);
      }
      return undefined;
    }
  }

  async function destination(payment: PaymentRecord): Promise<string> {
    const { documentId: id, kind, state, returnUrl, cancelUrl } = payment;
    if (kind === 'pay_now') return adminResultUrl(strapi, id);
    const address =
      (isUnpaidAndOpen(state) || state === 'expired' || state === 'failed' ? cancelUrl : null) ??
      returnUrl ??
      (await service(strapi, 'settings').current()).frontendUrl;
    return address ? withQuery(address, 'payment', id) : publicUrl(strapi, `/result/${id}`);
  }

  return {
    async approved(provider, token) {
      const payment = await byToken(provider, token);
      const settled = await orNothing(payment, settleApproved(payment));
      const approveAgain = settled?.state === 'awaiting_approval' ? settled.approvalUrl : null;
      // Without an outcome the payment may well be paid, so the cancel address would mislead.
      return approveAgain ?? destination(settled ?? { ...payment, cancelUrl: null });
    },

    async cancelled(provider, token) {
      const payment = await byToken(provider, token);
      return destination((await orNothing(payment, settlement.cancel(payment))) ?? payment);
    },

    async confirm(paymentId) {
      const record = service(strapi, 'payments').record;
      try {
        return toSummary(await settleApproved(await record(paymentId), true));
      } catch (error) {
        if (!(error instanceof ProviderError)) throw error;
        return toSummary(await record(paymentId));
      }
    },
  };
}
