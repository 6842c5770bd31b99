import type { Core } from '@strapi/strapi';
import type { z } from 'zod';

import { PROVIDERS } from '../../../contracts/plugin';
import { publicAnswers } from '../middlewares/answers';
import { refuseDeepBodies } from '../middlewares/shallow-bodies';
import * as is from './schemas';

type Method = Core.RouteInput['method'];

interface Described {
  query?: Record<string, z.ZodType>;
  body?: z.ZodType;
  response?: z.ZodType;
}

/** Closed until a role or an API token is granted the handler. */
function granted(
  method: Method,
  path: string,
  handler: string,
  { query, body, response }: Described = {},
): Core.RouteInput {
  const params = [...path.matchAll(/:(\w+)/g)].map(([, name = '']) => [name, is.pathPart] as const);
  const request = {
    params: Object.fromEntries(params),
    ...(query && { query }),
    ...(body && { body: { 'application/json': body } }),
  };
  // Strapi has its own copy of zod, and so of these types.
  const described = { request, ...(response && { response }) } as object;
  const middlewares = method === 'POST' ? [publicAnswers, refuseDeepBodies] : [publicAnswers];
  return { method, path, handler, config: { middlewares }, ...described };
}

/** Open to all: the buyer may have no session, and the provider never has one. */
function open(method: Method, path: string, handler: string): Core.RouteInput {
  const route = granted(method, path, handler);
  return { ...route, config: { ...route.config, auth: false } };
}

const gives = (data: z.ZodType, body?: z.ZodType): Described => ({ body, response: is.one(data) });
const lists = (item: z.ZodType): Described => ({ query: is.paging, response: is.paged(item) });
const { bodies } = is;
const onSubscription = (action: string, handler: string, described: Described) =>
  granted('POST', `/subscriptions/:id/${action}`, `storefront.${handler}`, described);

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
  open('GET', '/download/:token', 'content.download'),
  open('GET', '/documents/:token', 'pages.document'),

  granted('GET', '/products', 'storefront.products', lists(is.product)),
  granted('GET', '/config', 'storefront.config', gives(is.config)),
  granted('POST', '/checkout', 'storefront.checkout', gives(is.started, bodies.checkout)),
  granted('POST', '/quote', 'storefront.quote', gives(is.quote, bodies.checkout)),
  granted('GET', '/payments/:id', 'storefront.payment', gives(is.payment)),
  granted('POST', '/payments/:id/confirm', 'storefront.confirm', gives(is.payment)),
  ...['/pay/:price', '/pay/:type/:id'].flatMap((path) => [
    granted('GET', path, 'storefront.pay'),
    granted('POST', path, 'storefront.pay'),
  ]),
  granted(
    'POST',
    '/subscriptions',
    'storefront.subscribe',
    gives(is.subscription, bodies.subscribe),
  ),
  onSubscription('change', 'changeSubscription', gives(is.subscription, bodies.change)),
  onSubscription('cancel', 'cancelSubscription', gives(is.subscription)),
  onSubscription('preview', 'previewChange', gives(is.preview, bodies.preview)),
  onSubscription('reactivate', 'reactivateSubscription', gives(is.subscription, bodies.ways)),
  onSubscription('portal', 'portal', gives(is.portal, bodies.ways)),
  granted('GET', '/me', 'storefront.me', gives(is.me)),
  granted('GET', '/me/payments', 'storefront.myPayments', lists(is.purchase)),
  granted('POST', '/me/claim', 'storefront.claim', gives(is.claimed, bodies.claim)),
  granted('GET', '/account', 'storefront.accountLink'),
  granted(
    'POST',
    '/account/link',
    'storefront.accountLink',
    gives(is.accepted, bodies.accountLink),
  ),
  granted('GET', '/locked', 'content.readLocked', gives(is.locks)),
  granted('GET', '/health', 'health.find'),
];
