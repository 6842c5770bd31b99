import type { PaymentDetail, Source } from '../../../../contracts/payments';
import type { Configuration } from '../../config/started';
import { ORIGINS, type Origin } from '../../domain/followed';
import { REFUND_UNLISTED } from '../../domain/inferred';
import { isTaken } from '../../domain/movement';
import { DAY_MS } from '../../domain/time';
import { ElsewhereError, messageOf } from '../../errors';
import type { Log } from '../../host/app';
import { ProviderError } from '../../providers/provider';
import type { Store } from '../../store';
import type { Actor } from '../../store/timeline';
import type { Alerts } from '../events/alerts';
import type { Payments } from '../payments/records';
import type { Settlement } from '../payments/settlement';
import type { Settings } from '../settings/settings';
import type { Disputes } from './disputes';
import type { Sweep } from './sweep';

const SWEEP = 'disputes';
// A buyer has 180 days to dispute, and PayPal lists as far back.
const DISPUTABLE_MS = 179 * DAY_MS;
const OVERLAP_MS = DAY_MS;
const MAY_BE_PAID = ['awaiting_approval', 'confirming', 'pending', 'authorized'] as const;

interface Needs {
  store: Store;
  config: Configuration;
  log: Log;
  settings: Settings;
  alerts: Alerts;
  settlement: Settlement;
  payments: Payments;
  disputes: Disputes;
  sweep: Sweep;
}

/** Asks the providers for what no webhook has told. */
export function createInquiries({
  store,
  config,
  log,
  settings,
  alerts,
  settlement,
  payments,
  disputes,
  sweep: books,
}: Needs) {
  const { tasks } = store;
  let isScheduled = false;

  /** False when the work has failed, which then holds up no other. */
  async function attempt(origin: Origin, work: () => Promise<unknown>): Promise<boolean> {
    try {
      return (await work()) !== false;
    } catch (error) {
      if (!(error instanceof ElsewhereError))
        log.warn(`Asking for disputes or refunds: ${messageOf(error)}`);
      if (error instanceof ProviderError && error.isDenial)
        await alerts.refused(origin, error.toRefusal());
      return false;
    }
  }

  async function followAll(
    origin: Origin,
    ids: Iterable<string>,
    source: Source,
  ): Promise<boolean> {
    let isWhole = true;
    for (const id of ids)
      if (!(await attempt(origin, () => disputes.follow(origin, id, source)))) isWhole = false;
    return isWhole;
  }

  /** A payment that is still open here may have been paid, and disputed, with no word of either. */
  async function mayHaveMoney(origin: Origin, now: number): Promise<boolean> {
    if (await store.movements.hasMoneySince(origin, now - DISPUTABLE_MS)) return true;
    for (const state of MAY_BE_PAID)
      if (await store.payments.first({ ...origin, state })) return true;
    return false;
  }

  /** An account with no recent money is not asked. */
  async function sweep(origin: Origin): Promise<void> {
    const now = Date.now();
    const open = (await store.disputes.unresolved(origin)).map((each) => each.providerDisputeId);
    if (open.length === 0 && !(await mayHaveMoney(origin, now))) return;
    const gateway = await settings.gatewayOf(origin).catch(async (error: unknown) => {
      for (const id of open) await disputes.lose(origin, id);
      throw error;
    });
    // Each account has a place of its own, so that what happened while it was away is found.
    const cursor = `${SWEEP}.${origin.provider}.${origin.environment}.${gateway.account}`;
    const last = Number((await tasks.find(cursor))?.mark ?? 0);
    const since = Math.max(last - OVERLAP_MS, now - DISPUTABLE_MS);
    const listed = await gateway.disputesSince(since);
    // The money of a lost dispute can leave days after the ruling.
    const unsettled = await store.disputes.unsettled(origin, new Date(now - DISPUTABLE_MS));
    const ids = new Set([...open, ...listed, ...unsettled.map((each) => each.providerDisputeId)]);
    if (await followAll(origin, ids, 'reconciler')) await tasks.set(cursor, { mark: String(now) });
  }

  return {
    async lookForDisputes(): Promise<void> {
      const periodMs = config.disputeCheckSeconds * 1000;
      // The first look is one period after the first start, so that starting costs no call.
      if (!isScheduled) await tasks.add(SWEEP, Date.now() + periodMs);
      isScheduled = true;
      if (!(await tasks.takeTurn(SWEEP, periodMs))) return;
      for (const origin of ORIGINS) await attempt(origin, () => sweep(origin));
    },

    /** Asks about a payment and its disputes now, and stores the answers. */
    async sync(id: string, actor?: Actor): Promise<PaymentDetail> {
      const payment = await settlement.settle(await payments.record(id), { source: 'sync', actor });
      const origin = { provider: payment.provider, environment: payment.environment };
      const taken = (await store.movements.of(payment)).filter(isTaken);
      for (const captureId of taken.flatMap(({ providerId }) => providerId ?? [])) {
        await attempt(origin, async () =>
          followAll(origin, await (await settings.gatewayOf(origin)).disputesOf(captureId), 'sync'),
        );
      }
      if (payment.reason === REFUND_UNLISTED) await attempt(origin, () => books.catchUp(origin));
      return payments.get(id);
    },
  };
}
