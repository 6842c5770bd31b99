import type { Outcome } from '../../domain/outcome';
import { ProviderError, type Gateway } from '../provider';
import type { Client } from './api/client';
import { isGone } from './api/errors';
import { orderBody } from './order-body';
import { buyerLink, readOpenedOrder, readOrder } from './order-reader';

const ORDERS = '/v2/checkout/orders';

export const orderPath = (orderId: string): string => `${ORDERS}/${encodeURIComponent(orderId)}`;

/** The outcome that a refused capture stands for. Throws the error when it stands for none. */
function refusedCapture(error: ProviderError): Outcome {
  const { issue: reason, debugId, status, links } = error.facts;
  if (isGone(reason)) return { kind: 'gone', reason, debugId };
  if (status !== 422 || reason.includes('IN_PROGRESS')) throw error;
  switch (reason) {
    case 'ORDER_NOT_APPROVED':
      return { kind: 'unapproved', refused: true, reason, debugId };
    case 'INSTRUMENT_DECLINED':
    case 'PAYER_ACTION_REQUIRED':
      return { kind: 'declined', approvalUrl: buyerLink(links), reason, debugId };
    case 'DUPLICATE_INVOICE_ID':
      return { kind: 'duplicate', reason, debugId };
    default: {
      // The payee is the merchant. Any other refusal may be this buyer's alone.
      const refusal = reason.startsWith('PAYEE_') ? error.toRefusal() : undefined;
      return { kind: 'refused', reason, debugId, refusal };
    }
  }
}

export function orders(call: Client): Required<Pick<Gateway, 'openOrder' | 'captureOrder'>> {
  return {
    async openOrder(request) {
      const body = orderBody(request);
      return readOpenedOrder(await call({ method: 'POST', path: ORDERS, key: request.key, body }));
    },

    async captureOrder(orderId, { key, intent, mockError }) {
      let outcome: Outcome;
      try {
        const path = `${orderPath(orderId)}/${intent}`;
        outcome = readOrder(await call({ method: 'POST', path, key, mockError, body: {} }));
      } catch (error) {
        if (!(error instanceof ProviderError)) throw error;
        if (!/^ORDER_ALREADY_(CAPTURED|AUTHORIZED)$/.test(error.facts.issue))
          return refusedCapture(error);
        outcome = readOrder(await call({ method: 'GET', path: orderPath(orderId) }));
      }
      // PayPal took the request but shows no capture yet.
      return outcome.kind === 'statement'
        ? outcome
        : { kind: 'unanswered', reason: 'CAPTURE_NOT_REPORTED', debugId: outcome.debugId };
    },
  };
}
