import type { Configuration } from '../../config/started';
import { isKnown, signalOf, type Transaction } from '../../domain/audit';
import { ORIGINS, type Origin } from '../../domain/followed';
import { SWEPT, type Signal } from '../../domain/signal';
import { DAY_MS, HOUR_MS } from '../../domain/time';
import { messageOf } from '../../errors';
import type { Log } from '../../host/app';
import { ProviderError } from '../../providers/provider';
import type { Store } from '../../store';
import type { Providers } from '../settings/providers';
import type { Settings } from '../settings/settings';
import type { Inbox } from './inbox';
import type { Signals } from './signals';

const TASK = 'sweep';
const RETRY_MS = HOUR_MS;
// A provider's report can show a transaction a little after later ones.
const OVERLAP_MS = 6 * HOUR_MS;
const FIRST_LOOK_BACK_MS = 30 * DAY_MS;
const LONGEST_LOOK_BACK_MS = 1090 * DAY_MS;

const denialOf = ({ provider, environment }: Origin): string =>
  `${TASK}.denied.${provider}.${environment}`;

interface Needs {
  store: Store;
  config: Configuration;
  log: Log;
  providers: Providers;
  settings: Settings;
  signals: Signals;
  inbox: Inbox;
}

/** Once a day, reads what has moved at each provider, and follows what no webhook has told of our own records. */
export function createSweep({ store, config, log, providers, settings, signals, inbox }: Needs) {
  const { tasks } = store;
  let isScheduled = false;

  /** What cannot be followed now is left to the inbox, which tries again and holds up nothing else. */
  async function follow(origin: Origin, { id, state }: Transaction, signal: Signal): Promise<void> {
    const isDone = await signals
      .follow(origin, signal, { source: 'reconciler', insist: false, onFound() {} })
      .then(
        ({ askAgain }) => !askAgain,
        () => false,
      );
    if (!isDone) await inbox.add(origin, { id: `${id}-${state}`, type: SWEPT, signal, body: null });
  }

  /** The invoice or subscription that a payment names, and whether its own checks will find that payment. */
  async function ownerOf(
    origin: Origin,
    { id: captureId, reference, invoiceNumber: number }: Transaction,
  ) {
    const invoice = number && (await store.invoices.first({ ...origin, number }));
    const subscription =
      reference && (await store.subscriptions.first({ ...origin, documentId: reference }));
    if (invoice) {
      const signal = { record: 'invoice', id: invoice.providerInvoiceId ?? undefined } as const;
      return { signal, isFollowed: invoice.dueAt !== null };
    }
    if (!subscription) return undefined;
    const signal = {
      record: 'subscription',
      id: subscription.providerSubscriptionId ?? undefined,
      captureId,
    } as const;
    return { signal, isFollowed: subscription.dueAt !== null };
  }

  /** `awaited` holds the payments that are left to their owners, until a refund needs one sooner. */
  async function repair(
    origin: Origin,
    theirs: Transaction,
    awaited: Map<string | null, Signal>,
  ): Promise<void> {
    if (theirs.type === 'refund') {
      const parent = awaited.get(theirs.parentId);
      if (parent) await follow(origin, { ...theirs, id: theirs.parentId ?? '' }, parent);
      return follow(origin, theirs, signalOf(theirs));
    }
    if (theirs.state !== 'completed') return;
    const owner = await ownerOf(origin, theirs);
    if (owner?.isFollowed) awaited.set(theirs.id, owner.signal);
    else await follow(origin, theirs, owner?.signal ?? signalOf(theirs));
  }

  /** Runs work that reads a provider's books, and notes for Health whether it was allowed to. */
  async function reading(origin: Origin, work: () => Promise<void>): Promise<void> {
    try {
      await work();
      await tasks.set(denialOf(origin), { mark: null });
    } catch (error) {
      if (error instanceof ProviderError && error.facts.status === 403)
        await tasks.set(denialOf(origin), { mark: new Date().toISOString() });
      throw error;
    }
  }

  /** Goes on from where this account's books were last read. */
  async function catchUp(origin: Origin): Promise<void> {
    const [gateway, now] = [await settings.gatewayOf(origin), Date.now()];
    const reports = providers.need(origin.provider, gateway, 'reports');
    const cursor = `${TASK}.${origin.provider}.${origin.environment}.${gateway.account}`;
    const lastSweep = Number((await tasks.find(TASK))?.mark ?? now);
    await tasks.add(cursor, 0, String(lastSweep - FIRST_LOOK_BACK_MS));
    const last = Number((await tasks.find(cursor))?.mark);

    let doneUntil = now;
    const awaited = new Map<string | null, Signal>();
    await reading(origin, async () => {
      for await (const page of reports.pages(
        Math.max(last - OVERLAP_MS, now - LONGEST_LOOK_BACK_MS),
        now,
      )) {
        const { transactions, reportedUntil } = page;
        const known = await store.movements.byProviderIds(
          origin,
          transactions.map(({ id }) => id),
        );
        const ours = new Map(known.map((row) => [row.providerId, row]));
        for (const theirs of transactions.toSorted((a, b) => a.at - b.at))
          if (!isKnown(theirs, ours.get(theirs.id))) await repair(origin, theirs, awaited);
        doneUntil = Math.min(doneUntil, reportedUntil);
      }
    });
    await tasks.set(cursor, { mark: String(Math.max(doneUntil, last)) });
  }

  /** False when it is worth trying again soon. An account that has never had money here is not asked. */
  async function sweep(origin: Origin): Promise<boolean> {
    const { problem } = (await settings.current()).account(origin.provider, origin.environment);
    if (problem || !(await store.movements.hasMoneySince(origin, 0))) return true;
    try {
      await catchUp(origin);
      return true;
    } catch (error) {
      log.warn(`The daily sweep: ${messageOf(error)}`);
      return error instanceof ProviderError && error.isLasting;
    }
  }

  return {
    catchUp,
    reading,
    isDenied: async (origin: Origin): Promise<boolean> =>
      !!(await tasks.find(denialOf(origin)))?.mark,

    async runWhenDue(): Promise<void> {
      const [now, periodMs] = [Date.now(), config.sweepSeconds * 1000];
      // The first is one period after the first start, so that starting costs no call.
      if (!isScheduled) await tasks.add(TASK, now + periodMs, String(now));
      isScheduled = true;
      // A turn is short until it has ended well, so that a failure or a crash costs no whole day.
      if (!(await tasks.takeTurn(TASK, Math.min(RETRY_MS, periodMs)))) return;
      let isWhole = true;
      for (const origin of ORIGINS) if (!(await sweep(origin))) isWhole = false;
      if (isWhole) await tasks.set(TASK, { dueAt: now + periodMs, mark: String(now) });
    },
  };
}

export type Sweep = ReturnType<typeof createSweep>;
