import { clientOf } from './client-address';
import { digest } from './digest';

// Shorter than any usual random id, so two strangers may well choose the same.
const SHORT_KEY_LENGTH = 20;

/** Whose key a guest's is. A long one stays theirs when their address changes, as on a phone. */
export const guestScopeOf = (key: string, ip: string): string | null =>
  key.length < SHORT_KEY_LENGTH ? clientOf(ip) : null;

interface Clues {
  userId: string | null;
  /** What a payment link knows a browser by. */
  browser?: string;
  email?: string | null;
  ip: string;
}

/** The same in each attempt of one buyer. Anyone can type an e-mail address, and many share an IP one. */
export function buyerKeyOf({ userId, browser, email, ip }: Clues): string | null {
  if (userId) return digest('user', userId);
  if (browser) return digest('browser', browser);
  return email ? digest('guest', email.toLowerCase(), clientOf(ip)) : null;
}
