import type { Overview } from './overview';
import type { Environment, ProviderId } from './plugin';
import type { SiteStanding } from './site';

export const CHECKS = [
  'credentials',
  'encryptionKey',
  'publicAddress',
  'webhook',
  'proxy',
  'storefront',
  'catalogRights',
  'dailySweep',
  'webhookEvents',
  'locks',
] as const;
export type CheckName = (typeof CHECKS)[number];

export interface Check {
  name: CheckName;
  /** A code for what is wrong; null when nothing is. */
  problem: string | null;
  /** What the problem is about, such as the routes that are closed. */
  detail?: string;
}

export const REFUSALS = [
  'rate_limit',
  'honeypot',
  'guard',
  'invalid',
  'rule',
  'out_of_stock',
] as const;
export type Refusal = (typeof REFUSALS)[number];

export interface ProviderHealth {
  provider: ProviderId;
  calls: number;
  /** The share of calls with no answer, a 401, a 429 or a 5xx. */
  errorRate: number | null;
  meanLatencyMs: number | null;
  /** On the instance that answered. Null when it holds no token. */
  tokenSecondsLeft: number | null;
}

/** Someone who can still be billed or still has access, and whose user is gone, as after an import. */
export interface VanishedUser {
  userId: string;
  /** From the user's latest payment that has one. Null for a reader who may not read payments. */
  email: string | null;
  /** Neither is set for access that was given by hand. */
  subscriptionId: string | null;
  paymentId: string | null;
}

export interface VanishedUsers {
  count: number;
  /** The first twenty. */
  users: VanishedUser[];
}

/** Counts are of the last 24 hours, on all instances. */
export interface Health {
  /** `ok`: a provider is set up, the reconciler runs, and nothing needs attention. */
  status: 'ok' | 'attention';
  environment: Environment;
  site: SiteStanding;
  checklist: Check[];
  attention: Overview['attention'];
  vanishedUsers: VanishedUsers;
  lastWebhookAt: string | null;
  lastReconcilerPass: string | null;
  refusedWebhooks: { forged: number; undecided: number };
  refusedCheckouts: Record<Refusal, number>;
  /** What is waiting now. */
  backlog: { webhooks: number; deliveries: number; payments: number };
  providers: ProviderHealth[];
}
