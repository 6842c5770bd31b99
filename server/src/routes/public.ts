import type { Core } from '@strapi/strapi';

import { PROVIDERS } from '../../../contracts/plugin';
import { publicAnswers } from '../middlewares/answers';

type Method = Core.RouteInput['method'];

/** Open to all: the buyer may have no session, and the provider never has one. */
const open = (method: Method, path: string, handler: string): Core.RouteInput => ({
  method,
  path,
  handler,
  config: { auth: false, middlewares: [publicAnswers] },
});

/** Closed until a role or an API token is granted the handler. */
const granted = (method: Method, path: string, handler: string): Core.RouteInput => ({
  method,
  path,
  handler,
  config: { middlewares: [publicAnswers] },
});

export const publicRoutes = [
  ...PROVIDERS.flatMap((id) => [
    open('GET', `/${id}/return`, `${id}.return`),
    open('GET', `/${id}/cancel`, `${id}.cancel`),
    open('POST', `/${id}/webhook`, `${id}.webhook`),
  ]),
  open('GET', '/result/:id', 'pages.result'),
  open('GET', '/account/:token', 'account.show'),
  open('GET', '/account/:token/receipts/:id', 'account.receipt'),
  open('POST', '/account/:token/subscriptions/:id/:action', 'account.act'),

  granted('GET', '/products', 'storefront.products'),
  granted('GET', '/config', 'storefront.config'),
  granted('POST', '/checkout', 'storefront.checkout'),
  granted('GET', '/payments/:id', 'storefront.payment'),
  granted('POST', '/payments/:id/confirm', 'storefront.confirm'),
  granted('GET', '/pay/:price', 'storefront.pay'),
  granted('POST', '/pay/:price', 'storefront.pay'),
  granted('POST', '/subscriptions', 'storefront.subscribe'),
  granted('POST', '/subscriptions/:id/change', 'storefront.changeSubscription'),
  granted('POST', '/subscriptions/:id/cancel', 'storefront.cancelSubscription'),
  granted('POST', '/subscriptions/:id/preview', 'storefront.previewChange'),
  granted('POST', '/subscriptions/:id/reactivate', 'storefront.reactivateSubscription'),
  granted('POST', '/subscriptions/:id/portal', 'storefront.portal'),
  granted('GET', '/me', 'storefront.me'),
  granted('GET', '/me/payments', 'storefront.myPayments'),
  granted('POST', '/me/claim', 'storefront.claim'),
  granted('GET', '/account', 'storefront.accountLink'),
  granted('POST', '/account/link', 'storefront.accountLink'),
  granted('GET', '/health', 'health.find'),
];
