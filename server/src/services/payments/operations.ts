import { digest } from '../../domain/digest';
import type { MovementFields, MovementRecord, MovementRequest } from '../../domain/movement';
import type { PaymentRecord } from '../../domain/payment';
import { badRequest, conflict } from '../../errors';
import { ProviderError, type Gateway } from '../../providers/provider';
import { movementStore } from '../../store/movements';
import { paymentStore } from '../../store/payments';
import { newId } from '../../store/ids';
import { isUniqueViolation } from '../../store/query';
import type { Actor } from '../../store/timeline';
import { startDealing } from './dealing';
import { createLeases } from '../runtime/leases';
import { service, type Context } from '../lookup';

const KEY_REUSED = 'This Idempotency-Key was used for a different request. Send a new key.';

const keyOf = (idempotencyKey: string, actor?: Actor): string =>
  actor ? digest('movement', actor.id, idempotencyKey) : digest('movement', idempotencyKey);

export interface Operation {
  /** Its name and what was asked. With the same key, this must be the same. */
  asked: unknown[];
  idempotencyKey: string | null;
  actor?: Actor;
  comment?: string;
  options?: Omit<MovementRequest, 'group' | 'hash' | 'actorId'>;
  /** The rows to ask for, given the payment as the provider has it. Throws to refuse. */
  plan(
    payment: PaymentRecord,
    rows: MovementRecord[],
    gateway: Gateway,
  ): (MovementFields & { isFinal?: boolean })[];
}

export interface OperationsService {
  /**
   * Gives the rows of the request. Those whose answer was lost are still `requested`, and the
   * reconciler asks again. Throws a 400 when the provider refused them all.
   */
  run(paymentId: string, operation: Operation): Promise<MovementRecord[]>;
}

/** Moves a payment's money: take the lease, check the total, store the row, then call with its id. */
export function operations({ strapi }: Context): OperationsService {
  const movements = movementStore(strapi);
  const leases = createLeases(strapi, paymentStore(strapi));

  async function earlierRequest(idempotencyKey: string, hash: string, actor?: Actor) {
    const requestOf = async (owner?: Actor) =>
      (await movements.first({ requestKey: keyOf(idempotencyKey, owner) }))?.request;
    const own = await requestOf(actor);
    if (own && own.hash !== hash) throw conflict(KEY_REUSED);
    if (own || !actor) return own?.group;
    // A key that was stored as everyone's may be this admin's, if the request is the same.
    const shared = await requestOf();
    return shared?.hash === hash && shared.actorId === undefined ? shared.group : undefined;
  }

  async function run(paymentId: string, operation: Operation): Promise<MovementRecord[]> {
    const { asked, idempotencyKey, actor, comment, options } = operation;
    const requestKey = idempotencyKey && keyOf(idempotencyKey, actor);
    const hash = digest(paymentId, asked);
    const cause = { source: actor ? ('admin' as const) : ('system' as const), actor };
    let group: string | undefined;
    const rowsOf = async (payment: PaymentRecord) =>
      (await movements.of(payment)).filter((row) => group && row.request?.group === group);

    const payment = await leases.exclusively(
      await service(strapi, 'payments').record(paymentId),
      async (held) => {
        group = idempotencyKey ? await earlierRequest(idempotencyKey, hash, actor) : undefined;
        if (group && !(await rowsOf(held)).some(({ state }) => state === 'requested')) return held;
        if (!held.providerCaptureId && !held.hold)
          throw conflict('This payment has neither been paid nor authorized.');

        const dealing = startDealing(strapi, held, cause);
        try {
          const gateway = await dealing.connect();
          // Someone may have refunded or captured at the provider, with no word of it here yet.
          await dealing.apply(await dealing.read(gateway), true);
          if (group) return dealing.held;

          const request = { ...options, group: newId(), hash, actorId: actor?.id ?? null };
          const planned = operation.plan(dealing.held, await movements.of(dealing.held), gateway);
          const added = planned.map(({ isFinal, ...row }, index) => ({
            after: {
              ...row,
              request: { ...request, isFinal },
              requestKey: index === 0 ? requestKey : null,
            },
          }));
          const { leaseUntil } = leases.renewed();
          const changes = {
            openMovements: dealing.held.openMovements + added.length,
            checks: 0,
            leaseUntil,
            dueAt: leaseUntil,
          };
          dealing.held = await service(strapi, 'ledger').change(
            dealing.held,
            changes,
            { ...cause, comment },
            added,
          );
          group = request.group;
          await dealing.send(gateway, await rowsOf(dealing.held), false);
          return dealing.held;
        } catch (error) {
          if (!(error instanceof ProviderError))
            throw isUniqueViolation(error) ? conflict(KEY_REUSED) : error;
          const latest = await dealing.fail(error);
          if (!group) throw error;
          return latest;
        }
      },
    );

    const rows = await rowsOf(payment);
    if (rows.length === 0)
      throw conflict('This payment is being changed just now. Try again shortly.');
    if (rows.every(({ state }) => state === 'failed'))
      throw badRequest(rows[0]?.error ?? 'The provider declined this.');
    return rows;
  }

  return { run };
}
