import type { Core } from '@strapi/strapi';

import { actionId, type Permission } from '../../../contracts/permissions';
import { PRODUCT } from '../content-types/catalog';
import { DISCOUNT } from '../content-types/price-rules';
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

/** Its controller asks for the Content Manager's permission on the type in the address. */
const ofEntry = (path: string, handler: string): Core.RouteInput => ({
  method: 'GET',
  path,
  handler,
  config: { policies: ['admin::isAuthenticatedAdmin'], middlewares: [adminAnswers] },
});

export const adminRoutes = [
  ofEntry('/entries/:type', 'content.options'),
  ofEntry('/entries/:type/:id', 'content.sales'),

  route('GET', '/settings', 'settings.get', 'credentials.manage'),
  route('PUT', '/settings', 'settings.update', 'credentials.manage'),
  route('POST', '/settings/test', 'settings.testConnection', 'credentials.manage'),
  route('POST', '/settings/warnings', 'settings.warnings', 'credentials.manage'),
  route('POST', '/settings/webhook', 'webhooks.register', 'credentials.manage'),

  route('GET', '/status', 'payments.status', 'payments.create'),
  route('POST', '/payments', 'payments.create', 'payments.create'),
  route('GET', '/payments/:id/result', 'payments.result', 'payments.create'),
  route('GET', '/payments', 'payments.list', 'payments.read'),
  route('GET', '/payments/:id', 'payments.get', 'payments.read'),
  route('POST', '/payments/:id/sync', 'payments.sync', 'payments.sync'),
  route('POST', '/payments/:id/receipt', 'payments.receipt', 'receipts.send'),
  route('POST', '/payments/:id/refunds', 'money.refund', 'payments.refund'),
  route('POST', '/payments/:id/requests/:requestId/send', 'money.sendRequest', 'payments.refund'),
  route('POST', '/payments/:id/requests/:requestId/drop', 'money.dropRequest', 'payments.refund'),
  route('POST', '/payments/:id/capture', 'money.capture', 'payments.capture'),
  route('POST', '/payments/:id/void', 'money.void', 'payments.void'),
  route('POST', '/payments/:id/reauthorize', 'money.reauthorize', 'payments.reauthorize'),
  route('POST', '/payments/:id/accept', 'money.accept', 'payments.review'),
  route('POST', '/payments/:id/dismiss', 'money.dismiss', 'payments.review'),
  route('POST', '/payments/:id/erase', 'money.erase', 'payments.erase'),
  route('GET', '/exports/payments', 'money.exportPayments', 'payments.export'),
  route('GET', '/exports/refunds', 'money.exportRefunds', 'payments.export'),
  route('GET', '/exports/tax', 'money.exportTax', 'payments.export'),

  route('GET', '/invoices', 'invoices.list', 'invoices.read'),
  route('GET', '/invoices/:id', 'invoices.get', 'invoices.read'),
  route('POST', '/invoices/refresh', 'invoices.refresh', 'invoices.read'),
  route('POST', '/invoices', 'invoices.create', 'invoices.create'),
  route('POST', '/invoices/:id/sync', 'invoices.sync', 'payments.sync'),
  route('POST', '/invoices/:id/send', 'invoices.send', 'invoices.send'),
  route('POST', '/invoices/:id/remind', 'invoices.remind', 'invoices.remind'),
  route('POST', '/invoices/:id/cancel', 'invoices.cancel', 'invoices.cancel'),

  route('GET', '/subscriptions', 'subscriptions.list', 'subscriptions.read'),
  route('GET', '/subscriptions/:id', 'subscriptions.get', 'subscriptions.read'),
  route('POST', '/subscriptions/:id/sync', 'subscriptions.sync', 'payments.sync'),
  route('POST', '/subscriptions/:id/suspend', 'subscriptions.suspend', 'subscriptions.suspend'),
  route('POST', '/subscriptions/:id/resume', 'subscriptions.resume', 'subscriptions.resume'),
  route('POST', '/subscriptions/:id/cancel', 'subscriptions.cancel', 'subscriptions.cancel'),
  route('GET', '/plans', 'subscriptions.prices', 'plans.manage'),
  route('POST', '/plans', 'subscriptions.publishPlan', 'plans.manage'),
  route('GET', '/plans/provider', 'subscriptions.providerPlans', 'plans.manage'),
  route('POST', '/plans/provider/refresh', 'subscriptions.providerPlans', 'plans.manage'),
  route('POST', '/plans/import', 'subscriptions.importPlan', 'plans.manage'),
  route('POST', '/subscribers/find', 'subscriptions.running', 'subscriptions.import'),
  route('POST', '/subscribers/import', 'subscriptions.importSubscribers', 'subscriptions.import'),

  route('GET', '/customers', 'customers.find', 'customers.read'),
  route('GET', '/customer', 'customers.get', 'customers.read'),
  route('POST', '/customer/erase', 'customers.erase', 'payments.erase'),

  route('GET', '/access', 'access.list', 'access.read'),
  route('GET', '/access/products', 'access.products', 'access.manage'),
  route('GET', '/members/:id', 'access.member', 'access.read'),
  route('POST', '/access', 'access.give', 'access.manage'),
  route('POST', '/access/end', 'access.end', 'access.manage'),

  route('GET', '/overview', 'reports.overview', 'overview.read'),
  route('GET', '/disputes', 'reports.disputes', 'disputes.read'),
  route('POST', '/audits', 'reports.startAudit', 'audits.run'),
  route('GET', '/audits/:id', 'reports.audit', 'audits.run'),
  route('POST', '/imports', 'reports.import', 'audits.import'),

  route('GET', '/products/:id/links', 'catalog.links', [
    'plugin::content-manager.explorer.read',
    PRODUCT,
  ]),

  route('GET', '/discounts/:id/uses', 'catalog.codeUses', [
    'plugin::content-manager.explorer.read',
    DISCOUNT,
  ]),

  route('GET', '/webhooks', 'webhooks.list', 'webhooks.read'),
  route('GET', '/webhooks/:id', 'webhooks.get', 'webhooks.read'),
  route('POST', '/webhooks/:id/replay', 'webhooks.replay', 'webhooks.replay'),
  route('GET', '/deliveries', 'deliveries.list', 'deliveries.read'),
  route('POST', '/deliveries/:id/retry', 'deliveries.retry', 'deliveries.retry'),
  route('POST', '/deliveries/:id/drop', 'deliveries.drop', 'deliveries.retry'),
  route('GET', '/unreachable', 'site.unreachable', 'health.read'),
  route('POST', '/unreachable/:id/close', 'site.close', 'records.close'),
  route('GET', '/health', 'health.find', 'health.read'),
  route('POST', '/health/clear-caches', 'health.clearCaches', 'health.clear'),
  route('POST', '/site/confirm', 'site.confirm', 'site.confirm'),
];
