import { minorDigits, type Money } from '../../../../contracts/money';
import { FLOWS } from '../../../../contracts/payments';
import { PROVIDERS } from '../../../../contracts/plugin';
import type { TestConnectionRequest } from '../../../../contracts/requests';
import { KEY_FIELDS, type ConnectionTest } from '../../../../contracts/settings';
import type { Addresses } from '../../config/addresses';
import {
  ProviderError,
  type Gateway,
  type OrderRequest,
  type Provider,
} from '../../providers/provider';
import { newId } from '../../store/ids';
import type { Providers } from '../settings/providers';
import type { Settings } from '../settings/settings';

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

interface Needs {
  addresses: Addresses;
  providers: Providers;
  settings: Settings;
}

/** Tries the given keys, or else the saved ones, on what a first buyer's checkout needs. */
export const createConnectionTest =
  ({ addresses, providers, settings }: Needs) =>
  async (request: TestConnectionRequest): Promise<ConnectionTest> => {
    const current = await settings.current();
    const { provider: id = PROVIDERS[0], environment = current.environment } = request;
    const provider = providers.get(id);
    const account = current.account(id, environment);
    for (const role of ['publicKey', 'secret'] as const) {
      const key = request[KEY_FIELDS[id][role]];
      const message = key && provider.keyProblem?.(role, key, environment);
      if (message) return { ok: false, message };
      account[role] = key || account[role];
    }
    try {
      const gateway = providers.connect(id, account);
      await gateway.testConnection();
      // Where the embedded flow has a key of its own, it is another kind of order.
      for (const flow of gateway.clientSecretOf ? FLOWS : (['redirect'] as const))
        await abandonOrder(gateway, {
          amount: amountFor(provider, current.defaultCurrency),
          description: 'Connection test',
          cart: null,
          flow,
          intent: 'capture',
          brandName: current.brandName,
          email: null,
          locale: null,
          labels: { shipping: '', tax: '' },
          ...addresses.waysBack(id),
        });
      return { ok: true };
    } catch (error) {
      if (error instanceof ProviderError) return { ok: false, message: error.message };
      throw error;
    }
  };
