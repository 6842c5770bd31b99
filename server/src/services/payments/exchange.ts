import { doubtAbout } from '../../domain/doubt';
import { mergeStatement } from '../../domain/merge';
import {
  CLOSED,
  isOpen,
  isPayback,
  isUnanswered,
  moneyOf,
  type MovementRecord,
} from '../../domain/movement';
import type { Outcome } from '../../domain/outcome';
import type { PaymentRecord } from '../../domain/payment';
import { withHint, type RefundHint } from '../../domain/reversal';
import type { Gateway } from '../../providers/provider';
import type { Store } from '../../store';
import type { Failure } from '../lifecycle/subject';
import type { Providers } from '../settings/providers';
import { noteOf, type PaymentCheck, type Ledger } from './ledger';

function call(gateway: Gateway, { hold }: PaymentRecord, row: MovementRecord): Promise<Outcome> {
  const { documentId: reference, captureId, note } = row;
  const request = { key: row.request?.key ?? reference, amount: moneyOf(row) };
  if (isPayback(row))
    return gateway.refund({
      ...request,
      captureId: captureId ?? '',
      note,
      reference,
      isRest: row.request?.isRest,
    });
  if (!hold) throw new Error(`Payment ${row.paymentId} has no hold.`);
  if (row.type === 'capture')
    return gateway.captureHold(hold, { ...request, isFinal: !!row.request?.isFinal });
  if (row.type === 'void') return gateway.voidHold(hold, request.key);
  if (!gateway.reauthorize) throw new Error('This provider cannot reauthorize.');
  return gateway.reauthorize(hold, request);
}

interface Needs {
  store: Store;
  providers: Providers;
  ledger: Ledger;
}

/** Gives a function that begins an exchange with the provider, about a payment that is held. */
export function createExchange({ store: { movements }, providers, ledger }: Needs) {
  return (check: PaymentCheck, gateway: Gateway) => {
    const replayed = new Set<string>();
    const judge = (outcome: Outcome) => ledger.judge({ ...check, replayed }, outcome);
    const apply = async (outcome: Outcome) => check.commit(await judge(outcome));

    /** Sends a stored request. A refusal fails its row. Gives the failure when its fate is not known. */
    async function send(row: MovementRecord, isRepeat: boolean): Promise<Failure | undefined> {
      const movementId = row.documentId;
      const result = await check.attempt(() => call(gateway, check.row, row), isRepeat);
      if ('answer' in result) {
        const { answer } = result;
        await apply(answer.kind === 'statement' ? { ...answer, answers: { movementId } } : answer);
      } else if (result.isRefused) {
        const decision = await judge({
          kind: 'request_failed',
          movementId,
          error: result.error.message,
        });
        await check.commit({ ...decision, note: noteOf(result) });
      } else return result;
      return undefined;
    }

    /** Reads the payment at the provider, and sends nothing. */
    async function look(hint: RefundHint = {}): Promise<Outcome> {
      const {
        providerOrderId: orderId,
        providerCaptureId: captureId,
        hold,
        openMovements,
        reach,
      } = check.row;
      const rows =
        openMovements || reach === 'closed' || hint.isReversal ? await movements.of(check.row) : [];
      const pending = rows.flatMap(
        (row) => (isPayback(row) && (isOpen(row) || row.error === CLOSED) && row.providerId) || [],
      );
      const refundIds = [...pending, ...(hint.ids ?? [])];
      return withHint(
        await gateway.read({ orderId, captureId, holdId: hold?.id, refundIds }),
        hint,
        rows,
      );
    }

    /** Looks, and repeats the unanswered requests that it safely can. Their failure is not thrown. */
    async function read(hint?: RefundHint): Promise<Outcome> {
      const outcome = await look(hint);
      const { openMovements, hold, provider } = check.row;
      // Another account's "no" would say nothing of the first try.
      if (!openMovements || (outcome.kind !== 'statement' && check.whenMissing === 'unseen'))
        return outcome;

      const [stored, now] = [await movements.of(check.row), Date.now()];
      const rows =
        outcome.kind === 'statement' ? mergeStatement(stored, outcome, now, hold).rows : stored;
      const repeating = { now, replayed, keyLifeMs: providers.get(provider).keyLifeMs };
      const safe = rows
        .filter((row) => isUnanswered(row) && !doubtAbout(row, rows, repeating))
        .map(({ documentId }) => documentId);
      for (const row of stored.filter(({ documentId }) => safe.includes(documentId))) {
        const failure = await send(row, true);
        if (failure?.error.facts.isReplay) replayed.add(row.documentId);
        // Waiting for each in turn could outlast the lease, and lose what was read.
        else if (failure) break;
      }
      return outcome;
    }

    return {
      send,
      look,
      read,
      apply,
      finish: async (outcome: Outcome) => check.finish(await judge(outcome)),
    };
  };
}

export type Exchange = ReturnType<typeof createExchange>;
