import type { SettingChange } from '../../../../contracts/settings';
import type { SiteStanding } from '../../../../contracts/site';
import { siteUrl } from '../../config/addresses';
import { marksElsewhere } from '../../domain/site';
import { inboxStore } from '../../store/inbox';
import { outboxStore } from '../../store/outbox';
import { siteMarkStore } from '../../store/site-marks';
import { timelineStore, type Actor } from '../../store/timeline';
import { inTransaction } from '../../store/transactions';
import { service, type Context } from '../lookup';
import { HISTORY_SUBJECT } from './credentials';

export interface MovingService {
  /** Call it when the server listens. A command such as `strapi export` may not have its address. */
  arrive(): Promise<void>;
  /** Makes the live records of every earlier address this one's, and starts what has waited. */
  confirm(actor: Actor): Promise<SiteStanding>;
}

export function moving({ strapi }: Context): MovingService {
  const store = siteMarkStore(strapi);
  const site = service(strapi, 'site');

  /** False when there was none to take, or someone else was first. */
  async function takeMarks(): Promise<boolean> {
    const [marks, address] = [await store.all(), siteUrl(strapi)];
    let hasMoved = false;
    for (const mark of marksElsewhere(marks, address))
      if (await store.move(mark, marks.get(mark) ?? '', address)) hasMoved = true;
    return hasMoved;
  }

  async function resumeJobs(): Promise<void> {
    for (const jobs of [inboxStore(strapi), outboxStore(strapi)])
      await jobs.resumePutOff(Date.now());
    service(strapi, 'background').wakeAll();
  }

  return {
    async arrive() {
      await site.adoptUnmarked();
      // A first live checkout that was refused leaves a mark, and no record.
      if ((await site.elsewhere()).length && !(await store.hasLiveRecords())) await takeMarks();
      const { address, earlierAddresses: earlier } = await site.standing();
      if (earlier.length) {
        strapi.log.warn(
          `[pay-now] This database took live money at ${earlier.join(' and ')}, and now runs at ${address}. Those records are left alone. If the site has moved, confirm that under Payments → Health.`,
        );
      }
      // The site may be back at the address that they wait for.
      await resumeJobs();
    },

    async confirm(actor) {
      await inTransaction(strapi, async () => {
        const hasMoved = await takeMarks();
        const changes: SettingChange[] = [
          { setting: 'address', action: 'set', value: siteUrl(strapi) },
        ];
        if (hasMoved) await timelineStore(strapi).add(HISTORY_SUBJECT, { changes }, actor);
      });
      await resumeJobs();
      return site.standing();
    },
  };
}
