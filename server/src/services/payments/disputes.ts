import type { Dispute } from '../../../../contracts/disputes';
import type { Source } from '../../../../contracts/payments';
import { ENVIRONMENTS, PROVIDERS, type Paged } from '../../../../contracts/plugin';
import type { ListRequest } from '../../../../contracts/requests';
import { describeMoney } from '../../domain/balance';
import { toDispute, type DisputeFacts, type DisputeRecord } from '../../domain/dispute';
import type { Origin } from '../../domain/followed';
import { isCapture, isDone } from '../../domain/movement';
import { amountOf, type PaymentRecord } from '../../domain/payment';
import { toPayment } from '../../domain/present';
import { ElsewhereError, messageOf } from '../../errors';
import { ProviderError } from '../../providers/provider';
import { disputeStore } from '../../store/disputes';
import { movementStore } from '../../store/movements';
import { paymentStore } from '../../store/payments';
import { isUniqueViolation } from '../../store/query';
import { taskStore } from '../../store/tasks';
import { inTransaction } from '../../store/transactions';
import { disputedPayment } from './disputed-payment';
import { service, type Context } from '../lookup';
import type { Reaction } from '../events/signals';

const SWEEP = 'disputes';
// A buyer has 180 days to dispute, and PayPal lists as far back.
const DISPUTABLE_MS = 179 * 86_400_000;
const OVERLAP_MS = 86_400_000;
const MAY_BE_PAID = ['awaiting_approval', 'confirming', 'pending', 'authorized'] as const;

export interface DisputesService {
  list(request: ListRequest): Promise<Paged<Dispute>>;
  /** Asks the provider about a dispute and stores the answer. Nothing when it is not this site's. */
  follow(origin: Origin, disputeId: string, source?: Source): Promise<Reaction | undefined>;
  /** Asks for one payment's disputes. A provider that will not tell is logged, and not thrown. */
  findFor(payment: PaymentRecord): Promise<void>;
}

