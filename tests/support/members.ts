import { clockOf, MOVABLE_CLOCK } from './clock';
import { request } from './http';
import { mailIn } from './mail';
import { eventsAbout, recordEvents } from './recorder';
import { OPEN_SHOP, shopOf } from './shop';
import { subscribersOf } from './subscribers';
import { useSite } from './use-site';

export const [MINUTE, DAY] = [60_000, 86_400_000];

/** A site with both providers whose clock can be moved, for tests of what takes days. */
export function useMembersSite(env = {}) {
  const site = useSite({
    webhooks: true,
    stripe: true,
    setup: recordEvents,
    simulator: { siteSharesClock: true },
    env: { ...OPEN_SHOP, ...MOVABLE_CLOCK, ...env },
  });
  const [shop, subscribers, clock] = [shopOf(site), subscribersOf(site), clockOf(site)];
  let products = 0;
  beforeAll(() => shop.open());

  return {
    ...{ site, shop, clock },
    ...subscribers,
    mailsTo: async (subscription: any) => {
      await site.idle();
      return mailIn(site.folder, (await subscribers.read(subscription)).userEmail);
    },
    withoutWebhooks: () => site.simulator.deliverWebhooks({ drop: 1 }),
    own: ({ id, token }: any, action: string, body = {}) =>
      shop.api(token).post(`/subscriptions/${id}/${action}`, body),
    alertsAbout: async (record: { id: string } | null) =>
      (await eventsAbout(site, record)).flatMap(({ alert }) => alert ?? []),
    concerns: async () =>
      Object.fromEntries(
        (await site.admin.get('/health')).data.attention.map(({ concern, count }: any) => [
          concern,
          count,
        ]),
      ),

    /** A new product with a price of each kind. Gives their keys. */
    async product(fields: object = {}) {
      const slug = `product-${++products}`;
      const { documentId } = await shop.save('product', 'create', {
        data: { name: slug, slug, tier: slug, ...fields },
      });
      const prices = {
        monthly: { amount: '20', interval: 'month' },
        yearly: { amount: '120', interval: 'year' },
        trial: { amount: '20', interval: 'month', trialDays: 14 },
        term: { amount: '130', months: 12 },
      };
      for (const [name, price] of Object.entries(prices))
        await shop.save('price', 'create', {
          data: { product: documentId, key: `${slug}-${name}`, currency: 'USD', ...price },
        });
      const keys = Object.fromEntries(Object.keys(prices).map((name) => [name, `${slug}-${name}`]));
      return { documentId, slug, ...(keys as Record<keyof typeof prices, string>) };
    },

    /** A link that its user has turned back from. */
    async turnBack(price: string, token: string) {
      const { data } = await subscribers.start(price, token);
      await request(subscribers.approve(data, { approve: false }));
      return data;
    },

    /** For how many days from now a user holds each product. */
    async daysOf({ id, userId = id }: { id: string; userId?: string }): Promise<number[]> {
      const { access } = (await site.admin.get(`/members/${userId}`)).data;
      return access.map(({ until }: any) => Math.round((Date.parse(until) - clock.now()) / DAY));
    },
  };
}
