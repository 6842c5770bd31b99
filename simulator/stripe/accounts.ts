import { z } from 'zod';
import type { Reply, Request } from '../http';
import { stripeError } from './errors';

export const accountSchema = z.strictObject({
  /** The secret key. */
  account: z.string(),
  /** Managed Payments is on for every session that does not turn it off. */
  managedPayments: z.boolean().default(false),
  /** Permissions that the key does not have, such as `rak_checkout_session_write`. */
  lacks: z.array(z.string()).default([]),
  revoked: z.boolean().default(false),
  /** What becomes of a subscription whose retries are used up. */
  afterRetries: z.enum(['canceled', 'unpaid']).default('canceled'),
});
export type Account = z.output<typeof accountSchema>;

/** Stripe's errors repeat both ends of the key. */
const masked = (key: string): string => `${key.slice(0, 8)}${'*'.repeat(95)}${key.slice(-6)}`;

export const unknownKey = (key = ''): Reply =>
  stripeError(401, `This API key is not valid: ${masked(key)}`);

function permissionFor({ method, path }: Request): string {
  const resource = /^\/v1\/(checkout\/)?\w+?(?=s?(\/|$))/.exec(path)?.[0].slice(4) ?? '';
  return `rak_${resource.replace('/', '_')}_${method === 'GET' ? 'read' : 'write'}`;
}

/** The answer to a key that may not make this call. */
export function denial({ account, lacks, revoked }: Account, request: Request): Reply | undefined {
  if (revoked) return stripeError(401, `This API key has expired: ${masked(account)}`);
  const needed = permissionFor(request);
  if (!lacks.includes(needed)) return undefined;
  return stripeError(
    403,
    `The key '${masked(account)}' may not use this endpoint on account 'acct_simulated'. It needs the '${needed}' permission.`,
  );
}
