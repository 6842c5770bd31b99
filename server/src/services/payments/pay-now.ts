import type { PaymentSummary, PayNowStatus, ProviderStatus } from '../../../../contracts/payments';
import type { ProviderId } from '../../../../contracts/plugin';
import type { CreatePaymentRequest } from '../../../../contracts/requests';
import type { Addresses } from '../../config/addresses';
import { digest } from '../../domain/digest';
import { toSummary } from '../../domain/present';
import { conflict, invalidField } from '../../errors';
import type { Actor } from '../../store/timeline';
import type { Amounts } from '../settings/amounts';
import type { Providers } from '../settings/providers';
import type { Settings } from '../settings/settings';
import type { Starter } from './starter';

interface Needs {
  addresses: Addresses;
  providers: Providers;
  settings: Settings;
  amounts: Amounts;
  starter: Starter;
}

/** The Pay Now button: an admin starts a payment of an amount that they typed. */
export function createPayNow({ addresses, providers, settings, amounts, starter }: Needs) {
  function statusOf(id: ProviderId): ProviderStatus {
    const { customAddress, currencies, forcesErrors } = providers.get(id);
    return { id, customAddress, currencies, forcesErrors };
  }

  return {
    async status(): Promise<PayNowStatus> {
      const { environment, defaultAmount, defaultCurrency, inUse, account } =
        await settings.current();
      const [first, ...others] = inUse();
      return {
        ...{ environment, defaultAmount, defaultCurrency, adminUrl: addresses.admin() },
        problem: account(first).problem,
        providers: [statusOf(first), ...others.map(statusOf)],
      };
    },

    async start(
      request: CreatePaymentRequest,
      actor: Actor,
      key?: string,
    ): Promise<PaymentSummary> {
      const current = await settings.current();
      const { intent, mockError, provider = current.inUse()[0] } = request;
      const { name, forcesErrors } = providers.get(provider);
      const amount = amounts.read(provider, { amount: request.amount, currency: request.currency });
      amounts.checkTotal(provider, amount, 'amount');
      const { environment } = current;
      if (request.environment && request.environment !== environment)
        throw conflict(`The site has switched to ${environment}. Reload the page before you pay.`);
      if (mockError && environment !== 'sandbox')
        throw invalidField('mockError', 'Errors can be forced only in the sandbox.');
      if (mockError && !forcesErrors)
        throw invalidField('mockError', `${name} has test cards for forcing errors.`);

      const description = request.description?.trim() ? request.description : null;
      const requestHash = digest(provider, intent, amount.minor, amount.currency, description);
      const requestKey = key ? digest('pay-now', actor.id, key) : null;
      const draft = { provider, intent, mockError, amount, description, requestKey, requestHash };
      return toSummary(
        await starter.start({ ...draft, kind: 'pay_now', startedBy: actor.id }, current, actor),
      );
    },
  };
}
