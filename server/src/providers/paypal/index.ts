import { LRUCache } from 'lru-cache';

import { digest } from '../../domain/digest';
import type { Credentials, Gateway, Provider } from '../provider';
import { createClient } from './client';
import { apiAddress } from './hosts';
import { orders } from './orders';
import { createTokenSource, requestToken } from './tokens';
import { createTransport } from './transport';

const CODES =
  'AUD BRL CAD CHF CNY CZK DKK EUR GBP HKD HUF ILS JPY MXN MYR NOK NZD PHP PLN SEK SGD THB TWD USD';
const WHOLE_ONLY = ['HUF', 'JPY', 'TWD'];

export interface PayPalOptions {
  baseUrl?: string;
  timeoutMs: number;
}

function createGateway(credentials: Credentials, options: PayPalOptions): Gateway {
  const { environment, clientId } = credentials;
  const baseUrl = apiAddress(environment, options.baseUrl);
  const send = createTransport({ baseUrl, timeoutMs: options.timeoutMs });
  const token = createTokenSource(() => requestToken(send, credentials));
  const call = createClient(send, token, environment);
  return {
    account: digest(baseUrl, clientId).slice(0, 16),
    async testConnection() {
      await requestToken(send, credentials);
    },
    ...orders(call),
  };
}

export function createPayPal(options: PayPalOptions): Provider {
  // A gateway holds its token, so a token never outlives its credentials or changes environment.
  const gateways = new LRUCache<string, Gateway>({ max: 8 });
  return {
    name: 'PayPal',
    currencies: Object.fromEntries(
      CODES.split(' ').map((code) => [code, WHOLE_ONLY.includes(code) ? 0 : 2]),
    ),
    connect(credentials) {
      const key = digest(credentials.environment, credentials.clientId, credentials.clientSecret);
      const gateway = gateways.get(key) ?? createGateway(credentials, options);
      gateways.set(key, gateway);
      return gateway;
    },
  };
}
