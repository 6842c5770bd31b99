import type { PaymentRecord } from '../../domain/payment';
import { paymentStore } from '../../store/payments';
import { taskStore } from '../../store/tasks';
import { service, type Context } from '../lookup';
import { createLeases } from '../runtime/leases';
import type { Supplies } from './stock';

const COUNTED_FOR = 'stock';

/** Sandbox payments count against the stock, so that it can be tried, until the site goes live. */
export function sandboxStock({ strapi }: Context): { followEnvironment(): Promise<void> } {
  const payments = paymentStore(strapi);
  const tasks = taskStore(strapi);
  const leases = createLeases(strapi, payments);
  const environmentNow = async () =>
    (await service(strapi, 'stock').isLive()) ? 'live' : 'sandbox';

  async function followEnvironment(): Promise<void> {
    // No index finds these payments, so they are looked for once after each switch.
    const environment = await environmentNow();
    if ((await tasks.find(COUNTED_FOR))?.mark === environment) return;
    const seen: Supplies = new Map();
    const leave = (held: PaymentRecord) => service(strapi, 'ledger').leaveLiveStock(held, seen);
    while ((await environmentNow()) === 'live') {
      const batch = await payments.withSandboxStock();
      if (batch.length === 0) break;
      for (const payment of batch) await leases.exclusively(payment, leave);
    }
    await tasks.set(COUNTED_FOR, { mark: environment });
  }

  service(strapi, 'background').every('Giving back sandbox stock', followEnvironment);
  return { followEnvironment };
}
