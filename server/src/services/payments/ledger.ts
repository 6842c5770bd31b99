import { v4 as uuid } from 'uuid';

import type { Configuration } from '../../config/started';
import { withChanges } from '../../domain/balance';
import { newDoubts } from '../../domain/doubt';
import { REFUND_UNLISTED } from '../../domain/inferred';
import type { Outcome } from '../../domain/outcome';
import { termsIn } from '../../domain/paid-time';
import type { PaymentRecord } from '../../domain/payment';
import { closed } from '../../domain/review';
import { nextCheckIn, nextPaymentCheck } from '../../domain/schedule';
import { decide, NOT_FOUND, reachIn } from '../../domain/settlement';
import { stockStateOf, whenSoldOut } from '../../domain/stock';
import { isCodeRefusal, OutOfStockError } from '../../errors';
import type { Store } from '../../store';
import type { Alerts } from '../events/alerts';
import type { Check } from '../lifecycle/check';
import type { Lifecycle } from '../lifecycle/lifecycle';
import type { Cause, Failure } from '../lifecycle/subject';
import type { Providers } from '../settings/providers';
import type { Stock } from './stock';
import type { PaymentDecision, Story } from './story';

export type PaymentCheck = Check<PaymentRecord, PaymentDecision>;

export interface Situation {
  row: PaymentRecord;
  cause: Cause;
  whenMissing?: PaymentCheck['whenMissing'];
  /** The requests that the provider has just answered with an error that it had stored. */
  replayed?: ReadonlySet<string>;
}

export const noteOf = ({ error, lasting }: Failure) => ({
  debugId: error.facts.debugId,
  comment: lasting && error.message,
});

interface Needs {
  store: Store;
  config: Configuration;
  providers: Providers;
  alerts: Alerts;
  lifecycle: Lifecycle;
  stock: Stock;
  story: Story;
}

/** Payments in the lifecycle. */
export function createLedger({
  store,
  config: { timing },
  providers,
  alerts,
  lifecycle,
  stock,
  story,
}: Needs) {
  /** Reads what the pure rules need, and gives what they make of the provider's answer. */
  async function judge(
    { row, cause, whenMissing, replayed = new Set() }: Situation,
    outcome: Outcome,
  ): Promise<PaymentDecision> {
    const { chargesItself, keyLifeMs } = providers.get(row.provider);
    const { reason, debugId, refusal } = outcome;
    if (refusal) await alerts.refused(row, refusal, { paymentId: row.documentId });
    const isStatement = outcome.kind === 'statement';
    const [now, rows] = [
      Date.now(),
      isStatement || row.openMovements ? await store.movements.of(row) : [],
    ];
    const { movements = [], ...verdict } = decide(row, outcome, {
      ...{
        now,
        timing,
        rows,
        source: cause.source,
        sameAccount: whenMissing === 'gone',
        freshKey: uuid(),
      },
      chargesItself: chargesItself && row.providerOrderId !== null,
    });
    // PayPal also calls a capture partly refunded while it is disputed.
    const isNewlyShort =
      verdict.changes.reason === REFUND_UNLISTED && row.reason !== REFUND_UNLISTED;
    if (
      isNewlyShort &&
      (await store.disputes.of(row.documentId)).some(({ outcome }) => outcome === null)
    )
      verdict.changes.reason = null;
    return {
      ...withChanges(verdict, isStatement ? { isQuiet: false } : {}),
      reach: reachIn(outcome, verdict, whenMissing === 'gone'),
      movements: [...movements, ...newDoubts(rows, movements, { now, keyLifeMs, replayed })],
      note: { reason, debugId, comment: refusal?.words },
    };
  }

  const followed = lifecycle.of<PaymentRecord, PaymentDecision>({
    name: 'Payment',
    rows: store.payments,
    isUnmade: ({ state }) => state === 'created',
    isOpen: (payment) => nextCheckIn(payment, timing) !== null || payment.reason === NOT_FOUND,
    isCallersFault: ({ facts }) => facts.amountIs !== undefined,
    nextCheck: (payment, now) => nextPaymentCheck(payment, now, timing),

    async unanswered(row, failure, cause) {
      const kind = failure.isRefused ? 'refused' : 'unanswered';
      const decision = await judge({ row, cause }, { kind, reason: failure.error.facts.issue });
      // With no change of state, only an action makes an entry.
      const action = failure.lasting?.isTold && !failure.isRefused ? 'provider_refused' : undefined;
      return { ...decision, note: { ...decision.note, ...noteOf(failure), action } };
    },

    async complete(before, decision) {
      if (await stock.isLeftOver(before))
        return {
          ...withChanges(decision, { stock: 'closed' }),
          supplies: decision.supplies ?? new Map(),
        };
      const to = stockStateOf({ ...before, ...decision.changes });
      if (to === before.stock && decision.changes.stock === undefined) return decision;
      const supply =
        before.environment === 'sandbox' && to === 'taken' && to !== before.stock
          ? await stock.supplyOf(before.cart)
          : before.supply;
      return { ...withChanges(decision, { stock: to, supply }), supplies: undefined };
    },

    async tell(change, writes) {
      const { before, after, decision } = change;
      await story.tell(change, writes);
      if (!before) await store.entrySales.add(after, decision.slots, writes);
      const terms = before?.paidAt && before.userId ? [] : termsIn(after);
      if (terms.length) await store.grants.add(terms, writes);
      const [from, { supplies }] = [before?.stock ?? null, decision];
      if (from === after.stock) return;
      writes.steps.push(() =>
        before && supplies ? stock.undo(before, supplies) : stock.move(after, from),
      );
    },

    recover(before, decision, error) {
      if (!(error instanceof OutOfStockError) && !isCodeRefusal(error)) return undefined;
      const changes = whenSoldOut(before, decision.changes);
      return { ...decision, changes, nextCheck: changes.state === 'expired' ? null : undefined };
    },
  });

  const closing = async (row: PaymentRecord, comment: string): Promise<PaymentDecision> => ({
    ...closed(row, await store.movements.of(row), Date.now()),
    note: { action: 'closed', comment },
  });

  return { ...followed, judge, closing, close: followed.closer(closing) };
}

export type Ledger = ReturnType<typeof createLedger>;
