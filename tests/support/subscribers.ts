import { request } from './http';
import { shopOf } from './shop';
import type { Site } from './site';
import { eventually } from './wait';

export function subscribersOf(site: Site) {
  const shop = shopOf(site);
  const start = (price: string, token: string, more = {}) =>
    shop.api(token).post('/subscriptions', { price, ...more });
  const approve = ({ approvalUrl }: any, more = {}) =>
    site.simulator.decideSubscription({ approvalUrl, ...more });
  const read = async ({ id }: any) => (await site.admin.get(`/subscriptions/${id}`)).data;

  return {
    start,
    approve,
    read,
    me: async (token: string) => (await shop.api(token).get('/me')).data,
    atPayPal: ({ id }: any) =>
      site.simulator.subscriptions().find(({ customId }) => customId === id)!,

    atStripe: ({ id }: any) =>
      site.simulator.stripeSubscriptions().find(({ metadata }) => metadata.subscriptionId === id)!,

    /** A new user who has subscribed and come back. */
    async subscribe(price: string, user?: { token: string; id: string }, more = {}) {
      const { token, id: userId } = user ?? (await shop.member());
      const { data, text } = await start(price, token, more);
      if (!data) throw new Error(text);
      await request(approve(data));
      return { id: data.id, token, userId };
    },

    reaches: (subscription: any, state: string) =>
      eventually(async () => {
        const latest = await read(subscription);
        if (latest.state !== state) throw new Error(`${latest.state}, and not ${state}`);
        return latest;
      }),
  };
}

export const monthlyPlan = (name: string, more = {}): any => ({
  product_id: 'PROD-00000000000000000',
  name,
  billing_cycles: [
    { tenure_type: 'TRIAL', sequence: 1, frequency: { interval_unit: 'WEEK', interval_count: 2 } },
    {
      tenure_type: 'REGULAR',
      sequence: 2,
      total_cycles: 0,
      frequency: { interval_unit: 'MONTH' },
      pricing_scheme: { fixed_price: { currency_code: 'EUR', value: '5.0' } },
    },
  ],
  payment_preferences: {},
  ...more,
});
