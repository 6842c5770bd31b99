import type { Core } from '@strapi/strapi';

import { PLUGIN_ID } from '../../../contracts/plugin';
import type { Timing } from '../domain/schedule';
import { readConfig, type Config } from './index';

// Three tries of one call, and the pauses between them, fit in a lease.
const TIMEOUTS_PER_LEASE = 4;

export type Configuration = Config & { timing: Timing };

/** What `config/plugins` and the environment said when Strapi started. */
export function configurationOf(strapi: Core.Strapi): Configuration {
  const config = readConfig(strapi.config.get(`plugin::${PLUGIN_ID}`), process.env);
  const intervalMs = config.reconcileSeconds * 1000;
  const leaseMs = config.timeoutMs * TIMEOUTS_PER_LEASE;
  return { ...config, timing: { intervalMs, leaseMs, maxTries: config.maxTries } };
}
