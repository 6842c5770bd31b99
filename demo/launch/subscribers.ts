import type { Core } from '@strapi/strapi';

import type { Simulator } from '../../dist/simulator/index.js';
import type { SubscriptionSummary } from '../../dist/strapi-server.js';

interface Plot {
  provider: 'paypal' | 'stripe';
  price: string;
  cancels?: boolean;
}

/** By the day, counted back from today, on which each subscribes. */
const PLOTS: Record<number, Plot> = {
  26: { provider: 'stripe', price: 'basic-monthly' },
  23: { provider: 'paypal', price: 'pro-monthly' },
  19: { provider: 'stripe', price: 'pro-monthly', cancels: true },
  12: { provider: 'paypal', price: 'basic-monthly' },
  8: { provider: 'stripe', price: 'pro-monthly' },
  3: { provider: 'stripe', price: 'pro-yearly' },
};

/** A new user subscribes through the storefront, if that day has one. */
export async function subscribeOn(
  day: number,
  strapi: Core.Strapi,
  simulator: Simulator,
): Promise<void> {
  const plot = PLOTS[day];
  if (!plot) return;
  const users = strapi.plugin('users-permissions');
  const { id: role } = (await strapi.db
    .query('plugin::users-permissions.role')
    .findOne({ where: { type: 'authenticated' } })) as { id: number };
  const username = `subscriber${day}`;
  const { id } = (await users.service('user').add({
    username,
    email: `${username}@example.com`,
    role,
    provider: 'local',
    confirmed: true,
  })) as { id: number };
  const token = (await users.service('jwt').issue({ id })) as string;
  // Not the public address, which may be a tunnel's.
  const local = (path: string) =>
    `http://127.0.0.1:${strapi.config.get<number>('server.port')}${path}`;

  async function post(path: string, body: object): Promise<SubscriptionSummary> {
    const response = await fetch(local(`/api/pay-now/subscriptions${path}`), {
      method: 'POST',
      headers: { Authorization: `Bearer ${token}`, 'Content-Type': 'application/json' },
      body: JSON.stringify(body),
    });
    if (!response.ok) throw new Error(`The sample subscription failed: ${await response.text()}`);
    return ((await response.json()) as { data: SubscriptionSummary }).data;
  }

  const { provider, price, cancels } = plot;
  const subscription = await post('', { provider, price });
  simulator.decideSubscription({ approvalUrl: subscription.approvalUrl ?? '' });
  await strapi.plugin('pay-now').service('subscriptions').sync(subscription.id);
  if (cancels) await post(`/${subscription.id}/cancel`, {});
}
