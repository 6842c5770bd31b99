import type { X509Certificate } from 'node:crypto';

import { LRUCache } from 'lru-cache';

import { digest } from '../../domain/digest';
import { DAY_MS, HOUR_MS } from '../../domain/time';
import type { CallObserver, Gateway, Provider, SharedCache } from '../provider';
import { createClient, type Client, type Platform } from './api/client';
import type { Credentials } from './api/credentials';
import { apiAddress, environmentOfAddress, siteOf } from './api/hosts';
import { sharingTokens } from './api/shared-token';
import { createTokenSource, requestToken } from './api/tokens';
import { createTransport } from './api/transport';
import { billing } from './billing';
import { disputes } from './disputes';
import { invoicing } from './invoicing';
import { decoyOrder } from './order-body';
import { orders } from './orders';
import { payments } from './payments';
import { reports } from './reports';
import { readEvent } from './webhooks/events';
import { registerWebhook } from './webhooks/registration';
import { createVerifier, realSurroundings, SHARED_WEBHOOK_ID } from './webhooks/verifier';

const CODES =
  'AUD BRL CAD CHF CNY CZK DKK EUR GBP HKD HUF ILS JPY MXN MYR NOK NZD PHP PLN SEK SGD THB TWD USD';
const WHOLE_ONLY = ['HUF', 'JPY', 'TWD'];

export interface PayPalOptions extends Platform {
  observe: CallObserver;
  baseUrl?: string;
  timeoutMs: number;
  webhookVerification: 'local' | 'api';
  extraRoots?: X509Certificate[];
  cache?: SharedCache;
}

interface Connection {
  call: Client;
  gateway: Gateway;
}

function createConnection(credentials: Credentials, options: PayPalOptions): Connection {
  const { environment, clientId } = credentials;
  const baseUrl = apiAddress(environment, options.baseUrl);
  const send = createTransport({ ...options, baseUrl });
  const obtain = () => requestToken(send, credentials);
  const token = createTokenSource(
    options.cache ? sharingTokens(obtain, options.cache, credentials, baseUrl) : obtain,
  );
  const call = createClient(send, token, credentials, options);
  const gateway: Gateway = {
    account: digest(baseUrl, clientId, options.merchantId).slice(0, 16),
    async testConnection() {
      await obtain();
    },
    async registerWebhook(url) {
      const result = await registerWebhook(call, url);
      return { ...result, key: result.webhookId };
    },
    tokenEnds: token.renewAt,
    ...orders(call),
    ...payments(call),
    ...disputes(call, environment),
    billing: billing(call, environmentOfAddress(baseUrl) ? siteOf(environment) : baseUrl),
    invoicing: invoicing(call),
    reports: reports(call),
  };
  return { call, gateway };
}

export function createPayPal(options: PayPalOptions): Provider {
  const { baseUrl, extraRoots, timeoutMs } = options;
  const customAddress = baseUrl && !environmentOfAddress(baseUrl) ? baseUrl : null;

  // A connection holds its token, so a token never outlives its credentials or changes environment.
  const connections = new LRUCache<string, Connection>({ max: 8 });
  function connect(credentials: Credentials): Connection {
    const key = digest(credentials.environment, credentials.clientId, credentials.clientSecret);
    const connection = connections.get(key) ?? createConnection(credentials, options);
    connections.set(key, connection);
    return connection;
  }

  const verify = createVerifier(
    {
      mode: options.webhookVerification,
      customOrigin: customAddress ? new URL(customAddress).origin : undefined,
      extraRoots,
      clientFor: (credentials) => connect(credentials).call,
    },
    realSurroundings(timeoutMs),
  );

  return {
    name: 'PayPal',
    keysName: 'client ID and secret',
    needsPublicKey: true,
    chargesItself: false,
    forcesErrors: true,
    unseenWithoutReports:
      "Transaction Search is not turned on for this PayPal app, so a refund or reversal made at PayPal stays unseen if its webhook is lost, until the payment is synced. Of a subscription's or an invoice's payment, even Sync cannot tell how much a partial refund was.",
    offers: ['reauthorize', 'billing', 'invoicing', 'reports'],
    capturesInParts: true,
    // It refuses a start that is not in the future by the time it gets the call.
    billingWays: {
      sharesProduct: true,
      plansHaveTrials: true,
      leastDeferralMs: 6 * HOUR_MS,
      // It would be a second free trial, which is not followed here.
      firstChargeProblem: ({ minor }) => (minor === 0 ? 'cannot make one of 0' : undefined),
    },
    keyLifeMs: 45 * DAY_MS,
    customAddress,
    currencies: Object.fromEntries(
      CODES.split(' ').map((code) => [code, WHOLE_ONLY.includes(code) ? 0 : 2]),
    ),
    connect: ({ environment, publicKey, secret }) =>
      connect({ environment, clientId: publicKey ?? '', clientSecret: secret }).gateway,
    decoy: (environment) => decoyOrder(environment, customAddress),
    verifyWebhook: (delivery, accounts) =>
      verify(
        delivery,
        accounts.map(({ environment, publicKey, secret, webhookKey }) => ({
          environment,
          clientId: publicKey,
          clientSecret: secret,
          webhookId: environment === 'live' && webhookKey === SHARED_WEBHOOK_ID ? null : webhookKey,
        })),
      ),
    readEvent,
  };
}
