import { z } from 'zod';

import { isLoopback, type Courier } from '../courier';
import { Refusal, type Route } from '../http';
import { newId, type Books, type Call, type Webhook } from './books';
import { newDebugId, notFound, readBody } from './errors';
import { link } from './order-view';
import type { Signer } from './signer';

const WEBHOOKS = '/v1/notifications/webhooks';
const MAX_WEBHOOKS = 10;

const eventTypes = z.array(z.object({ name: z.string() })).min(1);
const webhookRequest = z.object({ url: z.url().max(2048), event_types: eventTypes });
const patchRequest = z.array(
  z.object({ op: z.literal('replace'), path: z.literal('/event_types'), value: eventTypes }),
);
const verifyRequest = z.object({
  auth_algo: z.string().max(100),
  cert_url: z.url().max(500),
  transmission_id: z.string().max(50),
  transmission_sig: z.string().max(500),
  transmission_time: z.string().max(100),
  webhook_id: z.string().max(50),
  webhook_event: z.looseObject({}),
});

const refusal = (name: string, message: string): Refusal =>
  new Refusal({ status: 400, body: { name, message, debug_id: newDebugId() } });

const view = (books: Books, { id, url, types }: Webhook) => ({
  id,
  url,
  event_types: types.map((name) => ({ name })),
  links: [link(books, 'self', `${WEBHOOKS}/${id}`)],
});

export const webhooksOf = (books: Books, account: string): Webhook[] =>
  books.webhooks.filter((webhook) => webhook.account === account);

export function addWebhook(books: Books, account: string, url: string, types: string[]): Webhook {
  const existing = webhooksOf(books, account);
  if (!url.startsWith('https://') && !isLoopback(url)) {
    throw refusal('VALIDATION_ERROR', 'A webhook address is HTTPS.');
  }
  if (existing.some((webhook) => webhook.url === url)) {
    throw refusal('WEBHOOK_URL_ALREADY_EXISTS', 'There is a webhook for this address.');
  }
  if (existing.length >= MAX_WEBHOOKS) {
    throw refusal('WEBHOOK_NUMBER_LIMIT_EXCEEDED', 'An app has at most ten webhooks.');
  }
  const webhook = { id: newId(), account, url, types };
  books.webhooks.push(webhook);
  return webhook;
}

/** The event's own text inside a verify request, with and without the space around it. */
function embeddedEvent(text: string): string[] {
  const rest = text.replace(/^[^]*?"webhook_event"\s*:/, '');
  let depth = 0;
  for (const { 0: token, index } of rest.matchAll(/"(?:[^"\\]|\\.)*"|[{}]/g)) {
    depth += token === '{' ? 1 : token === '}' ? -1 : 0;
    if (depth > 0) continue;
    const spaced = rest.slice(0, index + 1 + rest.slice(index + 1).search(/\S/));
    return [spaced, spaced.trim()];
  }
  return [];
}

function isGenuine(books: Books, signer: Signer, call: Call): boolean {
  const request = readBody(verifyRequest, call.text);
  const { transmission_id: id, transmission_time: time, webhook_id: webhookId } = request;
  return (
    webhooksOf(books, call.account).some((webhook) => webhook.id === webhookId) &&
    embeddedEvent(call.text).some((body) =>
      signer.hasSigned(id, time, webhookId, body, request.transmission_sig),
    )
  );
}

export const webhookRoutes = (books: Books, signer: Signer): Route<Call>[] => [
  {
    method: 'GET',
    path: WEBHOOKS,
    handle: ({ account }) => ({
      status: 200,
      body: { webhooks: webhooksOf(books, account).map((webhook) => view(books, webhook)) },
    }),
  },
  {
    method: 'POST',
    path: WEBHOOKS,
    handle({ account, text }) {
      const { url, event_types } = readBody(webhookRequest, text);
      const types = event_types.map(({ name }) => name);
      return { status: 201, body: view(books, addWebhook(books, account, url, types)) };
    },
  },
  {
    method: 'PATCH',
    path: `${WEBHOOKS}/:id`,
    handle({ account, text }, id) {
      const webhook = webhooksOf(books, account).find((each) => each.id === id);
      if (!webhook) throw notFound();
      for (const { value } of readBody(patchRequest, text)) {
        webhook.types = value.map(({ name }) => name);
      }
      return { status: 200, body: view(books, webhook) };
    },
  },
  {
    method: 'POST',
    path: '/v1/notifications/verify-webhook-signature',
    handle: (call) => ({
      status: 200,
      body: { verification_status: isGenuine(books, signer, call) ? 'SUCCESS' : 'FAILURE' },
    }),
  },
];

/** Sends each event to every webhook of its account that asks for its type. */
export function announceTo(courier: Courier, signer: Signer, books: Books): Books['announce'] {
  return (account, type, resourceType, resource) => {
    const body = JSON.stringify({
      id: `WH-${newId()}-${newId()}`,
      event_version: '1.0',
      create_time: new Date(books.clock.now()).toISOString(),
      resource_type: resourceType,
      resource_version: resourceType === 'sale' ? undefined : '2.0',
      event_type: type,
      summary: `A simulated ${type} event`,
      resource,
    });
    for (const { id, url, types } of webhooksOf(books, account)) {
      if (!types.includes(type) && !types.includes('*')) continue;
      // A retry keeps its first transmission id, time and signature.
      const headers = signer.sign(id, body);
      courier.send({ url, type, body, headers: () => headers });
    }
  };
}
