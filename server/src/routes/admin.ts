import type { Core } from '@strapi/strapi';

import { actionId, type Permission } from '../../../contracts/permissions';
import { PRODUCT } from '../content-types/catalog';
import { adminAnswers } from '../middlewares/answers';

/** `needs` is one of the plugin's permissions, or an action of Strapi's with its subject. */
const route = (
  method: Core.RouteInput['method'],
  path: string,
  handler: string,
  needs: Permission | [string, string],
): Core.RouteInput => ({
  method,
  path,
  handler,
  config: {
    policies: [
      'admin::isAuthenticatedAdmin',
      {
        name: 'admin::hasPermissions',
        config: { actions: [typeof needs === 'string' ? actionId(needs) : needs] },
      },
    ],
    middlewares: [adminAnswers],
  },
});

export const adminRoutes = [
  route('GET', '/settings', 'settings.get', 'credentials.manage'),
  route('PUT', '/settings', 'settings.update', 'credentials.manage'),
  route('POST', '/settings/test', 'settings.testConnection', 'credentials.manage'),
  route('POST', '/settings/webhook', 'webhooks.register', 'credentials.manage'),

  route('GET', '/status', 'payments.status', 'payments.create'),
  route('POST', '/payments', 'payments.create', 'payments.create'),
  route('GET', '/payments/:id/result', 'payments.result', 'payments.create'),
  route('GET', '/payments', 'payments.list', 'payments.read'),
  route('GET', '/payments/:id', 'payments.get', 'payments.read'),
  route('POST', '/payments/:id/sync', 'payments.sync', 'payments.sync'),
  route('POST', '/payments/:id/receipt', 'payments.receipt', 'receipts.send'),

  route('GET', '/products/:id/links', 'catalog.links', [
    'plugin::content-manager.explorer.read',
    PRODUCT,
  ]),

  route('GET', '/webhooks', 'webhooks.list', 'webhooks.read'),
  route('GET', '/webhooks/:id', 'webhooks.get', 'webhooks.read'),
  route('POST', '/webhooks/:id/replay', 'webhooks.replay', 'webhooks.replay'),
  route('GET', '/deliveries', 'deliveries.list', 'deliveries.read'),
  route('POST', '/deliveries/:id/retry', 'deliveries.retry', 'deliveries.retry'),
  route('GET', '/health', 'health.report', 'health.read'),
];
