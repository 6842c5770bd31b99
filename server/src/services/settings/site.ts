import type { Environment } from '../../../../contracts/plugin';
import type { SiteStanding } from '../../../../contracts/site';
import type { Addresses } from '../../config/addresses';
import { FIRST_MARK, marksElsewhere, type Marked } from '../../domain/site';
import { ElsewhereError } from '../../errors';
import type { Store } from '../../store';
import { newId } from '../../store/ids';
import type { Background } from '../runtime/background';

interface Needs {
  store: Store;
  addresses: Addresses;
  background: Background;
}

/** Tells the live records of this address from those that came with a copy of a database. */
export function createSite({ store, addresses, background }: Needs) {
  async function marks() {
    const all = await store.marks.all();
    const elsewhere = marksElsewhere(all, addresses.site());
    return { all, elsewhere, own: [...all.keys()].find((mark) => !elsewhere.includes(mark)) };
  }

  /**
   * The mark for a new record. One that is found at the provider belongs to an earlier site, which
   * would find it too. Call it outside a transaction.
   */
  async function markFor(environment: Environment, isFound = false): Promise<string | null> {
    if (environment !== 'live') return null;
    const { all, elsewhere, own } = await marks();
    const mark = (isFound && elsewhere[0]) || own;
    if (mark) return mark;
    await store.marks.add(all.size ? newId() : FIRST_MARK, addresses.site());
    return markFor(environment);
  }

  const isElsewhere = async ({ environment, site }: Marked): Promise<boolean> =>
    environment === 'live' && (await marks()).elsewhere.includes(site ?? FIRST_MARK);

  async function resumeJobs(): Promise<void> {
    for (const jobs of [store.inbox, store.outbox]) await jobs.resumePutOff(Date.now());
    background.wakeAll();
  }

  return {
    marks,
    markFor,
    isElsewhere,
    resumeJobs,

    /** Call it once a job is put off: a move that was confirmed a moment before did not find it. */
    async resumeIfMoved(): Promise<void> {
      if ((await marks()).elsewhere.length === 0) await resumeJobs();
    },

    async refuseElsewhere(record: Marked): Promise<void> {
      if (await isElsewhere(record)) throw new ElsewhereError();
    },

    async standing(): Promise<SiteStanding> {
      const { all, elsewhere } = await marks();
      const earlier = new Set(elsewhere.flatMap((mark) => all.get(mark) ?? []));
      return { address: addresses.site(), earlierAddresses: [...earlier] };
    },
  };
}

export type Site = ReturnType<typeof createSite>;
