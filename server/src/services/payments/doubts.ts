import type { PaymentDetail } from '../../../../contracts/payments';

import { describeMoney } from '../../domain/balance';
import { isInDoubt, moneyOf, withRequest, type MovementRecord } from '../../domain/movement';
import { statementOf, type Outcome } from '../../domain/outcome';
import type { PaymentRecord } from '../../domain/payment';
import { badRequest, conflict, notFound } from '../../errors';
import { ProviderError } from '../../providers/provider';
import { newId } from '../../store/ids';
import { movementStore } from '../../store/movements';
import { paymentStore } from '../../store/payments';
import type { Actor } from '../../store/timeline';
import { inTransaction } from '../../store/transactions';
import { startDealing, type Dealing } from './dealing';
import { createLeases } from '../runtime/leases';
import { service, type Context } from '../lookup';

const DROPPED = 'Dropped, with no answer from the provider.';

/** A person's word on a request in a payment's `inDoubt`. Each first asks the provider about it. */
export interface DoubtsService {
  /** Sends it once. With no answer this throws, and the request stays in doubt. */
  send(paymentId: string, requestId: string, actor?: Actor): Promise<PaymentDetail>;
  /** Gives it up, which frees its amount. Should the provider show it later, it counts again. */
  drop(paymentId: string, requestId: string, actor?: Actor): Promise<PaymentDetail>;
}

export function doubts({ strapi }: Context): DoubtsService {
  const movements = movementStore(strapi);
  const leases = createLeases(strapi, paymentStore(strapi));
  const ledger = service(strapi, 'ledger');
  const payments = service(strapi, 'payments');

  async function requestOf(paymentId: string, documentId: string): Promise<MovementRecord> {
    const row = await movements.first({ paymentId, documentId });
    if (!row) throw notFound('This payment has no request with this id.');
    if (!row.request?.doubt) throw conflict('This request is not in doubt, and needs no decision.');
    return row;
  }

  /** Applies the provider's latest word, which may settle the request. */
  async function look(dealing: Dealing): Promise<Outcome> {
    const outcome = await dealing.look(await dealing.connect());
    await dealing.apply(outcome, true);
    return outcome;
  }

  const noteOf = (dealing: Dealing, row: MovementRecord) => ({
    ...dealing.cause,
    amount: describeMoney(moneyOf(row)),
  });

  async function send(dealing: Dealing, requestId: string, mayRekey = true): Promise<void> {
    const seen = (await movements.of(dealing.held)).length;
    const outcome = await look(dealing);
    let row = await requestOf(dealing.held.documentId, requestId);
    if (!isInDoubt(row)) return;
    if ((await movements.of(dealing.held)).length > seen)
      throw conflict(
        'Money has been moved at the provider since this page was shown. Look at it, and decide again.',
      );
    const after = mayRekey ? row : withRequest(row, { key: newId() });
    const note = { ...noteOf(dealing, row), ...(mayRekey && { action: 'request_sent' as const }) };
    dealing.held = await ledger.change(dealing.held, leases.renewed(), note, [
      { before: row, after },
    ]);
    row = after;
    try {
      await dealing.send(await dealing.connect(), [row]);
    } catch (error) {
      // The old key goes first, since only it can tell that an earlier try succeeded.
      const isSpent = error instanceof ProviderError && error.facts.isReplay;
      if (isSpent && mayRekey) return send(dealing, requestId, false);
      throw error;
    }
    // After a refusal, a capture that shows as refunded is known to be someone else's doing.
    await dealing.apply(outcome, true);
  }

  async function drop(dealing: Dealing, movementId: string): Promise<void> {
    // Credentials that are gone for good must not keep a request open for ever.
    const outcome = await look(dealing).catch((error: unknown) => {
      if (error instanceof ProviderError && error.facts.definite) return undefined;
      throw error;
    });
    const { documentId: id, state } = dealing.held;
    const row = await requestOf(id, movementId);
    if (!isInDoubt(row)) return;
    await inTransaction(strapi, async () => {
      await ledger.note({ id, state }, { ...noteOf(dealing, row), action: 'request_dropped' });
      await dealing.apply(statementOf({ answers: { movementId, error: DROPPED } }), true);
    });
    if (outcome) await dealing.apply(outcome, true);
  }

  /** Gives the request as it is afterwards. */
  async function decide(act: typeof drop, paymentId: string, requestId: string, actor?: Actor) {
    const work = async (held: PaymentRecord) => {
      const dealing = startDealing(strapi, held, { source: actor ? 'admin' : 'system', actor });
      try {
        await act(dealing, requestId);
        return dealing.held;
      } catch (error) {
        if (error instanceof ProviderError) await dealing.fail(error);
        throw error;
      }
    };
    const needed = async () => isInDoubt(await requestOf(paymentId, requestId));
    await leases.exclusively(await payments.record(paymentId), work, needed);
    const row = await requestOf(paymentId, requestId);
    if (isInDoubt(row))
      throw conflict('This payment is being changed just now. Try again shortly.');
    return row;
  }

  return {
    async send(paymentId, requestId, actor) {
      const { state, error } = await decide(send, paymentId, requestId, actor);
      if (error === DROPPED) throw conflict('This request has been dropped. Make a new one.');
      if (state === 'failed') throw badRequest(error ?? 'The provider declined this.');
      return payments.get(paymentId);
    },

    async drop(paymentId, requestId, actor) {
      const { state } = await decide(drop, paymentId, requestId, actor);
      if (state !== 'failed')
        throw conflict('The provider has acted on this request, so it cannot be dropped.');
      return payments.get(paymentId);
    },
  };
}
