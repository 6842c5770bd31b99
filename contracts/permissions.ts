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
  'webhooks.read': { group: 'Webhooks', label: 'Read' },
  'webhooks.replay': { group: 'Webhooks', label: 'Replay' },
  'deliveries.read': { group: 'Event deliveries', label: 'Read' },
  'deliveries.retry': { group: 'Event deliveries', label: 'Retry' },
  'health.read': { group: 'Health', label: 'Read' },
} as const;

export type Permission = keyof typeof PERMISSIONS;

export const actionId = (permission: Permission): string => `plugin::${PLUGIN_ID}.${permission}`;
