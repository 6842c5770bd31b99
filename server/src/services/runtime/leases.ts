import { setTimeout as sleep } from 'node:timers/promises';

import type { Core } from '@strapi/strapi';
import { v4 as uuid } from 'uuid';

import { RELEASED, type Followed } from '../../domain/followed';
import { conflict, ElsewhereError } from '../../errors';
import { ProviderError } from '../../providers/provider';
import type { FollowedStore } from '../../store/followed';
import { refuseInTransaction } from '../../store/transactions';
import { service } from '../lookup';

const FIRST_POLL_MS = 20;
const LONGEST_POLL_MS = 250;
const CHECKS_AT_ONCE = 8;

/** Whether there is still something to ask. Tested again after waiting for another caller. */
export type Needed<Row> = (record: Row) => boolean | Promise<boolean>;

/** The lease has passed to another caller, which now does the work. */
export class LeaseLost extends Error {}

/** Lets one caller at a time, on any instance, work on a record. */
export function createLeases<Row extends Followed>(strapi: Core.Strapi, store: FollowedStore<Row>) {
  const { timing } = service(strapi, 'configuration');

  const renewed = () => ({ leaseUntil: Date.now() + timing.leaseMs });
  const newLease = () => ({ leaseToken: uuid(), ...renewed() });
  const reload = async (record: Row) => (await store.find(record.documentId)) ?? record;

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
      if (result?.leaseToken !== null) await store.updateHeld(held, RELEASED as Partial<Row>);
    }
  }

  /** Waits for whoever came first. Only for work that a copy of the site may do too. */
  async function anywhere(
    record: Row,
    work: (held: Row) => Promise<Row>,
    needed: Needed<Row> = () => true,
  ) {
    refuseInTransaction(strapi);
    const deadline = Date.now() + 2 * timing.leaseMs;
    let latest = record;
    for (
      let pause = FIRST_POLL_MS;
      await needed(latest);
      pause = Math.min(2 * pause, LONGEST_POLL_MS)
    ) {
      const held = await store.lease(record.documentId, newLease(), Date.now());
      if (held) return holding(held, async () => ((await needed(held)) ? work(held) : held));
      if (Date.now() > deadline) {
        throw conflict('This is being checked with the provider just now. Try again shortly.');
      }
      await sleep(pause);
      latest = await reload(record);
    }
    return latest;
  }

  /** The same for all other work, which a live record of another address is kept from. */
  async function exclusively(
    record: Row,
    work: (held: Row) => Promise<Row>,
    needed: Needed<Row> = () => true,
  ) {
    if (!(await service(strapi, 'site').isElsewhere(record))) return anywhere(record, work, needed);
    if (!(await needed(record))) return record;
    // Whatever has come for it is followed up as soon as a move is confirmed.
    await store.makeDue(record.documentId, Date.now());
    throw new ElsewhereError();
  }

  /** Has the records checked that fall due. `check` sets the next check, also when it fails. */
  function reconcile(name: string, check: (record: Row, needed: Needed<Row>) => Promise<unknown>) {
    const background = service(strapi, 'background');
    return background.add(name, {
      concurrency: CHECKS_AT_ONCE,
      async claim(limit) {
        const elsewhere = await service(strapi, 'site').elsewhere();
        return store.claim(background.claim(limit), elsewhere);
      },
      async run(record: Row) {
        try {
          // Whoever else has asked since the claim has also set the next check.
          await check(record, ({ dueAt }) => dueAt === record.dueAt);
        } catch (error) {
          // The provider's errors have been logged.
          if (!(error instanceof ProviderError)) throw error;
        }
      },
    });
  }

  return { newLease, renewed, holding, anywhere, exclusively, reconcile };
}
