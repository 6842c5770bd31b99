import { LRUCache } from 'lru-cache';
import { digest } from '../../domain/digest';
import { HOUR_MS } from '../../domain/time';
import type { Gateway, Keys, Provider } from '../provider';
import { billing } from './billing';
import { createClient, type ClientOptions } from './client';
import { disputes } from './disputes';
import { readEvent, SUBSCRIBED_TYPES } from './events';
import { keyProblem } from './keys';
import { lookUp } from './lookup';
import { CURRENCIES, leastOf } from './money';
import { decoyOrder } from './order-body';
import { orders } from './orders';
import { payments } from './payments';
import { reports } from './reports';
import { registerWebhook, verifyWebhook } from './webhooks';

function createGateway(keys: Keys, options: ClientOptions): Gateway {
  const call = createClient(keys, options);
  return {
    account: digest(options.baseUrl, keys.secret).slice(0, 16),
    async testConnection() {
      await call((stripe) => stripe.balance.retrieve());
      // A disputed payment cannot be read without them.
      await call((stripe) => stripe.disputes.list({ limit: 1 }));
    },
    registerWebhook: registerWebhook(call),
    read: lookUp(call),
    billing: billing(call),
    reports: reports(call),
    ...orders(call),
    ...payments(call),
    ...disputes(call, keys.environment),
  };
}

export function createStripe(options: ClientOptions): Provider {
  const { baseUrl = null } = options;
  const customAddress = baseUrl === 'https://api.stripe.com' ? null : baseUrl;
  const gateways = new LRUCache<string, Gateway>({ max: 8 });
  return {
    name: 'Stripe',
    keysName: 'secret key',
    needsPublicKey: false,
    offers: ['billing', 'reports'],
    // A first charge can wait only if it is two days away, and a link lives for three hours.
    billingWays: {
      sharesProduct: false,
      plansHaveTrials: false,
      leastDeferralMs: 52 * HOUR_MS,
      firstChargeProblem: (_, isDeferred) =>
        isDeferred
          ? 'might spend it on the free bill before that: this subscription begins with a trial, or with time that is already paid for'
          : undefined,
    },
    webhookRevision: digest(SUBSCRIBED_TYPES),
    unseenWithoutReports:
      'This Stripe key may not read the balance and its sources, so a refund that is made or fails at Stripe stays unseen if its webhook is lost, until the payment is synced.',
    chargesItself: true,
    capturesInParts: false,
    forcesErrors: false,
    customAddress,
    currencies: CURRENCIES,
    leastOf,
    keyLifeMs: 24 * HOUR_MS,
    keyProblem,
    connect(keys) {
      const name = digest(keys.environment, keys.secret);
      const gateway = gateways.get(name) ?? createGateway(keys, options);
      gateways.set(name, gateway);
      return gateway;
    },
    decoy: (environment, flow) => decoyOrder(environment, flow, customAddress),
    verifyWebhook,
    readEvent,
  };
}
