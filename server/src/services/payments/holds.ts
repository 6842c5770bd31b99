import { captureRequest, plainRequest } from '../../../../contracts/actions';
import type { Money } from '../../../../contracts/money';
import type { CaptureInput, Keyed } from '../../../../contracts/movements';
import type { PaymentDetail } from '../../../../contracts/payments';
import { describeMoney } from '../../domain/balance';
import { isPayback, isUnanswered, newMovement, type MovementFields } from '../../domain/movement';
import { capturable, type PaymentRecord } from '../../domain/payment';
import { badRequest, conflict, invalidField, parseInput } from '../../errors';
import type { Actor } from '../../store/timeline';
import type { Amounts } from '../settings/amounts';
import type { Providers } from '../settings/providers';
import type { MoneyRequest, MoneyRequests } from './money-requests';
import type { Payments } from './records';

export interface HoldsService {
  capture(paymentId: string, input?: CaptureInput, actor?: Actor): Promise<PaymentDetail>;
  /** Releases what has not been captured. */
  void(paymentId: string, input?: Keyed, actor?: Actor): Promise<PaymentDetail>;
  /** Renews the provider's promise of the funds. */
  reauthorize(paymentId: string, input?: Keyed, actor?: Actor): Promise<PaymentDetail>;
}

function heldIn(payment: PaymentRecord, rows: MovementFields[]): Money {
  // A void that overtook a capture would release the money that was to be taken.
  if (rows.some((row) => isUnanswered(row) && !isPayback(row)))
    throw conflict(
      'The provider has not yet answered an earlier request about this hold. Press Sync first.',
    );
  const left = capturable(payment, rows);
  if (!left)
    throw conflict(`This payment is ${payment.state.replace('_', ' ')}, and has no open hold.`);
  return left;
}

interface Needs {
  providers: Providers;
  amounts: Amounts;
  moneyRequests: MoneyRequests;
  payments: Payments;
}

export function createHolds({ providers, amounts, moneyRequests, payments }: Needs): HoldsService {
  async function run(paymentId: string, request: MoneyRequest): Promise<PaymentDetail> {
    await moneyRequests.make(paymentId, request);
    return payments.get(paymentId);
  }

  return {
    async capture(paymentId, input = {}, actor) {
      const request = parseInput(captureRequest, input);
      const { amount, idempotencyKey, finalCapture = request.final_capture } = request;
      return run(paymentId, {
        asked: ['capture', amount, finalCapture],
        idempotencyKey,
        actor,
        plan(payment, rows) {
          const left = heldIn(payment, rows);
          if (payment.state === 'needs_review') throw conflict('This payment needs review first.');
          const wanted = amounts.partOf(payment.provider, left, amount);
          if (wanted.minor > left.minor)
            throw invalidField('amount', `At most ${describeMoney(left)} is left to capture.`);
          const { name, capturesInParts } = providers.get(payment.provider);
          const isAll = wanted.minor === left.minor;
          if (!isAll && finalCapture === false && !capturesInParts) {
            throw invalidField(
              'finalCapture',
              `${name} captures a hold once, and releases the rest.`,
            );
          }
          const isFinal = isAll || (finalCapture ?? !capturesInParts);
          return [{ ...newMovement('capture', wanted, Date.now()), isFinal }];
        },
      });
    },

    void: async (paymentId, input = {}, actor) =>
      run(paymentId, {
        ...parseInput(plainRequest, input),
        asked: ['void'],
        actor,
        plan: (payment, rows) => [newMovement('void', heldIn(payment, rows), Date.now())],
      }),

    reauthorize: async (paymentId, input = {}, actor) =>
      run(paymentId, {
        ...parseInput(plainRequest, input),
        asked: ['reauthorization'],
        actor,
        plan(payment, rows, gateway) {
          if (!gateway.reauthorize)
            throw badRequest("This payment's provider cannot renew a hold.");
          return [newMovement('reauthorization', heldIn(payment, rows), Date.now())];
        },
      }),
  };
}
