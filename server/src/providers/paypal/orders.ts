import { toDecimal } from '../../../../contracts/money';
import type { Outcome } from '../../domain/outcome';
import { ProviderError, type Gateway, type OrderRequest } from '../provider';
import type { Client } from './client';
import { buyerLink, readOpenedOrder, readOrder } from './order-reader';

const ORDERS = '/v2/checkout/orders';
const MAX_DESCRIPTION = 127;

/** PayPal's copy of a text: on one line, and cut between characters. */
function shorten(text: string | null, max: number): string | undefined {
  const line = text?.replace(/[\s\p{Cc}]+/gu, ' ').trim();
  if (!line || line.length <= max) return line || undefined;
  return `${line.slice(0, max - 1).replace(/[\uD800-\uDBFF]$/, '')}…`;
}

const orderBody = (request: OrderRequest) => ({
  intent: 'CAPTURE',
  purchase_units: [
    {
      custom_id: request.paymentId,
      // PayPal accepts an invoice id once per account. Ours is random, so a reset or cloned
      // database never repeats one.
      invoice_id: request.paymentId,
      description: shorten(request.description, MAX_DESCRIPTION),
      amount: { currency_code: request.amount.currency, value: toDecimal(request.amount) },
    },
  ],
  payment_source: {
    paypal: {
      experience_context: {
        brand_name: request.brandName ?? undefined,
        user_action: 'PAY_NOW',
        shipping_preference: 'NO_SHIPPING',
        return_url: request.returnUrl,
        cancel_url: request.cancelUrl,
      },
    },
  },
});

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
