import { setTimeout as sleep } from 'node:timers/promises';
import { v4 as uuid } from 'uuid';

import type { Configuration } from '../../config/started';
import { RELEASED, type Followed } from '../../domain/followed';
import { conflict } from '../../errors';
import type { Store } from '../../store';
import type { FollowedStore } from '../../store/followed';

const FIRST_POLL_MS = 20;
const LONGEST_POLL_MS = 250;

/** Whether there is still something to do. Tested again after waiting for another caller. */
export type Needed<Row> = (record: Row) => boolean | Promise<boolean>;

/** The lease has passed to another caller, which now does the work. */
export class LeaseLost extends Error {}

/** Lets one caller at a time, on any instance, work on a record. */
export function createLeases<Row extends Followed>(
  { store, config }: { store: Store; config: Configuration },
  rows: FollowedStore<Row>,
) {
  const { leaseMs } = config.timing;
  const renewed = () => ({ leaseUntil: Date.now() + leaseMs });
  const newLease = () => ({ leaseToken: uuid(), ...renewed() });
  const reload = async (record: Row) => (await rows.find(record.documentId)) ?? record;

  /** Runs `work` on a record whose lease is held, and leaves it released whatever happens. */
  async function holding(held: Row, work: (held: Row) => Promise<Row>): Promise<Row> {
    let result: Row | undefined;
    try {
      return (result = await work(held));
    } catch (error) {
      if (error instanceof LeaseLost) return await reload(held);
      throw error;
    } finally {
      // Work that ends in a write releases the lease with it, which saves a statement.
      if (result?.leaseToken !== null) await rows.updateHeld(held, RELEASED as Partial<Row>);
    }
  }

  /** Waits for whoever came first. */
  async function exclusively(record: Row, work: (held: Row) => Promise<Row>, needed: Needed<Row>) {
    store.refuseInTransaction();
    const deadline = Date.now() + 2 * leaseMs;
    let latest = record;
    for (let pause = FIRST_POLL_MS; await needed(latest); pause *= 2) {
      const held = await rows.lease(record.documentId, newLease(), Date.now());
      if (held) return holding(held, async () => ((await needed(held)) ? work(held) : held));
      if (Date.now() > deadline)
        throw conflict('This is being checked with the provider just now. Try again shortly.');
      await sleep(Math.min(pause, LONGEST_POLL_MS));
      latest = await reload(record);
    }
    return latest;
  }

  return { newLease, renewed, holding, exclusively };
}
