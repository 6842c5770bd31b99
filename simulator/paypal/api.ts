import { findRoute, orRefusal, type Reply, type Request } from '../http';
import type { World } from '../world';
import { disputeRoutes } from './disputes';
import { errorReply, newDebugId } from './errors';
import { holdRoutes } from './holds';
import { invoiceRoutes } from './invoices';
import { orderRoutes } from './orders';
import { planRoutes } from './plans';
import { refundRoutes } from './refunds';
import { reportRoutes } from './report';
import { subscriptionRoutes } from './subscriptions';
import { webhookRoutes } from './webhooks';

export function createPayPalApi({ auth, books, signer }: World): (request: Request) => Reply {
  const routes = [
    ...[
      orderRoutes,
      refundRoutes,
      holdRoutes,
      invoiceRoutes,
      disputeRoutes,
      reportRoutes,
      planRoutes,
      subscriptionRoutes,
    ].flatMap((make) => make(books)),
    ...webhookRoutes(books, signer),
  ];

  function answer(request: Request): Reply {
    if (request.method === 'POST' && request.path === '/v1/oauth2/token') {
      return auth.issueToken(request);
    }
    const file = signer.files.get(request.path);
    if (file) return { status: 200, body: file };
    const route = findRoute(routes, request);
    if (!route)
      return { status: 404, body: `The simulator has no ${request.method} ${request.path}.` };
    const account = auth.accountOf(request);
    if (request.text && !request.headers['content-type']?.startsWith('application/json')) {
      return errorReply(400, { issue: 'MALFORMED_REQUEST_JSON', description: 'Send JSON.' });
    }
    const forced = /"mock_application_codes": ?"(\w+)"/.exec(
      String(request.headers['paypal-mock-response']),
    )?.[1];
    if (forced)
      return forced === 'INTERNAL_SERVER_ERROR'
        ? errorReply(500)
        : errorReply(422, { issue: forced });
    return route({ ...request, account });
  }

  return (request) => {
    const reply = orRefusal(() => answer(request));
    return { ...reply, headers: { 'PayPal-Debug-Id': newDebugId(), ...reply.headers } };
  };
}
