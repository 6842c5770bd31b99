import type { Core } from '@strapi/strapi';

import { actionId, type Permission } from '../../../contracts/permissions';
import { answers } from '../middlewares/answers';

type Method = Core.RouteInput['method'];

const admin = (
  method: Method,
  path: string,
  handler: string,
  permission: Permission,
): Core.RouteInput => ({
  method,
  path,
  handler,
  config: {
    policies: [
      'admin::isAuthenticatedAdmin',
      { name: 'admin::hasPermissions', config: { actions: [actionId(permission)] } },
    ],
    middlewares: [answers],
  },
});

/** Open to all: the buyer may have no session, and the provider never has one. */
const open = (method: Method, path: string, handler: string): Core.RouteInput => ({
  method,
  path,
  handler,
  config: { auth: false, middlewares: [answers] },
});

export const routes: Record<string, { type: Core.RouterType; routes: Core.RouteInput[] }> = {
  admin: {
    type: 'admin',
    routes: [
      admin('GET', '/settings', 'settings.get', 'credentials.manage'),
      admin('PUT', '/settings', 'settings.update', 'credentials.manage'),
      admin('POST', '/settings/test', 'settings.testConnection', 'credentials.manage'),
      admin('GET', '/status', 'payments.status', 'payments.create'),
      admin('POST', '/payments', 'payments.create', 'payments.create'),
      admin('GET', '/payments/:id/result', 'payments.result', 'payments.create'),
      admin('GET', '/payments', 'payments.list', 'payments.read'),
      admin('GET', '/payments/:id', 'payments.get', 'payments.read'),
      admin('POST', '/payments/:id/sync', 'payments.sync', 'payments.sync'),
      admin('POST', '/settings/webhook', 'webhooks.register', 'credentials.manage'),
      admin('GET', '/webhooks', 'webhooks.list', 'webhooks.read'),
      admin('GET', '/webhooks/:id', 'webhooks.get', 'webhooks.read'),
      admin('POST', '/webhooks/:id/replay', 'webhooks.replay', 'webhooks.replay'),
      admin('GET', '/deliveries', 'deliveries.list', 'deliveries.read'),
      admin('POST', '/deliveries/:id/retry', 'deliveries.retry', 'deliveries.retry'),
    ],
  },
  'content-api': {
    type: 'content-api',
    routes: [
      open('GET', '/paypal/return', 'paypal.return'),
      open('GET', '/paypal/cancel', 'paypal.cancel'),
      open('POST', '/paypal/webhook', 'paypal.webhook'),
    ],
  },
};
