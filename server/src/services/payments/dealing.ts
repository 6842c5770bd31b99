import type { Core } from '@strapi/strapi';
import { v4 as uuid } from 'uuid';

import type { Source } from '../../../../contracts/payments';
import { RELEASED } from '../../domain/followed';
import { isReturn, moneyOf, type MovementRecord } from '../../domain/movement';
import { statementOf, type Outcome } from '../../domain/outcome';
import type { PaymentRecord } from '../../domain/payment';
import { decide } from '../../domain/settlement';
import { ProviderError, type Gateway } from '../../providers/provider';
import { movementStore } from '../../store/movements';
import type { Actor } from '../../store/timeline';
import { service } from '../lookup';
import type { Settings } from '../setup/settings';

// A refund's time is given to the second.
const SECOND_MS = 1000;

/** A refund that the provider's record of the order may not list, and what is said of it. */
export interface RefundHint {
  ids?: string[];
  isReversal?: boolean;
  /** Without `ids`, the reversal is the latest refund that was not made here, if it is this recent. */
  since?: number;
}

/** The provider's API may not tell a reversal from a refund, so that word is the event's. */
function withHint(outcome: Outcome, { ids, isReversal, since = 0 }: RefundHint): Outcome {
  if (outcome.kind !== 'statement' || !isReversal) return outcome;
  const latest = outcome.refunds
    .filter((each) => each.isReversal === undefined)
    .filter(({ reference, at = since }) => !reference && at > since - SECOND_MS)
    .sort((a, b) => (a.at ?? 0) - (b.at ?? 0))
    .at(-1);
  return {
    ...outcome,
    refunds: outcome.refunds.map((each) =>
      (ids ? ids.includes(each.id) : each === latest) ? { ...each, isReversal } : each,
    ),
    captures: outcome.captures.map((each) =>
      each.status === 'refunded' ? { ...each, status: 'reversed' } : each,
    ),
  };
}

function send(gateway: Gateway, { hold }: PaymentRecord, row: MovementRecord): Promise<Outcome> {
  const request = { key: row.documentId, amount: moneyOf(row) };
  if (isReturn(row))
    return gateway.refund({ ...request, captureId: row.captureId ?? '', note: row.note });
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
  const { chargesItself } = service(strapi, 'providers').get(first.provider);

  const dealing = {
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
      const lease = keepLease ? { leaseUntil: now + timing.leaseMs } : RELEASED;
      const note = {
        source,
        actor,
        reported: verdict.reported,
        reason: outcome.reason,
        debugId: outcome.debugId,
      };
      const changes = {
        ...verdict.changes,
        ...lease,
        ...(outcome.kind === 'statement' && { isQuiet: false }),
      };
      return (dealing.held = await service(strapi, 'ledger').change(
        held,
        changes,
        note,
        verdict.movements,
      ));
    },

    /** Sends stored requests. A refusal fails its row; without an answer this throws. */
    async send(gateway: Gateway, rows: MovementRecord[]): Promise<void> {
      for (const row of rows) {
        const movementId = row.documentId;
        let outcome: Outcome;
        try {
          outcome = await send(gateway, dealing.held, row);
        } catch (error) {
          if (!(error instanceof ProviderError) || !error.facts.definite) throw error;
          dealing.log(error);
          outcome = {
            ...statementOf({ answers: { movementId, error: error.message } }),
            debugId: error.facts.debugId,
          };
        }
        await dealing.apply(
          outcome.kind === 'statement' ? { answers: { movementId }, ...outcome } : outcome,
          true,
        );
      }
    },

    /** Reads the payment at the provider, and first settles any request whose answer was lost. */
    async read(gateway: Gateway, hint: RefundHint = {}): Promise<Outcome> {
      const {
        providerOrderId: orderId,
        providerCaptureId: captureId,
        openMovements,
      } = dealing.held;
      const rows = openMovements ? await movements.of(dealing.held) : [];
      const pending = rows.flatMap(
        (row) => (isReturn(row) && row.state === 'pending' && row.providerId) || [],
      );
      const outcome = await gateway.read({
        orderId,
        captureId,
        holdId: dealing.held.hold?.id,
        refundIds: [...pending, ...(hint.ids ?? [])],
      });

      // One that the provider shows is not sent again, since its key may have been forgotten.
      const shown =
        outcome.kind === 'statement' ? outcome.refunds.map(({ reference }) => reference) : [];
      await dealing.send(
        gateway,
        rows.filter((row) => row.state === 'requested' && !shown.includes(row.documentId)),
      );
      return withHint(outcome, hint);
    },

    log(error: ProviderError): void {
      strapi.log.warn(`[pay-now] Payment ${first.documentId}: ${error.message}`);
    },

    /** Stores that the provider gave no usable answer, and when to ask again. */
    fail(error: ProviderError): Promise<PaymentRecord> {
      const { issue: reason, debugId, definite } = error.facts;
      dealing.log(error);
      const kind = definite && dealing.held.state === 'created' ? 'refused' : 'unanswered';
      return dealing.apply({ kind, reason, debugId });
    },
  };
  return dealing;
}

export type Dealing = ReturnType<typeof startDealing>;