export function disputes({ strapi }: Context): DisputesService {
  const store = disputeStore(strapi);
  const tasks = taskStore(strapi);
  const movements = movementStore(strapi);
  const outbox = service(strapi, 'outbox');
  const providers = service(strapi, 'providers');
  const periodMs = service(strapi, 'configuration').disputeCheckSeconds * 1000;

  async function announce(
    known: DisputeRecord | undefined,
    record: DisputeRecord,
    paid: PaymentRecord,
    source: Source,
  ) {
    if (known?.state === record.state && known.outcome === record.outcome) return;
    const [dispute, payment] = [toDispute(record), toPayment(paid)];
    const amount = describeMoney({ minor: record.amountMinor, currency: record.currency });
    const steps = [...(known ? [] : ['opened' as const])] as ('opened' | 'updated' | 'resolved')[];
    if (record.state === 'resolved') steps.push('resolved');
    else if (known) steps.push('updated');
    for (const step of steps) {
      await service(strapi, 'ledger').note(payment, { source, amount, action: `dispute_${step}` });
      await outbox.publish(`dispute.${step}`, { dispute, payment });
    }
    if (!known || record.state === 'needs_response') {
      const deadline = dispute.respondBy ? ` Respond by ${dispute.respondBy.slice(0, 10)}.` : '';
      const message = `${amount} of payment ${payment.id} is disputed.${deadline}`;
      await outbox.alert({ kind: 'dispute', message, paymentId: payment.id });
    }
  }

  /** False when another caller wrote meanwhile. */
  async function save(
    payment: PaymentRecord,
    facts: DisputeFacts,
    askedAt: number,
    source: Source,
  ) {
    const { provider, environment, documentId: paymentId } = payment;
    const {
      id: providerDisputeId,
      captureIds,
      amount,
      openedAt,
      reference,
      invoiceNumber,
      ...standing
    } = facts;
    const { minor: amountMinor, currency } = amount ?? amountOf(payment);
    const identity = { provider, environment, providerDisputeId };
    const values = { ...identity, ...standing, paymentId, amountMinor, currency, askedAt };
    const known = await store.first(identity);
    if (known && known.askedAt >= askedAt) return true;
    try {
      return await inTransaction(strapi, async () => {
        if (known && !(await store.replace(known, values))) return false;
        await announce(
          known,
          known ? { ...known, ...values } : await store.insert(values),
          payment,
          source,
        );
        return true;
      });
    } catch (error) {
      if (isUniqueViolation(error)) return false;
      throw error;
    }
  }

  /** A loss takes the money, and a win after a loss brings it back. */
  async function settleFor(
    payment: PaymentRecord,
    { id: providerDisputeId, outcome, openedAt, captureIds, amount }: DisputeFacts,
    source: Source,
  ) {
    const settlement = service(strapi, 'settlement');
    const { documentId: paymentId } = payment;
    // Once a loss has its reversal, a later refund must not be taken for another.
    const isApplied =
      outcome &&
      (await store.first({ paymentId, providerDisputeId, outcome })) &&
      (outcome !== 'lost' || (await movements.first({ paymentId, type: 'reversal' })));
    if (isApplied) return payment;
    if (outcome === 'lost')
      return settlement.settle(payment, {
        source,
        refunds: { isReversal: true, since: openedAt, captureIds, amount },
      });
    return outcome === 'won' && payment.refundedMinor > 0
      ? settlement.settle(payment, { source })
      : payment;
  }

  const follow: DisputesService['follow'] = async (origin, disputeId, source = 'webhook') => {
    const askedAt = Date.now();
    const facts = await (await providers.gatewayOf(origin)).readDispute(disputeId);
    const payment = facts && (await disputedPayment(strapi, origin, facts, source));
    if (!payment) return undefined;
    await service(strapi, 'site').refuseElsewhere(payment);
    // The money comes first, because a dispute that is stored as resolved is not looked at again.
    const settled = await settleFor(payment, facts, source);
    while (!(await save(settled, facts, askedAt, source)));
    return {
      outcome: 'settled',
      paymentId: payment.documentId,
      isErased: payment.erasedAt !== null,
    };
  };

  /** False when the work has failed, which then holds up no other. */
  async function attempt(origin: Origin, work: () => Promise<unknown>): Promise<boolean> {
    try {
      await work();
      return true;
    } catch (error) {
      if (error instanceof ElsewhereError) return false;
      strapi.log.warn(`[pay-now] Looking for disputes: ${messageOf(error)}`);
      if (error instanceof ProviderError && error.isDenial)
        await service(strapi, 'alerts').refused(origin, error.toRefusal());
      return false;
    }
  }

  /** A payment that is still open here may have been paid, and disputed, with no word of either. */
  async function mayHaveMoney(origin: Origin, now: number): Promise<boolean> {
    if (await movements.hasMoneySince(origin, now - DISPUTABLE_MS)) return true;
    for (const state of MAY_BE_PAID)
      if (await paymentStore(strapi).first({ ...origin, state })) return true;
    return false;
  }

  /** Finds the disputes that no webhook told of. An account with no recent money is not asked. */
  async function sweep(origin: Origin): Promise<void> {
    const now = Date.now();
    const ids = new Set((await store.unresolved(origin)).map((each) => each.providerDisputeId));
    if (ids.size === 0 && !(await mayHaveMoney(origin, now))) return;
    const cursor = `${SWEEP}.${origin.provider}.${origin.environment}`;
    const since = Math.max(
      Number((await tasks.find(cursor))?.mark ?? 0) - OVERLAP_MS,
      now - DISPUTABLE_MS,
    );
    for (const id of await (await providers.gatewayOf(origin)).disputesSince(since)) ids.add(id);
    let isWhole = true;
    for (const id of ids)
      if (!(await attempt(origin, () => follow(origin, id, 'reconciler')))) isWhole = false;
    if (isWhole) await tasks.set(cursor, { mark: String(now) });
  }

  let isScheduled = false;
  service(strapi, 'background').every('Looking for disputes', async () => {
    // The first look is one period after the first start, so that starting costs no call.
    if (!isScheduled) await tasks.add(SWEEP, Date.now() + periodMs);
    isScheduled = true;
    if (!(await tasks.takeTurn(SWEEP, periodMs))) return;
    for (const origin of PROVIDERS.flatMap((provider) =>
      ENVIRONMENTS.map((environment) => ({ provider, environment })),
    )) {
      await attempt(origin, () => sweep(origin));
    }
  });

  return {
    follow,

    async findFor(payment) {
      const origin = { provider: payment.provider, environment: payment.environment };
      const taken = (await movements.of(payment)).filter((row) => isCapture(row) && isDone(row));
      for (const captureId of taken.flatMap(({ providerId }) => providerId ?? [])) {
        await attempt(origin, async () => {
          const ids = await (await providers.gatewayOf(origin)).disputesOf(captureId);
          for (const id of ids) await attempt(origin, () => follow(origin, id, 'sync'));
        });
      }
    },

    async list(request) {
      const { data, meta } = await store.list(request);
      return { data: data.map(toDispute), meta };
    },
  };
}
