import type { PaymentRecord } from '../domain/payment';
import { ProviderError } from '../providers/provider';
import { paymentStore } from '../store/payments';
import { service, type Context } from './lookup';

const CONCURRENCY = 8;

/** Settles the payments whose check is due, so that none depends on a buyer or a webhook. */
export function reconciler({ strapi }: Context): { wake(): void } {
  const payments = paymentStore(strapi);
  const background = service(strapi, 'background');
  const settlement = service(strapi, 'settlement');

  async function check(payment: PaymentRecord): Promise<void> {
    // Whoever else has asked since the claim has also set the next check.
    const needed = ({ dueAt }: PaymentRecord) => dueAt === payment.dueAt;
    try {
      await settlement.settle(payment, { source: 'reconciler', needed });
    } catch (error) {
      // Settlement has logged the provider's errors, and set the next check.
      if (!(error instanceof ProviderError)) throw error;
    }
  }

  const wake = background.add('Checking open payments', {
    concurrency: CONCURRENCY,
    claim: (limit) => payments.claim(background.claim(limit)),
    run: check,
  });
  return { wake };
}
