import { createCipheriv, createDecipheriv, hkdfSync, randomBytes } from 'node:crypto';

import type { SharedCache } from '../../provider';
import type { Credentials } from './credentials';
import type { Token } from './tokens';

const CIPHER = 'aes-256-gcm';
const [IV_BYTES, TAG_BYTES] = [12, 16];

/**
 * Looks for another instance's token before asking for one. The name and the key come from the
 * client secret, so only someone who could get a token from PayPal anyway can read it.
 */
export function sharingTokens(
  obtain: () => Promise<Token>,
  cache: SharedCache,
  { environment, clientId, clientSecret }: Credentials,
  baseUrl: string,
): (rejected?: string) => Promise<Token> {
  const derive = (purpose: string) =>
    Buffer.from(
      hkdfSync('sha256', clientSecret, `${environment} ${baseUrl} ${clientId}`, purpose, 32),
    );
  const name = `token:${derive('name').toString('hex')}`;
  const key = derive('key');

  function seal(token: Token): string {
    const iv = randomBytes(IV_BYTES);
    const cipher = createCipheriv(CIPHER, key, iv);
    const content = [cipher.update(JSON.stringify(token)), cipher.final()];
    return Buffer.concat([iv, cipher.getAuthTag(), ...content]).toString('base64');
  }

  function open(sealed = ''): Token | undefined {
    try {
      const bytes = Buffer.from(sealed, 'base64');
      const iv = bytes.subarray(0, IV_BYTES);
      const cipher = createDecipheriv(CIPHER, key, iv, { authTagLength: TAG_BYTES });
      cipher.setAuthTag(bytes.subarray(IV_BYTES, IV_BYTES + TAG_BYTES));
      const content = [cipher.update(bytes.subarray(IV_BYTES + TAG_BYTES)), cipher.final()];
      return JSON.parse(Buffer.concat(content).toString()) as Token;
    } catch {
      return undefined;
    }
  }

  return async (rejected) => {
    const found = open(await cache.get(name));
    if (found && found.value !== rejected && Date.now() < found.renewAt) return found;
    const token = await obtain();
    await cache.set(name, seal(token), Math.max(token.renewAt - Date.now(), 1));
    return token;
  };
}
