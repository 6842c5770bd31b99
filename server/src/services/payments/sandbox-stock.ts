import type { Store } from '../../store';
import type { Ledger } from './ledger';
import type { Supplies, Stock } from './stock';

const COUNTED_FOR = 'stock';

interface Needs {
  store: Store;
  stock: Stock;
  ledger: Ledger;
}

/** Sandbox payments count against the stock, so that it can be tried, until the site goes live. */
export function createSandboxStock({ store: { payments, tasks }, stock, ledger }: Needs) {
  return {
    async followEnvironment(): Promise<void> {
      // No index finds these payments, so they are looked for once after each switch.
      const mark = (await stock.isLive()) ? 'live' : 'sandbox';
      if ((await tasks.find(COUNTED_FOR))?.mark === mark) return;
      const supplies: Supplies = new Map();
      while (await stock.isLive()) {
        const batch = await payments.withSandboxStock();
        if (batch.length === 0) break;
        // Any write takes such a payment out of the stock.
        for (const payment of batch)
          await ledger.hold(payment, { source: 'system' }, (check) =>
            check.edit({ changes: {}, supplies }),
          );
      }
      await tasks.set(COUNTED_FOR, { mark });
    },
  };
}

export type SandboxStock = ReturnType<typeof createSandboxStock>;
