import { randomFillSync } from 'node:crypto';

// Each call for random bytes has a fixed cost, so they are drawn for many ids at once.
const pool = Buffer.alloc(24 * 128);
let used = pool.length;

/** 24 characters like Strapi's own document ids, with 116 random bits. */
export function newId(): string {
  if (used === pool.length) {
    randomFillSync(pool);
    used = 0;
  }
  const digits = BigInt(`0x${pool.toString('hex', used, (used += 24))}`).toString(36);
  return `p${digits.slice(-23).padStart(23, '0')}`;
}

/** Whether a text could be an id at all; other text is not worth a query. */
export const isId = (text: unknown): text is string =>
  typeof text === 'string' && /^[\w-]{1,255}$/.test(text);
