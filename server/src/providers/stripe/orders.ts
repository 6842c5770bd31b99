import type { Outcome } from '../../domain/outcome';
import { ProviderError, type Gateway } from '../provider';
import { create, debugIdOf, unreadable, type Client } from './client';
import { isSession, lookUp } from './lookup';
import { intentBody, sessionBody } from './order-body';
import { pageAt } from './reader';

export const orders = (
  call: Client,
): Pick<Gateway, 'openOrder' | 'closeOrder' | 'clientSecretOf'> => ({
  async openOrder(request): Promise<Outcome> {
    if (request.flow === 'embedded') {
      const intent = await create(call, request.key, intentBody(request), (stripe, body, options) =>
        stripe.paymentIntents.create(body, options),
      );
      const { id: orderId, client_secret: clientSecret } = intent;
      if (!orderId || !clientSecret) throw unreadable(intent);
      return {
        kind: 'opened',
        orderId,
        approvalUrl: null,
        clientSecret,
        debugId: debugIdOf(intent),
      };
    }
    const session = await create(call, request.key, sessionBody(request), (stripe, body, options) =>
      stripe.checkout.sessions.create(body, options),
    );
    const [orderId, approvalUrl] = [session.id, pageAt(session.url)];
    if (!orderId || !approvalUrl) throw unreadable(session);
    return { kind: 'opened', orderId, approvalUrl, debugId: debugIdOf(session) };
  },

  async clientSecretOf(orderId) {
    return (
      (await call((stripe) => stripe.paymentIntents.retrieve(orderId))).client_secret ?? undefined
    );
  },

  async closeOrder(orderId) {
    try {
      const closed = isSession(orderId)
        ? await call((stripe) => stripe.checkout.sessions.expire(orderId))
        : await call((stripe) =>
            stripe.paymentIntents.cancel(orderId, { cancellation_reason: 'abandoned' }),
          );
      if (closed.status === 'expired' || closed.status === 'canceled')
        return { kind: 'gone', debugId: debugIdOf(closed) };
      throw unreadable(closed);
    } catch (error) {
      if (!(error instanceof ProviderError) || !error.facts.definite) throw error;
      // It was paid, or closed, a moment before.
      const outcome = await lookUp(call)({ orderId, captureId: null, refundIds: [] });
      if (outcome.kind === 'unapproved') throw error;
      return outcome;
    }
  },
});
