import type { Outcome } from '../../domain/outcome';
import { ProviderError, type Gateway } from '../provider';
import type { Client } from './client';
import { orderBody } from './order-body';
import { buyerLink, readOpenedOrder, readOrder } from './order-reader';

const ORDERS = '/v2/checkout/orders';

// A 404 counts only when it is PayPal's own: a proxy's or a wrong address's says nothing.
const isGone = (issue: string): boolean =>
  ['INVALID_RESOURCE_ID', 'RESOURCE_NOT_FOUND', 'ORDER_EXPIRED'].includes(issue);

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
    default:
      return { kind: 'refused', reason, debugId };
  }
}

export function orders(call: Client): Pick<Gateway, 'openOrder' | 'readOrder' | 'captureOrder'> {
  const pathOf = (orderId: string) => `${ORDERS}/${encodeURIComponent(orderId)}`;
  const fetchOrder = async (orderId: string) =>
    readOrder(await call({ method: 'GET', path: pathOf(orderId) }));

  return {
    async openOrder(request) {
      const body = orderBody(request);
      return readOpenedOrder(await call({ method: 'POST', path: ORDERS, key: request.key, body }));
    },

    async readOrder(orderId) {
      try {
        return await fetchOrder(orderId);
      } catch (error) {
        if (!(error instanceof ProviderError) || !isGone(error.facts.issue)) throw error;
        return { kind: 'gone', reason: error.facts.issue, debugId: error.facts.debugId };
      }
    },

    async captureOrder(orderId, key) {
      let outcome: Outcome;
      try {
        const path = `${pathOf(orderId)}/capture`;
        outcome = readOrder(await call({ method: 'POST', path, key, body: {} }));
      } catch (error) {
        if (!(error instanceof ProviderError)) throw error;
        if (error.facts.issue !== 'ORDER_ALREADY_CAPTURED') return refusedCapture(error);
        outcome = await fetchOrder(orderId);
      }
      // PayPal took the request but shows no capture yet.
      return outcome.kind === 'captured'
        ? outcome
        : { kind: 'unanswered', reason: 'CAPTURE_NOT_REPORTED', debugId: outcome.debugId };
    },
  };
}
