import type { SettingChange } from '../../../../contracts/settings';
import type { SiteStanding } from '../../../../contracts/site';
import type { Addresses } from '../../config/addresses';
import { FIRST_MARK } from '../../domain/site';
import type { Log } from '../../host/app';
import type { Store } from '../../store';
import type { Actor } from '../../store/timeline';
import type { Site } from '../settings/site';
import { HISTORY_SUBJECT } from './credentials';

interface Needs {
  store: Store;
  log: Log;
  addresses: Addresses;

  site: Site;
}

/** A site that starts at an address, and one that has moved. */
export function createMoving({ store, log, addresses, site }: Needs) {
  /** False when there was none to take, or someone else was first. */
  async function takeMarks(): Promise<boolean> {
    const { all, elsewhere } = await site.marks();
    let hasMoved = false;
    for (const mark of elsewhere)
      if (await store.marks.move(mark, all.get(mark) ?? '', addresses.site())) hasMoved = true;
    return hasMoved;
  }

  return {
    /** Call it when the server listens. A command such as `strapi export` may not have its address. */
    async arrive(): Promise<void> {
      const { all, elsewhere } = await site.marks();
      // Format 1 has no marks, so its live records belong to the address that first serves them.
      if (all.size === 0 && (await store.marks.hasLiveRecords()))
        await store.marks.add(FIRST_MARK, addresses.site());
      // A first live checkout that was refused leaves a mark, and no record.
      if (elsewhere.length && !(await store.marks.hasLiveRecords())) await takeMarks();
      const { address, earlierAddresses: earlier } = await site.standing();
      if (earlier.length) {
        log.warn(
          `This database took live money at ${earlier.join(' and ')}, and now runs at ${address}. Those records are left alone. If the site has moved, confirm that under Payments → Health.`,
        );
      }
      // The site may be back at the address that they wait for.
      await site.resumeJobs();
    },

    /** Makes the live records of every earlier address this one's, and starts what has waited. */
    async confirm(actor: Actor): Promise<SiteStanding> {
      const changes: SettingChange[] = [
        { setting: 'address', action: 'set', value: addresses.site() },
      ];
      await store.inTransaction(async () => {
        if (await takeMarks()) await store.timeline().add(HISTORY_SUBJECT, { changes }, actor);
      });
      await site.resumeJobs();
      return site.standing();
    },
  };
}
