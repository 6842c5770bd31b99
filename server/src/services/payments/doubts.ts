import type { PaymentDetail } from '../../../../contracts/payments';
import { describeMoney } from '../../domain/balance';
import { isInDoubt, moneyOf, withRequest, type MovementRecord } from '../../domain/movement';
import { badRequest, conflict, notFound } from '../../errors';
import type { Store } from '../../store';
import { newId } from '../../store/ids';
import type { Actor } from '../../store/timeline';
import { causeOf } from '../lifecycle/subject';
import type { Exchange } from './exchange';
import type { PaymentCheck, Ledger } from './ledger';
import { BEING_CHANGED } from './money-requests';
import type { Payments } from './records';
import type { Story } from './story';

const DROPPED = 'Dropped, with no answer from the provider.';

/** A person's word on a request in a payment's `inDoubt`. Each first asks the provider about it. */
export interface DoubtsService {
  /** Sends it once. With no answer this throws, and the request stays in doubt. */
  send(paymentId: string, requestId: string, actor?: Actor): Promise<PaymentDetail>;
  /** Gives it up, which frees its amount. Should the provider show it later, it counts again. */
  drop(paymentId: string, requestId: string, actor?: Actor): Promise<PaymentDetail>;
}

interface Needs {
  store: Store;
  story: Story;
  ledger: Ledger;
  exchange: Exchange;
  payments: Payments;
}

export function createDoubts({ store, story, ledger, exchange, payments }: Needs): DoubtsService {
  async function requestOf(paymentId: string, documentId: string): Promise<MovementRecord> {
    const row = await store.movements.first({ paymentId, documentId });
    if (!row) throw notFound('This payment has no request with this id.');
    if (!row.request?.doubt) throw conflict('This request is not in doubt, and needs no decision.');
    return row;
  }

  async function send(check: PaymentCheck, requestId: string, mayRekey = true): Promise<unknown> {
    const provider = exchange(check, await check.connect());
    const seen = (await store.movements.of(check.row)).length;
    const outcome = await provider.look();
    const before = await requestOf((await provider.apply(outcome)).documentId, requestId);
    if (!isInDoubt(before)) return undefined;
    if ((await store.movements.of(check.row)).length > seen)
      throw conflict(
        'Money has been moved at the provider since this page was shown. Look at it, and decide again.',
      );

    const after = mayRekey ? before : withRequest(before, { key: newId() });
    const note = {
      amount: describeMoney(moneyOf(before)),
      action: mayRekey ? ('request_sent' as const) : undefined,
    };
    await check.edit({ changes: {}, movements: [{ before, after }], note });
    const failure = await provider.send(after, true);
    // The old key goes first, since only it can tell that an earlier try succeeded.
    if (failure?.error.facts.isReplay && mayRekey) return send(check, requestId, false);
    if (failure) throw failure.error;
    // After a refusal, a capture that shows as refunded is known to be someone else's doing.
    return provider.apply(outcome);
  }

  async function drop(check: PaymentCheck, movementId: string): Promise<unknown> {
    const looked = await check.attempt(async () => exchange(check, await check.connect()).look());
    // Credentials that are gone for good must not keep a request open for ever.
    if ('error' in looked && !looked.isRefused) throw looked.error;
    const applyLook = async () =>
      'answer' in looked && check.commit(await ledger.judge(check, looked.answer));
    await applyLook();
    const { documentId: id, state } = check.row;
    const row = await requestOf(id, movementId);
    if (!isInDoubt(row)) return undefined;
    await store.inTransaction(async () => {
      await story.add(
        { id, state },
        { ...check.cause, amount: describeMoney(moneyOf(row)), action: 'request_dropped' },
      );
      await check.commit(
        await ledger.judge(check, { kind: 'request_failed', movementId, error: DROPPED }),
      );
    });
    return applyLook();
  }

  /** Gives the request as it is afterwards. */
  async function decide(act: typeof drop, paymentId: string, requestId: string, actor?: Actor) {
    const task = (check: PaymentCheck) => act(check, requestId).then(() => check.row);
    const needed = async () => isInDoubt(await requestOf(paymentId, requestId));
    await ledger.hold(await payments.record(paymentId), causeOf(actor), task, needed);
    const row = await requestOf(paymentId, requestId);
    if (isInDoubt(row)) throw conflict(BEING_CHANGED);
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
