import { digest } from '../../domain/digest';
import {
  isUnanswered,
  type MovementFields,
  type MovementRecord,
  type MovementRequest,
} from '../../domain/movement';
import type { PaymentRecord } from '../../domain/payment';
import { badRequest, conflict, keyReused } from '../../errors';
import { ProviderError, type Gateway } from '../../providers/provider';
import type { Store } from '../../store';
import { newId } from '../../store/ids';
import { isUniqueViolation } from '../../store/query';
import type { Actor } from '../../store/timeline';
import { refuseIfLost } from '../lifecycle/check';
import { causeOf } from '../lifecycle/subject';
import type { Exchange } from './exchange';
import type { PaymentCheck, Ledger } from './ledger';
import type { Payments } from './records';

export const BEING_CHANGED = 'This payment is being changed just now. Try again shortly.';

const keyOf = (key: string, actor?: Actor): string =>
  actor ? digest('movement', actor.id, key) : digest('movement', key);

/** A refund, or a capture, void or renewal of a hold. */
export interface MoneyRequest {
  /** Its name and what was asked. With the same key, this must be the same. */
  asked: unknown[];
  idempotencyKey: string | null;
  actor?: Actor;
  comment?: string;
  options?: Pick<MovementRequest, 'restock'>;
  /** The rows to ask for, given the payment as the provider has it. Throws to refuse. */
  plan(
    payment: PaymentRecord,
    rows: MovementRecord[],
    gateway: Gateway,
  ): (MovementFields & Pick<MovementRequest, 'isFinal' | 'isRest'>)[];
}

interface Needs {
  store: Store;
  ledger: Ledger;
  exchange: Exchange;
  payments: Payments;
}

/** Moves a payment's money: take the lease, check the total, store the row, then call with its id. */
export function createMoneyRequests({ store: { movements }, ledger, exchange, payments }: Needs) {
  async function earlierGroup(idempotencyKey: string, hash: string, actor?: Actor) {
    const requestOf = async (owner?: Actor) =>
      (await movements.first({ requestKey: keyOf(idempotencyKey, owner) }))?.request;
    const own = await requestOf(actor);
    if (own && own.hash !== hash) throw keyReused('request');
    if (own || !actor) return own?.group;
    // Format 1 stored keys as everyone's. Such a key may be this admin's, if the request is the same.
    const shared = await requestOf();
    return shared?.hash === hash && shared.actorId === undefined ? shared.group : undefined;
  }

  /**
   * Gives the rows of the request. Those whose answer was lost are still `requested`, and the
   * reconciler asks again. Throws a 400 when the provider refused them all.
   */
  async function make(
    paymentId: string,
    { asked, idempotencyKey, actor, comment, options, plan }: MoneyRequest,
  ): Promise<MovementRecord[]> {
    const hash = digest(paymentId, asked);
    let group: string | undefined;
    const rowsOf = async (payment: PaymentRecord) =>
      (await movements.of(payment)).filter((row) => group && row.request?.group === group);

    async function task(check: PaymentCheck): Promise<PaymentRecord> {
      group = idempotencyKey ? await earlierGroup(idempotencyKey, hash, actor) : undefined;
      if (group && !(await rowsOf(check.row)).some(isUnanswered)) return check.row;
      if (!check.row.providerCaptureId && !check.row.hold)
        throw conflict('This payment has neither been paid nor authorized.');
      const gateway = await check.connect();
      const { read, apply, send } = exchange(check, gateway);
      // Someone may have refunded or captured at the provider, with no word of it here yet.
      const latest = await apply(await read());
      if (group) return latest;
      refuseIfLost(latest, 'It can be closed under Payments → Health.');

      const request = { ...options, group: newId(), hash, actorId: actor?.id ?? null };
      const added = plan(latest, await movements.of(latest), gateway).map(
        ({ isFinal, isRest, ...row }, index) => {
          const requestKey = index === 0 ? idempotencyKey && keyOf(idempotencyKey, actor) : null;
          return { after: { ...row, request: { ...request, isFinal, isRest }, requestKey } };
        },
      );
      const changes = { openMovements: latest.openMovements + added.length };
      await check.intend({ changes, movements: added, note: { comment }, isNews: true });
      group = request.group;
      for (const row of await rowsOf(check.row)) {
        const failure = await send(row, false);
        if (failure) throw failure.error;
      }
      return check.row;
    }

    const payment = await payments.record(paymentId);
    const rows = await rowsOf(
      await ledger.hold(payment, causeOf(actor), task).catch((error: unknown) => {
        // A request that is stored is followed to its end, so a lost answer is no failure.
        if (group && error instanceof ProviderError) return payment;
        throw isUniqueViolation(error) ? keyReused('request') : error;
      }),
    );
    if (rows.length === 0) throw conflict(BEING_CHANGED);
    if (rows.every(({ state }) => state === 'failed'))
      throw badRequest(rows[0]?.error ?? 'The provider declined this.');
    return rows;
  }

  return { make };
}

export type MoneyRequests = ReturnType<typeof createMoneyRequests>;
