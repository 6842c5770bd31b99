import { createHmac } from 'node:crypto';
import type Stripe from 'stripe';
import { z } from 'zod';
import type { Courier } from '../courier';
import type { Route } from '../http';
import { isLive, newId, type Call, type Endpoint, type StripeBooks } from './books';
import { missing, readParams } from './errors';
import { flag, list } from './params';
import { listOf } from './sales';

export function sign(secret: string, body: string, now = Date.now()): Record<string, string> {
  const time = Math.floor(now / 1000);
  return {
    'Stripe-Signature': `t=${time},v1=${createHmac('sha256', secret).update(`${time}.${body}`).digest('hex')}`,
  };
}

/** `now` is the time that the receiver compares a signature's with. */
export const announceTo =
  (courier: Courier, books: StripeBooks, now: () => number): StripeBooks['announce'] =>
  (account, type, object) => {
    const envelope: Pick<Stripe.Event, 'id' | 'created' | 'object' | 'livemode' | 'type'> = {
      ...books.stamp('evt'),
      object: 'event',
      livemode: isLive(account),
      type,
    };
    for (const { account: owner, secret, endpoint } of books.endpoints.values()) {
      const isWanted = endpoint.enabled_events.some((each) => each === type || each === '*');
      if (owner !== account || !isWanted) continue;
      const body = JSON.stringify(
        { ...envelope, api_version: endpoint.api_version, data: { object } },
        null,
        2,
      );
      courier.send({ url: endpoint.url, type, body, headers: () => sign(secret, body, now()) });
    }
  };

const createParams = z.strictObject({
  url: z.url(),
  enabled_events: list(z.string()),
  api_version: z.string().nullable().default(null),
  description: z.string().optional(),
});
const updateParams = z.strictObject({
  enabled_events: list(z.string()).optional(),
  disabled: flag.optional(),
});

export function webhookRoutes(books: StripeBooks): Route<Call, unknown>[] {
  const path = '/v1/webhook_endpoints';
  function find({ account }: Call, id: string): Endpoint {
    const found = books.endpoints.get(id);
    if (found?.account !== account) throw missing(id);
    return found.endpoint;
  }
  return [
    {
      method: 'GET',
      path,
      handle: ({ account }) =>
        listOf(
          [...books.endpoints.values()]
            .flatMap((each) => (each.account === account ? each.endpoint : []))
            .reverse(),
          path,
          100,
        ),
    },
    {
      method: 'POST',
      path,
      handle({ account, params }) {
        const { description, ...given } = readParams(createParams, params);
        const endpoint: Endpoint = {
          ...books.stamp('we'),
          ...given,
          object: 'webhook_endpoint',
          status: 'enabled',
        };
        const secret = newId('whsec');
        books.endpoints.set(endpoint.id, { account, secret, endpoint });
        return { ...endpoint, secret };
      },
    },
    {
      method: 'POST',
      path: `${path}/:id`,
      handle(call, id) {
        const endpoint = find(call, id);
        endpoint.enabled_events =
          readParams(updateParams, call.params).enabled_events ?? endpoint.enabled_events;
        return endpoint;
      },
    },
    {
      method: 'DELETE',
      path: `${path}/:id`,
      handle(call, id): Stripe.DeletedWebhookEndpoint {
        books.endpoints.delete(find(call, id).id);
        return { id, object: 'webhook_endpoint', deleted: true };
      },
    },
  ];
}
