import type { Environment } from '../../../../contracts/plugin';
import type { SiteStanding } from '../../../../contracts/site';
import { siteUrl } from '../../config/addresses';
import { FIRST_MARK, marksElsewhere, type Marked } from '../../domain/site';
import { ElsewhereError } from '../../errors';
import { newId } from '../../store/ids';
import { siteMarkStore } from '../../store/site-marks';
import type { Context } from '../lookup';

/** Tells the live records of this address from those that came with a copy of a database. */
export interface SiteService {
  /** The mark for a record that is begun here. Call it outside a transaction. */
  markFor(environment: Environment): Promise<string | null>;
  /** The mark for one that is found at the provider, which the earlier site would find too. */
  markForFound(environment: Environment): Promise<string | null>;
  /** The marks of other addresses. */
  elsewhere(): Promise<string[]>;
  isElsewhere(record: Marked): Promise<boolean>;
  /** Throws an `ElsewhereError`. */
  refuseElsewhere(record: Marked): Promise<void>;
  /** Of its own, that is. */
  hasLiveRecords(): Promise<boolean>;
  standing(): Promise<SiteStanding>;
  /** Live records from before there were marks belong to the address that first serves them. */
  adoptUnmarked(): Promise<void>;
}

export function site({ strapi }: Context): SiteService {
  const store = siteMarkStore(strapi);
  const elsewhere = async () => marksElsewhere(await store.all(), siteUrl(strapi));

  async function markFor(environment: Environment): Promise<string | null> {
    if (environment !== 'live') return null;
    const marks = await store.all();
    const others = marksElsewhere(marks, siteUrl(strapi));
    const own = [...marks.keys()].find((mark) => !others.includes(mark));
    if (own) return own;
    await store.add(marks.size ? newId() : FIRST_MARK, siteUrl(strapi));
    return markFor(environment);
  }

  const isElsewhere: SiteService['isElsewhere'] = async ({ environment, site: mark }) =>
    environment === 'live' && (await elsewhere()).includes(mark ?? FIRST_MARK);

  return {
    markFor,
    elsewhere,
    isElsewhere,

    markForFound: async (environment) =>
      environment === 'live' ? ((await elsewhere())[0] ?? markFor(environment)) : null,

    async refuseElsewhere(record) {
      if (await isElsewhere(record)) throw new ElsewhereError();
    },

    async hasLiveRecords() {
      const marks = await store.all();
      return marks.size > marksElsewhere(marks, siteUrl(strapi)).length;
    },

    async standing() {
      const [marks, address] = [await store.all(), siteUrl(strapi)];
      const earlier = marksElsewhere(marks, address).flatMap((mark) => marks.get(mark) ?? []);
      return { address, earlierAddresses: [...new Set(earlier)] };
    },

    async adoptUnmarked() {
      if ((await store.all()).size === 0 && (await store.hasLiveRecords()))
        await store.add(FIRST_MARK, siteUrl(strapi));
    },
  };
}
