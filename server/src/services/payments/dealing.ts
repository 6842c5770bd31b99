import type { Core } from '@strapi/strapi';
import { v4 as uuid } from 'uuid';

import type { Source } from '../../../../contracts/payments';
import { describeMoney } from '../../domain/balance';
import { describeDoubt, doubtAbout } from '../../domain/doubt';
import { RELEASED } from '../../domain/followed';
import { mergeStatement } from '../../domain/merge';
import {
  isReturn,
  isUnanswered,
  moneyOf,
  withRequest,
  type MovementRecord,
} from '../../domain/movement';
import { statementOf, type Outcome } from '../../domain/outcome';
import type { PaymentRecord } from '../../domain/payment';
import { withHint, type RefundHint } from '../../domain/reversal';
import { decide } from '../../domain/settlement';
import { ProviderError, type Gateway } from '../../providers/provider';
import { movementStore } from '../../store/movements';
import type { Actor } from '../../store/timeline';
import { inTransaction } from '../../store/transactions';
import { service } from '../lookup';
import type { Settings } from '../setup/settings';

function send(gateway: Gateway, { hold }: PaymentRecord, row: MovementRecord): Promise<Outcome> {
  const request = { key: row.request?.key ?? row.documentId, amount: moneyOf(row) };
  if (isReturn(row))
    return gateway.refund({
      ...request,
      captureId: row.captureId ?? '',
      note: row.note,
      reference: row.documentId,
    });
  if (!hold) throw new Error(`Payment ${row.paymentId} has no hold.`);
  if (row.type === 'capture')
    return gateway.captureHold(hold, { ...request, isFinal: !!row.request?.isFinal });
  if (row.type === 'void') return gateway.voidHold(hold, request.key);
  if (!gateway.reauthorize) throw new Error('This provider cannot reauthorize.');
  return gateway.reauthorize(hold, request);
}

