import type { Gateway, Provider } from '../provider';
import { API_VERSION, loadStripe, orMissing, unreadable, type Client } from './client';
import { SUBSCRIBED_TYPES } from './events';

const TOLERANCE_SECONDS = 300;

export const verifyWebhook: Provider['verifyWebhook'] = async ({ headers, body }, accounts) => {
  if (!accounts.some(({ webhookKey }) => webhookKey)) {
    return {
      verdict: 'undecided',
      reason: 'No signing secret is set. Register the webhook on the Credentials page.',
    };
  }
  const { signature } = (await loadStripe()).webhooks;
  const header = String(headers['stripe-signature'] ?? '');
  const signer = accounts.find(({ webhookKey }) => {
    try {
      return webhookKey && signature?.verifyHeader(body, header, webhookKey, TOLERANCE_SECONDS);
    } catch {
      return false;
    }
  });
  return signer
    ? { verdict: 'genuine', environment: signer.environment }
    : {
        verdict: 'forged',
        reason: 'The Stripe-Signature header is missing, wrong, or more than five minutes old.',
      };
};

/** Stripe tells a signing secret only once, so an endpoint whose secret is not known is replaced. */
export const registerWebhook =
  (call: Client): Gateway['registerWebhook'] =>
  async (url, knownKey) => {
    const { data } = await call((stripe) => stripe.webhookEndpoints.list({ limit: 100 }));
    const ours = data.filter((endpoint) => endpoint.url === url);
    const [existing] = ours;
    if (existing && knownKey) {
      const types = existing.enabled_events as typeof SUBSCRIBED_TYPES;
      const wanted = existing.enabled_events.includes('*')
        ? undefined
        : [...new Set([...types, ...SUBSCRIBED_TYPES])];
      await call((stripe) =>
        stripe.webhookEndpoints.update(existing.id, { enabled_events: wanted, disabled: false }),
      );
      return { webhookId: existing.id, created: false, key: knownKey };
    }
    const body = {
      url,
      enabled_events: SUBSCRIBED_TYPES,
      api_version: API_VERSION,
      description: 'Pay Now for Strapi',
    } as const;
    const made = await call((stripe) => stripe.webhookEndpoints.create(body));
    if (!made.secret) throw unreadable(made);
    for (const { id } of ours) await orMissing(call((stripe) => stripe.webhookEndpoints.del(id)));
    return { webhookId: made.id, created: true, key: made.secret };
  };
