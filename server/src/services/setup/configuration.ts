import { PLUGIN_ID } from '../../../../contracts/plugin';
import { readConfig, type Config } from '../../config';
import type { Timing } from '../../domain/schedule';
import type { Context } from '../lookup';

// Three tries of one call, and the pauses between them, fit in a lease.
const TIMEOUTS_PER_LEASE = 4;

/** What `config/plugins` and the environment said when Strapi started. */
export function configuration({ strapi }: Context): Config & { timing: Timing } {
  const config = readConfig(strapi.config.get(`plugin::${PLUGIN_ID}`), process.env);
  const intervalMs = config.reconcileSeconds * 1000;
  const leaseMs = config.timeoutMs * TIMEOUTS_PER_LEASE;
  return { ...config, timing: { intervalMs, leaseMs, maxTries: config.maxTries } };
}
