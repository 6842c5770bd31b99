import type { PaymentSummary, PayNowStatus } from '../../../contracts/payments';
import type { CreatePaymentRequest } from '../../../contracts/requests';
import { adminUrl } from '../config/addresses';
import { digest } from '../domain/digest';
import { toSummary } from '../domain/present';
import { conflict, invalidField } from '../errors';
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

/** The Pay Now button: an admin starts a payment of an amount that they typed. */
export function payNow({ strapi }: Context): PayNowService {
  const providers = service(strapi, 'providers');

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
      const { provider, intent, mockError } = request;
      const amount = providers.chargeable(provider, request);
      const description = request.description?.trim() ? request.description : null;
      const requestHash = digest(provider, intent, amount.minor, amount.currency, description);
      const requestKey = idempotencyKey ? digest('pay-now', idempotencyKey) : null;

      const settings = await service(strapi, 'settings').current();
      const { environment } = settings;
      if (request.environment && request.environment !== environment) {
        throw conflict(`The site has switched to ${environment}. Reload the page before you pay.`);
      }
      if (mockError && environment !== 'sandbox')
        throw invalidField('mockError', 'Errors can be forced only in the sandbox.');
      const draft = {
        provider,
        intent,
        mockError,
        amount,
        description,
        requestKey,
        requestHash,
        startedBy: actor.id,
      };
      const opening = service(strapi, 'opening');
      return toSummary(await opening.open({ ...draft, kind: 'pay_now' }, settings, actor));
    },
  };
}
