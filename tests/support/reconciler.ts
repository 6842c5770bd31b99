import { WOKEN } from '../../server/src/domain/followed';
import type { Site } from './site';
import { eventually } from './wait';

const LONG_AGO = 1;

/** With no move to confirm, this only has all background work look for what is due. */
export const wakeWorkers = (site: Site) => site.admin.post('/site/confirm');

/** Makes the reconciler's next look at a record happen now, and waits for its end. */
export async function reconcile(site: Site, table: string, { id }: { id: string }) {
  await site.edit(table, id, { dueAt: LONG_AGO, checks: WOKEN });
  await wakeWorkers(site);
  await eventually(async () => {
    const { checks, leaseToken, dueAt } = await site.app.run(
      (strapi, at) =>
        strapi.db.query(`plugin::pay-now.${at.table}`).findOne({ where: { documentId: at.id } }),
      { table, id },
    );
    // A claim passes over a row that is being written, and leaves it to the next interval.
    if (Number(dueAt) === LONG_AGO) await wakeWorkers(site);
    if (checks === WOKEN || leaseToken) throw new Error('It is still being checked.');
  });
}
