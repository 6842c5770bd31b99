import { PLUGIN_ID } from './plugin';

export const PERMISSIONS = {
  'credentials.manage': {
    group: 'Settings',
    label: 'Manage credentials (decides where the money goes)',
  },
  'payments.create': { group: 'Payments', label: 'Use Pay Now' },
  'payments.read': { group: 'Payments', label: 'Read' },
  'payments.sync': { group: 'Payments', label: 'Sync with the provider' },
  'receipts.send': { group: 'Payments', label: 'Send receipts' },
  'payments.refund': { group: 'Payments', label: 'Refund' },
  'payments.capture': { group: 'Payments', label: 'Capture a hold' },
  'payments.void': { group: 'Payments', label: 'Void a hold' },
  'payments.reauthorize': { group: 'Payments', label: 'Reauthorize a hold' },
  'payments.review': { group: 'Payments', label: 'Accept or dismiss after review' },
  'payments.export': { group: 'Payments', label: 'Export' },
  'payments.erase': { group: 'Payments', label: 'Erase personal data' },
  'invoices.read': { group: 'Invoices', label: 'Read' },
  'invoices.create': { group: 'Invoices', label: 'Create' },
  'invoices.send': { group: 'Invoices', label: 'Send' },
  'invoices.remind': { group: 'Invoices', label: 'Remind' },
  'invoices.cancel': { group: 'Invoices', label: 'Cancel' },
  'subscriptions.read': { group: 'Subscriptions', label: 'Read' },
  'subscriptions.suspend': { group: 'Subscriptions', label: 'Suspend' },
  'subscriptions.resume': { group: 'Subscriptions', label: 'Resume' },
  'subscriptions.cancel': { group: 'Subscriptions', label: 'Cancel' },
  'plans.manage': { group: 'Subscriptions', label: 'Make and import plans' },
  'subscriptions.import': { group: 'Subscriptions', label: 'Import subscribers' },
  'customers.read': {
    group: 'Customers',
    label: 'Read (their payments, subscriptions and access)',
  },
  'access.read': { group: 'Access', label: 'Read' },
  'access.manage': { group: 'Access', label: 'Give and end by hand' },
  'overview.read': { group: 'Reports', label: 'See the overview' },
  'disputes.read': { group: 'Reports', label: 'Read disputes' },
  'audits.run': { group: 'Reports', label: 'Run audits' },
  'audits.import': { group: 'Reports', label: 'Import a missing payment' },
  'webhooks.read': { group: 'Webhooks', label: 'Read' },
  'webhooks.replay': { group: 'Webhooks', label: 'Replay' },
  'deliveries.read': { group: 'Event deliveries', label: 'Read' },
  'deliveries.retry': { group: 'Event deliveries', label: 'Retry or drop' },
  'health.read': { group: 'Health', label: 'Read' },
  'health.clear': { group: 'Health', label: 'Clear caches' },
  'records.close': { group: 'Health', label: 'Close a record that cannot be reached' },
  'site.confirm': { group: 'Health', label: 'Confirm that the site has moved' },
} as const;

export type Permission = keyof typeof PERMISSIONS;

export const actionId = (permission: Permission): string => `plugin::${PLUGIN_ID}.${permission}`;
