import type { Core } from '@strapi/strapi';

import { minorDigits, type Money } from '../../../../contracts/money';
import { FLOWS } from '../../../../contracts/payments';
import { PROVIDERS } from '../../../../contracts/plugin';
import type { TestConnectionRequest } from '../../../../contracts/requests';
import { KEY_FIELDS, type ConnectionTest } from '../../../../contracts/settings';
import { providerUrl } from '../../config/addresses';
import {
  ProviderError,
  type Gateway,
  type OrderRequest,
  type Provider,
} from '../../providers/provider';
import { newId } from '../../store/ids';
import { service } from '../lookup';

const USUAL_UNITS = 10;
// Ten units of some currencies are worth less than a provider charges, and only it knows the rate.
const [RAISE_BY, MAX_RAISES] = [100, 2];

function amountFor({ currencies, leastOf }: Provider, wanted: string): Money {
  const currency = wanted in currencies ? wanted : 'USD';
  const usual = USUAL_UNITS * 10 ** minorDigits(currency);
  return { currency, minor: Math.max(usual, 2 * (leastOf?.(currency) ?? 0)) };
}

/** Nobody is given the order's link, and its id is no payment's, so its events are ignored. */
async function abandonOrder(
  gateway: Gateway,
  order: Omit<OrderRequest, 'paymentId' | 'key'>,
  raisesLeft = MAX_RAISES,
): Promise<void> {
  try {
    const opened = await gateway.openOrder({ ...order, paymentId: newId(), key: newId() });
    if (opened.kind !== 'opened') return;
    const { orderId } = opened;
    await gateway
      .read({ orderId, captureId: null, refundIds: [] })
      .finally(() => gateway.closeOrder?.(orderId));
  } catch (error) {
    const isTooSmall = error instanceof ProviderError && error.facts.amountIs === 'small';
    if (!isTooSmall || raisesLeft === 0) throw error;
    const amount = { ...order.amount, minor: order.amount.minor * RAISE_BY };
    return abandonOrder(gateway, { ...order, amount }, raisesLeft - 1);
  }
}

/** Tries the given keys, or else the saved ones, on what a first buyer's checkout needs. */
export async function testConnection(
  strapi: Core.Strapi,
  request: TestConnectionRequest,
): Promise<ConnectionTest> {
  const providers = service(strapi, 'providers');
  const settings = await service(strapi, 'settings').current();
  const { provider: id = PROVIDERS[0], environment = settings.environment } = request;
  const provider = providers.get(id);
  const { problem, ...account } = settings.account(id, environment);
  for (const role of ['publicKey', 'secret'] as const) {
    const key = request[KEY_FIELDS[id][role]];
    const message = key && provider.keyProblem?.(role, key, environment);
    if (message) return { ok: false, message };
    account[role] = key || account[role];
  }
  try {
    const gateway = providers.connect(id, account, problem);
    await gateway.testConnection();
    // Where the embedded flow has a key of its own, it is another kind of order.
    for (const flow of gateway.clientSecretOf ? FLOWS : (['redirect'] as const))
      await abandonOrder(gateway, {
        amount: amountFor(provider, settings.defaultCurrency),
        description: 'Connection test',
        cart: null,
        flow,
        intent: 'capture',
        brandName: settings.brandName,
        email: null,
        returnUrl: providerUrl(strapi, id, 'return'),
        cancelUrl: providerUrl(strapi, id, 'cancel'),
      });
    return { ok: true };
  } catch (error) {
    if (error instanceof ProviderError) return { ok: false, message: error.message };
    throw error;
  }
}
