import { client } from '../support/http';
import { startProxy } from '../support/proxy';
import { useSite } from '../support/use-site';

let proxy: Awaited<ReturnType<typeof startProxy>>;
const site = useSite(async () => ({ env: (proxy = await startProxy()).env }));
afterAll(() => proxy.close());

test.each([
  ['approve', 'return', 'completed'],
  ['cancel', 'cancel', 'cancelled'],
] as const)(
  'behind a proxy, %s leads through configured addresses',
  async (choice, route, state) => {
    const admin = client(`${proxy.url}/pay-now`, site.admin.token);
    const payment = (await admin.post('/payments', { amount: '1', currency: 'USD' })).data;
    expect(site.choose(payment, choice)).toContain(
      `${proxy.url}/v1/pay-now/paypal/${route}?token=`,
    );

    const { location } = await site.comeBack(payment, choice);

    expect(location).toBe(`${proxy.url}/panel/settings/pay-now/pay?payment=${payment.id}`);
    expect((await site.read(payment)).state).toBe(state);
  },
);
