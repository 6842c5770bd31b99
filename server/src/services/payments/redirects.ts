import type { ProviderId } from '../../../../contracts/plugin';
import { withQuery, type Addresses } from '../../config/addresses';
import { hasEndedUnpaid, isUnpaidAndOpen, type PaymentRecord } from '../../domain/payment';
import { messageOf, notFound } from '../../errors';
import type { Log } from '../../host/app';
import { ProviderError } from '../../providers/provider';
import type { Store } from '../../store';
import { isId } from '../../store/ids';
import { isExpected } from '../lifecycle/check';
import type { Settings } from '../settings/settings';
import type { Payments } from './records';
import type { Settlement } from './settlement';

interface Needs {
  store: Store;
  log: Log;
  addresses: Addresses;
  settings: Settings;
  settlement: Settlement;
  payments: Payments;
}

/** A buyer comes back from the provider. */
export function createBuyerRedirects({
  store,
  log,
  addresses,
  settings,
  settlement,
  payments,
}: Needs) {
  const settleApproved = (payment: PaymentRecord, alsoPending = false) =>
    settlement.settle(payment, {
      source: 'return',
      approvedAt: Infinity,
      isLimited: true,
      // A decline that another caller met meanwhile is this approval's answer too.
      needed: ({ state, declines }) =>
        declines === payment.declines &&
        (isUnpaidAndOpen(state) ||
          ['confirming', 'expired'].includes(state) ||
          (alsoPending && state === 'pending' && payment.state === 'pending')),
    });

  async function destination(payment: PaymentRecord): Promise<string> {
    const { documentId: id, kind, state, returnUrl, cancelUrl } = payment;
    if (kind === 'pay_now') return addresses.adminResult(id);
    const isUnpaid = isUnpaidAndOpen(state) || hasEndedUnpaid(state);
    const address =
      (isUnpaid ? cancelUrl : null) ?? returnUrl ?? (await settings.current()).frontendUrl;
    return address ? withQuery(address, 'payment', id) : addresses.result(id);
  }

  return {
    /** Gives the address to send the buyer on to. */
    async back(provider: ProviderId, token: unknown, hasApproved: boolean): Promise<string> {
      // Some providers name the order in the address, and others repeat the id that they were given.
      const payment =
        isId(token) &&
        ((await store.payments.byOrder({ provider, orderId: token })) ??
          (await store.payments.first({ provider, documentId: token })));
      if (!payment) throw notFound('No payment on this site has this token.');

      // The buyer gets the result page whatever goes wrong: it shows what the server knows.
      const settled = await (
        hasApproved ? settleApproved(payment) : settlement.cancel(payment)
      ).catch((error: unknown) => {
        if (!isExpected(error)) log.error(`Payment ${payment.documentId}: ${messageOf(error)}`);
      });
      if (!hasApproved) return destination(settled ?? payment);
      const approveAgain = settled?.state === 'awaiting_approval' ? settled.approvalUrl : null;
      // Without an outcome the payment may well be paid, so the cancel address would mislead.
      return approveAgain ?? destination(settled ?? { ...payment, cancelUrl: null });
    },

    /** For embedded buttons, where the buyer never left. */
    async confirm(paymentId: string): Promise<PaymentRecord> {
      try {
        return await settleApproved(await payments.record(paymentId), true);
      } catch (error) {
        if (!(error instanceof ProviderError)) throw error;
        return payments.record(paymentId);
      }
    },
  };
}
