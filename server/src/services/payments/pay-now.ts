import type { PaymentSummary, PayNowStatus, ProviderStatus } from '../../../../contracts/payments';
import type { ProviderId } from '../../../../contracts/plugin';
import type { CreatePaymentRequest } from '../../../../contracts/requests';
import { adminUrl } from '../../config/addresses';
import { digest } from '../../domain/digest';
import { toSummary } from '../../domain/present';
import { conflict, invalidField } from '../../errors';
import type { Actor } from '../../store/timeline';
import { service, type Context } from '../lookup';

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

  const amounts = service(strapi, 'amounts');

  function statusOf(id: ProviderId): ProviderStatus {
    const { customAddress, currencies, forcesErrors } = providers.get(id);
    return { id, customAddress, currencies, forcesErrors };
  }

  return {
    async status() {
      const settings = await service(strapi, 'settings').current();
      const { environment, defaultAmount, defaultCurrency } = settings;
      const [first, ...others] = providers.inUse(settings);
      return {
        environment,
        problem: settings.account(first, environment).problem,
        adminUrl: adminUrl(strapi),
        defaultAmount,
        defaultCurrency,
        providers: [statusOf(first), ...others.map(statusOf)],
      };
    },

    async start(request, actor, idempotencyKey) {
      const { intent, mockError } = request;
      const settings = await service(strapi, 'settings').current();
      const provider = request.provider ?? providers.inUse(settings)[0];
      const amount = amounts.read(provider, { amount: request.amount, currency: request.currency });
      amounts.checkTotal(provider, amount, 'amount');
      const description = request.description?.trim() ? request.description : null;
      const requestHash = digest(provider, intent, amount.minor, amount.currency, description);
      const requestKey = idempotencyKey ? digest('pay-now', actor.id, idempotencyKey) : null;

      const { environment } = settings;
      if (request.environment && request.environment !== environment) {
        throw conflict(`The site has switched to ${environment}. Reload the page before you pay.`);
      }
      if (mockError && environment !== 'sandbox')
        throw invalidField('mockError', 'Errors can be forced only in the sandbox.');
      if (mockError && !providers.get(provider).forcesErrors)
        throw invalidField(
          'mockError',
          `${providers.get(provider).name} has test cards for forcing errors.`,
        );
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
