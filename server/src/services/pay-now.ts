import { v4 as uuid } from 'uuid';

import type { Money } from '../../../contracts/money';
import type { PaymentSummary, PayNowStatus } from '../../../contracts/payments';
import type { CreatePaymentRequest } from '../../../contracts/requests';
import { adminUrl } from '../config/addresses';
import { digest } from '../domain/digest';
import type { PaymentRecord } from '../domain/payment';
import { toSummary } from '../domain/present';
import { conflict } from '../errors';
import { paymentStore } from '../store/payments';
import { isUniqueViolation, type NewRow } from '../store/table';
import type { Actor } from '../store/timeline';
import { service, type Context } from './lookup';

export interface PayNowService {
  status(): Promise<PayNowStatus>;
  start(
    request: CreatePaymentRequest,
    actor: Actor,
    idempotencyKey?: string,
  ): Promise<PaymentSummary>;
}

const unpaid = ({ minor, currency }: Money) =>
  ({
    state: 'created',
    reason: null,
    currency,
    amountMinor: minor,
    refundedMinor: 0,
    feeMinor: null,
    netMinor: null,
    approvalUrl: null,
    providerOrderId: null,
    providerCaptureId: null,
    payerId: null,
    payerName: null,
    payerEmail: null,
    paidAt: null,
    orderKey: uuid(),
    captureKey: uuid(),
    declines: 0,
    sentBack: 0,
    checks: 0,
  }) satisfies Partial<NewRow<PaymentRecord>>;

/** The Pay Now button: an admin starts a payment of an amount that they typed. */
export function payNow({ strapi }: Context): PayNowService {
  const payments = paymentStore(strapi);
  const providers = service(strapi, 'providers');
  const settlement = service(strapi, 'settlement');

  async function repeat(earlier: PaymentRecord, requestHash: string, actor: Actor) {
    if (earlier.requestHash !== requestHash) {
      throw conflict('This Idempotency-Key was used for a different payment. Send a new key.');
    }
    const needed = ({ state }: PaymentRecord) => state === 'created';
    const payment = await settlement.settle(earlier, { source: 'checkout', actor, needed });
    return toSummary(payment);
  }

  return {
    async status() {
      const settings = await service(strapi, 'settings').current();
      const { environment, defaultAmount, defaultCurrency } = settings;

      return {
        environment,
        problem: settings.account(environment).problem,
        customApiAddress: providers.get('paypal').customAddress,
        adminUrl: adminUrl(strapi),
        defaultAmount,
        defaultCurrency,
        currencies: providers.get('paypal').currencies,
      };
    },

    async start(request, actor, idempotencyKey) {
      const { provider, intent } = request;
      const amount = providers.chargeable(provider, request);
      const description = request.description?.trim() ? request.description : null;
      const requestHash = digest(provider, intent, amount.minor, amount.currency, description);
      const requestKey = idempotencyKey ? digest('pay-now', idempotencyKey) : null;

      const settings = await service(strapi, 'settings').current();
      const { environment } = settings;
      if (request.environment && request.environment !== environment) {
        throw conflict(`The site has switched to ${environment}. Reload the page before you pay.`);
      }
      const { account } = providers.gateway(provider, environment, settings);
      const lease = settlement.newLease();
      const cause = { source: 'checkout' as const, actor };
      let held: PaymentRecord;
      try {
        held = await service(strapi, 'ledger').open(
          {
            ...unpaid(amount),
            ...lease,
            dueAt: lease.leaseUntil,
            provider,
            environment,
            account,
            description,
            startedBy: actor.id,
            requestKey,
            requestHash,
          },
          cause,
        );
      } catch (error) {
        const earlier =
          requestKey && isUniqueViolation(error) && (await payments.first({ requestKey }));
        if (!earlier) throw error;
        return repeat(earlier, requestHash, actor);
      }
      return toSummary(await settlement.settleHeld(held, cause, settings));
    },
  };
}
