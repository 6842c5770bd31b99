import { randomBytes } from 'node:crypto';

/** 24 characters like Strapi's own document ids, with 116 random bits. */
export function newId(): string {
  const digits = BigInt(`0x${randomBytes(24).toString('hex')}`).toString(36);
  return `p${digits.slice(-23).padStart(23, '0')}`;
}

/** Whether a text could be an id at all; other text is not worth a query. */
export const isId = (text: unknown): text is string =>
  typeof text === 'string' && /^[\w-]{1,255}$/.test(text);
