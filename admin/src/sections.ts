import type { Permission } from '../../contracts/permissions';

/** The parts of the plugin's entry in the main menu, in their order. */
export const SECTIONS = [
  { name: 'payments', group: 'money', permission: 'payments.read' },
  { name: 'webhooks', group: 'operation', permission: 'webhooks.read' },
  { name: 'deliveries', group: 'operation', permission: 'deliveries.read' },
  { name: 'health', group: 'operation', permission: 'health.read' },
] as const satisfies { name: string; group: string; permission: Permission }[];

export type SectionName = (typeof SECTIONS)[number]['name'];
