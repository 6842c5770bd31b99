import { statementOf, type Outcome, type Refund } from '../../domain/outcome';
import { ProviderError, type Gateway } from '../provider';
import type { Client } from './api/client';
import { orMissing, readAnswer, unreadable } from './api/errors';
import { parentId } from './api/wire';
import {
  authorizationBody,
  captureBody,
  reasonOf,
  refundBody,
  refundedIn,
  toCapture,
  toHold,
} from './money-reader';
import { toWire } from './order-body';
import { readOrder } from './order-reader';
import { orderPath } from './orders';

const pathOf = (kind: 'captures' | 'refunds' | 'authorizations', id: string, action = '') =>
  `/v2/payments/${kind}/${encodeURIComponent(id)}${action}`;

/** A capture by itself, and the order that it belongs to if it has one. */
export async function readCapture(call: Client, captureId: string) {
  const answer = await call({ method: 'GET', path: pathOf('captures', captureId) });
  const body = readAnswer(captureBody, answer);
  const orderId = body.supplementary_data?.related_ids.order_id ?? parentId(body, 'orders') ?? null;
  const statement = {
    ...statementOf({ captures: [{ ...toCapture(body), refunded: refundedIn(body.status) }] }),
    reason: reasonOf(body),
    debugId: answer.debugId,
  };
  return { statement, orderId, reference: body.custom_id };
}

export function payments(
  call: Client,
): Pick<
  Gateway,
  'read' | 'refund' | 'captureHold' | 'voidHold' | 'reauthorize' | 'referenceOf' | 'captureOfRefund'
> {
  async function readRefund(id: string): Promise<Refund | undefined> {
    const answer = await orMissing(call({ method: 'GET', path: pathOf('refunds', id) }));
    return answer && readAnswer(refundBody, answer);
  }

  /** PayPal may forget an old order, and still show its capture and its authorization. */
  async function readRemains(
    captureId: string | null,
    holdId?: string,
  ): Promise<Outcome | undefined> {
    const captured = captureId ? await orMissing(readCapture(call, captureId)) : undefined;
    const answer =
      holdId && (await orMissing(call({ method: 'GET', path: pathOf('authorizations', holdId) })));
    const hold = answer && toHold([readAnswer(authorizationBody, answer)]);
    return hold
      ? statementOf({ ...captured?.statement, hold: { status: hold.status } })
      : captured?.statement;
  }

  return {
    async read({ orderId, captureId, holdId, refundIds }) {
      const order = orderId && (await orMissing(call({ method: 'GET', path: orderPath(orderId) })));
      const outcome = order ? readOrder(order) : await readRemains(captureId, holdId);
      const statement = outcome ?? (captureId && refundIds.length ? statementOf() : undefined);
      if (statement?.kind !== 'statement')
        return outcome ?? { kind: 'gone', reason: 'INVALID_RESOURCE_ID' };

      const ours = [captureId, ...statement.captures.map(({ id }) => id)];
      for (const id of new Set(refundIds)) {
        const refund = statement.refunds.some((each) => each.id === id)
          ? undefined
          : await readRefund(id);
        // The id may come from an event, so only PayPal's own link ties it to this payment.
        if (refund?.captureId && ours.includes(refund.captureId)) statement.refunds.push(refund);
      }
      return (
        outcome ??
        (statement.refunds.length ? statement : { kind: 'gone', reason: 'INVALID_RESOURCE_ID' })
      );
    },

    referenceOf: async (captureId) => (await orMissing(readCapture(call, captureId)))?.reference,

    captureOfRefund: async (refundId) => (await readRefund(refundId))?.captureId,

    async refund({ captureId, amount, key, note, reference = key, isRest }) {
      const body = {
        // With no amount, PayPal refunds what is left.
        amount: isRest ? undefined : toWire(amount),
        custom_id: reference,
        note_to_payer: note?.replace(/\s+/g, ' ').trim() || undefined,
      };
      const answer = await call({
        method: 'POST',
        path: pathOf('captures', captureId, '/refund'),
        key,
        body,
      });
      const refund = { ...readAnswer(refundBody, answer), reference };
      const emptied = {
        id: captureId,
        status: 'refunded' as const,
        amount: null,
        fee: null,
        net: null,
      };
      const captures = isRest && refund.status !== 'failed' ? [emptied] : [];
      return { ...statementOf({ captures, refunds: [refund] }), debugId: answer.debugId };
    },

    async captureHold(hold, { amount, key, isFinal }) {
      const body = { amount: toWire(amount), final_capture: isFinal };
      const answer = await call({
        method: 'POST',
        path: pathOf('authorizations', hold.id, '/capture'),
        key,
        body,
      });
      const made = readAnswer(captureBody, answer);
      const capture = { ...toCapture(made), amount: made.amount ?? amount };
      const hasEnded = isFinal && capture.status !== 'declined';
      const statement = statementOf({
        captures: [capture],
        hold: hasEnded ? { status: 'captured' } : undefined,
      });
      return { ...statement, reason: reasonOf(made), debugId: answer.debugId };
    },

    async voidHold(hold, key) {
      const voided = statementOf({ hold: { status: 'voided' } });
      try {
        const { debugId } = await call({
          method: 'POST',
          path: pathOf('authorizations', hold.firstId, '/void'),
          key,
        });
        return { ...voided, debugId };
      } catch (error) {
        if (error instanceof ProviderError && error.facts.issue === 'PREVIOUSLY_VOIDED')
          return voided;
        throw error;
      }
    },

    async reauthorize(hold, { amount, key }) {
      const path = pathOf('authorizations', hold.firstId, '/reauthorize');
      const answer = await call({ method: 'POST', path, key, body: { amount: toWire(amount) } });
      const renewed = toHold([readAnswer(authorizationBody, answer)]);
      if (!renewed) throw unreadable(answer);
      if (renewed.status === 'denied') {
        throw new ProviderError('PayPal declined to renew this hold.', {
          issue: 'DENIED',
          definite: true,
          debugId: answer.debugId,
        });
      }
      const { id, expiresAt, guaranteedUntil } = renewed;
      return {
        ...statementOf({ hold: { id, guaranteedUntil, expiresAt: expiresAt ?? hold.expiresAt } }),
        debugId: answer.debugId,
      };
    },
  };
}
