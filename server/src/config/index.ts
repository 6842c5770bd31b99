import type { z } from 'zod';

import { PROVIDERS } from '../../../contracts/plugin';
import { environmentOfAddress } from '../providers/paypal/api/hosts';
import { configSchema, VARIABLES } from './schema';

export type Config = z.output<typeof configSchema> & {
  /** For each key that is set: the variable or config key that holds it. */
  origins: Record<string, string>;
};

const isRecord = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

// `env('X')` and an empty line of a .env file both mean "not set".
const isBlank = (value: unknown): boolean =>
  value === undefined || value === null || (typeof value === 'string' && value.trim() === '');

/** The keys whose fields are set one by one. */
const GROUPS: readonly string[] = PROVIDERS;

function flatten(value: unknown, prefix = ''): [string, unknown][] {
  if (!isRecord(value)) return [];
  return Object.entries(value).flatMap(([key, entry]): [string, unknown][] =>
    isRecord(entry) && !prefix && GROUPS.includes(key)
      ? flatten(entry, `${key}.`)
      : [[prefix + key, entry]],
  );
}

function gather(fromFile: unknown, env: NodeJS.ProcessEnv) {
  const values: Record<string, unknown> = {};
  const origins: Record<string, string> = {};
  const offer = (key: string, value: unknown, origin: string): void => {
    if (key in origins || isBlank(value)) return;
    origins[key] = origin;
    const [group = '', name] = key.split('.');
    const clean = typeof value === 'string' ? value.trim() : value;
    const siblings = values[group];
    values[group] = name ? { ...(isRecord(siblings) ? siblings : {}), [name]: clean } : clean;
  };
  for (const [key, value] of flatten(fromFile)) offer(key, value, `${key} in config/plugins`);
  for (const [key, names] of Object.entries(VARIABLES)) {
    for (const name of names) offer(key, env[name], name);
  }
  return { values, origins };
}

export const CA_FILE_IS_FOR_SANDBOX =
  'An extra trusted root is for a simulator, and is refused when live. Remove it and restart.';

export const configError = (origin: string | undefined, message: string): Error =>
  new Error(`Pay Now cannot start. ${origin ?? 'config/plugins'}: ${message}`);

/** Joins `config/plugins` and the environment, in that order, and refuses what cannot work. */
export function readConfig(fromFile: unknown, env: NodeJS.ProcessEnv): Config {
  const { values, origins } = gather(fromFile, env);
  const result = configSchema.safeParse(values);
  if (!result.success) {
    const [issue] = result.error.issues;
    throw configError(origins[issue?.path.join('.') ?? ''], issue?.message ?? 'Invalid.');
  }
  const config: Config = { ...result.data, origins };

  const implied = config.paypal.baseUrl && environmentOfAddress(config.paypal.baseUrl);
  const addressOrigin = origins['paypal.baseUrl'];
  if (implied === 'sandbox' && config.environment === 'live') {
    throw configError(addressOrigin, "This is PayPal's sandbox, but the environment is live.");
  }
  if (implied && addressOrigin && implied !== config.environment) {
    config.environment = implied;
    origins.environment = addressOrigin;
  }
  return config;
}
