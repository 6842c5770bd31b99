import type Stripe from 'stripe';
import { statementOf, type Outcome } from '../../domain/outcome';
import { ProviderError, type Gateway } from '../provider';
import { debugIdOf, type Client } from './client';
import { EXPAND, fetchIntent } from './lookup';
import { toAmount } from './money';
import { readIntent, toRefund } from './reader';

const MAX_NOTE = 500;

export function payments(call: Client): Pick<Gateway, 'refund' | 'captureHold' | 'voidHold'> {
  /** Stripe repeats a key's first error too, so after any error the hold itself is looked at. */
  async function endHold(
    id: string,
    asking: Promise<Stripe.PaymentIntent>,
    isDone: (intent: Stripe.PaymentIntent) => boolean,
  ): Promise<Outcome> {
    const intent = await asking.catch(async (error: unknown) => {
      const found =
        error instanceof ProviderError && (await fetchIntent(call, id).catch(() => undefined));
      if (found && isDone(found)) return found;
      throw error;
    });
    const outcome = { ...readIntent(intent, { wasHeld: true }), debugId: debugIdOf(intent) };
    // The payer is known from the session, which says more.
    return outcome.kind === 'statement' ? { ...outcome, payer: null } : outcome;
  }

  return {
    async refund({ captureId, amount, key, note, reference = key }) {
      const body = {
        payment_intent: captureId,
        amount: toAmount(amount),
        metadata: {
          refundId: reference,
          ...(note && { note: note.slice(0, MAX_NOTE).toWellFormed() }),
        },
      };
      const made = await call((stripe, options) => stripe.refunds.create(body, options), key);
      return {
        ...statementOf({ refunds: [{ ...toRefund(made), captureId, reference }] }),
        debugId: debugIdOf(made),
      };
    },

    captureHold({ id }, { amount, key }) {
      const body = { amount_to_capture: toAmount(amount), expand: EXPAND };
      const asking = call(
        (stripe, options) => stripe.paymentIntents.capture(id, body, options),
        key,
      );
      return endHold(
        id,
        asking,
        ({ status, amount_received: received }) =>
          status === 'succeeded' && received === body.amount_to_capture,
      );
    },

    voidHold({ id }, key) {
      const asking = call(
        (stripe, options) => stripe.paymentIntents.cancel(id, { expand: EXPAND }, options),
        key,
      );
      return endHold(id, asking, ({ status }) => status === 'canceled');
    },
  };
}
