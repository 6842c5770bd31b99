import { createHash } from 'node:crypto';

/** A fixed-length stand-in for a list of values, from which they cannot be read back. */
export const digest = (...values: unknown[]): string =>
  createHash('sha256').update(JSON.stringify(values)).digest('hex');
