import type { Permission } from '../../contracts/permissions';

/** The parts of the plugin's entry in the main menu, in their order. */
export const SECTIONS = [
  { name: 'overview', group: 'money', permission: 'overview.read' },
  { name: 'payments', group: 'money', permission: 'payments.read' },
  { name: 'customers', group: 'money', permission: 'customers.read' },
  { name: 'subscriptions', group: 'money', permission: 'subscriptions.read' },
  { name: 'plans', group: 'money', permission: 'plans.manage' },
  { name: 'access', group: 'money', permission: 'access.read' },
  { name: 'invoices', group: 'money', permission: 'invoices.read' },
  { name: 'disputes', group: 'money', permission: 'disputes.read' },
  { name: 'audit', group: 'operation', permission: 'audits.run' },
  { name: 'webhooks', group: 'operation', permission: 'webhooks.read' },
  { name: 'deliveries', group: 'operation', permission: 'deliveries.read' },
  { name: 'health', group: 'operation', permission: 'health.read' },
] as const satisfies { name: string; group: string; permission: Permission }[];

export type SectionName = (typeof SECTIONS)[number]['name'];
