import { paymentStore } from '../../store/payments';
import { taskStore } from '../../store/tasks';
import { createLeases } from '../runtime/leases';
import { service, type Context } from '../lookup';

const LAST_PASS = 'reconciler';

/** Settles the payments whose check is due, so that none depends on a buyer or a webhook. */
export function reconciler({ strapi }: Context): { lastPass(): Promise<string | null> } {
  const tasks = taskStore(strapi);
  const settlement = service(strapi, 'settlement');

  createLeases(strapi, paymentStore(strapi)).reconcile(
    'Checking open payments',
    (payment, needed) => settlement.settle(payment, { source: 'reconciler', needed }),
  );
  service(strapi, 'background').every('Noting the pass', () =>
    tasks.set(LAST_PASS, { mark: new Date().toISOString() }),
  );

  return { lastPass: async () => (await tasks.find(LAST_PASS))?.mark ?? null };
}
