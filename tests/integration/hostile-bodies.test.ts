import { hostileRequests } from '../support/hostile';
import { OPEN_SHOP, shopOf } from '../support/shop';
import { useSite } from '../support/use-site';

const site = useSite({
  stripe: true,
  webhooks: true,
  env: { ...OPEN_SHOP, NODE_OPTIONS: '--max-old-space-size=256' },
});

test('in a small heap, every public route refuses huge and deeply nested bodies, and goes on selling', async () => {
  const shop = shopOf(site);
  await shop.open();
  const requests = await hostileRequests(site);
  site.simulator.clearCalls();
  const others: string[] = [];
  for (const { name, send } of requests) {
    const status = await send();
    if (![400, 401, 404, 413, 415].includes(status)) others.push(`${name}: ${status}`);
  }
  expect([requests.length > 50, others, site.calls()]).toEqual([true, [], []]);
  expect((await shop.buy((await shop.sell()).key)).state).toBe('completed');
});
