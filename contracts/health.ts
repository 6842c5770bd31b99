export const CHECKS = [
  'credentials',
  'encryptionKey',
  'publicAddress',
  'webhook',
  'proxy',
  'storefront',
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

export interface Health {
  checklist: Check[];
  /** In the last 24 hours. */
  refusedCheckouts: Record<Refusal, number>;
}