/** One caller's exchange with the provider about a payment whose lease it holds. */
export function startDealing(
  strapi: Core.Strapi,
  first: PaymentRecord,
  cause: { source: Source; actor?: Actor },
) {
  const { source, actor } = cause;
  const { timing } = service(strapi, 'configuration');
  const movements = movementStore(strapi);
  const ledger = service(strapi, 'ledger');
  const { name, chargesItself, keyLifeMs } = service(strapi, 'providers').get(first.provider);
  const replayed = new Set<string>();
  const repeating = () => ({ now: Date.now(), keyLifeMs, replayed });

  /** Hands to a person each unanswered request that can no longer be repeated safely. */
  async function raiseDoubts(held: PaymentRecord): Promise<void> {
    const { documentId: paymentId } = held;
    const rows = await movements.of(held);
    for (const row of rows) {
      const doubt = doubtAbout(row, rows, repeating());
      if (!doubt || doubt === row.request?.doubt) continue;
      const [amount, comment] = [describeMoney(moneyOf(row)), describeDoubt(row, doubt, name)];
      const message = `${comment} Open payment ${paymentId}, and send the request again or drop it.`;
      await inTransaction(strapi, async () => {
        const note = { source, action: 'request_in_doubt', amount, comment } as const;
        await ledger.change(held, {}, note, [{ before: row, after: withRequest(row, { doubt }) }]);
        await service(strapi, 'outbox').alert({ kind: 'in_doubt', message, paymentId });
      });
    }
  }

  /** The provider's words for the timeline, once the admin has been told them. */
  async function noteRefusal({ kind, refusal }: Outcome) {
    if (!refusal) return {};
    const isTold = await service(strapi, 'alerts').refused(first, refusal, first.documentId);
    // With no change of state, only an action makes an entry.
    const action = isTold && kind === 'unanswered' ? ('provider_refused' as const) : undefined;
    return { comment: refusal.words, action };
  }

  const dealing = {
    cause,
    held: first,
    sameAccount: false,

    async connect(known?: Settings): Promise<Gateway> {
      const settings = known ?? (await service(strapi, 'settings').current());
      const gateway = service(strapi, 'providers').gateway(
        first.provider,
        first.environment,
        settings,
      );
      dealing.sameAccount = gateway.account === first.account;
      return gateway;
    },

    /** Stores what an outcome makes of the payment, and releases the lease unless told to keep it. */
    async apply(outcome: Outcome, keepLease = false): Promise<PaymentRecord> {
      const { held, sameAccount } = dealing;
      const now = Date.now();
      const rows = outcome.kind === 'statement' ? await movements.of(held) : [];
      const verdict = decide(held, outcome, {
        source,
        now,
        timing,
        sameAccount,
        chargesItself: chargesItself && held.providerOrderId !== null,
        rows,
        freshKey: uuid(),
      });
      const hasOpen = (verdict.changes.openMovements ?? held.openMovements) > 0;
      const lease = keepLease || hasOpen ? { leaseUntil: now + timing.leaseMs } : RELEASED;
      const note = {
        source,
        actor,
        reported: verdict.reported,
        reason: outcome.reason,
        debugId: outcome.debugId,
        ...(await noteRefusal(outcome)),
      };
      const changes = {
        ...verdict.changes,
        ...lease,
        ...(outcome.kind === 'statement' && { isQuiet: false }),
      };
      dealing.held = await ledger.change(held, changes, note, verdict.movements);
      if (!hasOpen) return dealing.held;
      await raiseDoubts(dealing.held);
      if (!keepLease)
        dealing.held = await ledger.change(dealing.held, RELEASED, { source: 'system' });
      return dealing.held;
    },

    /** Sends stored requests. A refusal fails its row; without an answer this throws. */
    async send(gateway: Gateway, rows: MovementRecord[], isRepeat = true): Promise<void> {
      for (const row of rows) {
        const movementId = row.documentId;
        let outcome: Outcome;
        try {
          outcome = await send(gateway, dealing.held, row);
        } catch (error) {
          if (!(error instanceof ProviderError) || !error.facts.definite) throw error;
          // Being turned away at the door says nothing of an earlier try.
          if (isRepeat && error.isDenial) throw error;
          dealing.log(error);
          outcome = {
            ...statementOf({ answers: { movementId, error: error.message } }),
            debugId: error.facts.debugId,
            refusal: error.isDenial ? error.toRefusal() : undefined,
          };
        }
        await dealing.apply(
          outcome.kind === 'statement' ? { answers: { movementId }, ...outcome } : outcome,
          true,
        );
      }
    },

    /** Reads the payment at the provider, and sends nothing. */
    async look(gateway: Gateway, hint: RefundHint = {}): Promise<Outcome> {
      const { held } = dealing;
      const rows = held.openMovements || hint.isReversal ? await movements.of(held) : [];
      const pending = rows.flatMap(
        (row) => (isReturn(row) && row.state === 'pending' && row.providerId) || [],
      );
      const outcome = await gateway.read({
        orderId: held.providerOrderId,
        captureId: held.providerCaptureId,
        holdId: held.hold?.id,
        refundIds: [...pending, ...(hint.ids ?? [])],
      });
      return withHint(outcome, hint, rows);
    },

    /** Looks, and repeats the unanswered requests that it safely can. Their failure is not thrown. */
    async read(gateway: Gateway, hint?: RefundHint): Promise<Outcome> {
      const outcome = await dealing.look(gateway, hint);
      const { held, sameAccount } = dealing;
      // Another account's "no" would say nothing of the first try.
      if (!held.openMovements || (outcome.kind !== 'statement' && !sameAccount)) return outcome;

      const stored = await movements.of(held);
      const statement = outcome.kind === 'statement' ? outcome : statementOf();
      const { rows } = mergeStatement(stored, statement, Date.now(), held.hold);
      const safe = rows
        .filter((row) => isUnanswered(row) && !doubtAbout(row, rows, repeating()))
        .map(({ documentId }) => documentId);
      for (const row of stored.filter(({ documentId }) => safe.includes(documentId))) {
        try {
          await dealing.send(gateway, [row]);
        } catch (error) {
          if (!(error instanceof ProviderError)) throw error;
          dealing.log(error);
          if (error.isDenial)
            await service(strapi, 'alerts').refused(held, error.toRefusal(), held.documentId);
          // Waiting for each in turn could outlast the lease, and lose what was read.
          if (!error.facts.isReplay) break;
          replayed.add(row.documentId);
        }
      }
      return outcome;
    },

    log(error: ProviderError): void {
      strapi.log.warn(`[pay-now] Payment ${first.documentId}: ${error.message}`);
    },

    /** Stores that the provider gave no usable answer, and when to ask again. */
    fail(error: ProviderError): Promise<PaymentRecord> {
      const { issue: reason, debugId, definite, amountIs } = error.facts;
      dealing.log(error);
      const kind = definite && dealing.held.state === 'created' ? 'refused' : 'unanswered';
      const isMerchants = error.isDenial || (kind === 'refused' && !amountIs);
      const refusal = isMerchants ? error.toRefusal() : undefined;
      return dealing.apply({ kind, reason, debugId, refusal });
    },
  };
  return dealing;
}

export type Dealing = ReturnType<typeof startDealing>;
