import { z } from 'zod';

import type { WebhookRegistration } from '../../../../../contracts/webhooks';
import { ProviderError } from '../../provider';
import type { Client } from '../api/client';
import { readAnswer } from '../api/errors';
import { SUBSCRIBED_TYPES } from './events';

const WEBHOOKS = '/v1/notifications/webhooks';

const webhookBody = z.object({
  id: z.string().min(1).max(255),
  url: z.string(),
  event_types: z.array(z.object({ name: z.string() })),
});
const listBody = z.object({ webhooks: z.array(webhookBody).default([]) });

const named = (types: Iterable<string>) => [...types].map((name) => ({ name }));

/**
 * Finds this site's webhook by its address alone. A saved id may have come with a copy of another
 * site's database, and moving that webhook here would cut the other site off.
 */
async function updateExisting(call: Client, url: string): Promise<string | undefined> {
  const { webhooks } = readAnswer(listBody, await call({ method: 'GET', path: WEBHOOKS }));
  const ours = webhooks.find((webhook) => webhook.url === url);
  if (!ours) return undefined;
  const types = ours.event_types.map(({ name }) => name);
  if (!types.includes('*') && SUBSCRIBED_TYPES.some((type) => !types.includes(type))) {
    const value = named(new Set([...types, ...SUBSCRIBED_TYPES]));
    const body = [{ op: 'replace', path: '/event_types', value }];
    await call({ method: 'PATCH', path: `${WEBHOOKS}/${encodeURIComponent(ours.id)}`, body });
  }
  return ours.id;
}

export async function registerWebhook(call: Client, url: string): Promise<WebhookRegistration> {
  const existing = await updateExisting(call, url);
  if (existing) return { webhookId: existing, created: false };
  try {
    const body = { url, event_types: named(SUBSCRIBED_TYPES) };
    const made = readAnswer(webhookBody, await call({ method: 'POST', path: WEBHOOKS, body }));
    return { webhookId: made.id, created: true };
  } catch (error) {
    if (!(error instanceof ProviderError)) throw error;
    if (error.facts.issue === 'WEBHOOK_NUMBER_LIMIT_EXCEEDED') {
      const advice =
        "This PayPal app has ten webhooks, the most that it may. Delete one in PayPal's developer dashboard.";
      throw new ProviderError(advice, error.facts);
    }
    // The call has no request id, so a retry after a lost answer is refused as a duplicate.
    const webhookId = await updateExisting(call, url);
    if (!webhookId) throw error;
    return { webhookId, created: true };
  }
}
