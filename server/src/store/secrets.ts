import type { Core } from '@strapi/strapi';
import { LRUCache } from 'lru-cache';

interface Encryption {
  encrypt(value: string): string | null;
  decrypt(value: string): string | null;
}

/** Encryption at rest, with the key that Strapi keeps for its own API tokens. */
export function secrets(strapi: Core.Strapi) {
  const encryption = () => strapi.service('admin::encryption') as unknown as Encryption;
  const hasKey = (): boolean => Boolean(strapi.config.get('admin.secrets.encryptionKey'));

  const opened = new LRUCache<string, string>({ max: 32 });

  return {
    hasKey,

    /** Null when there is no key. */
    seal: (secret: string): string | null => (hasKey() ? encryption().encrypt(secret) : null),

    /** Null when there is no key, the key has changed, or the value is damaged. */
    open(sealed: string): string | null {
      try {
        const secret = opened.get(sealed) ?? (hasKey() ? encryption().decrypt(sealed) : null);
        if (secret) opened.set(sealed, secret);
        return secret;
      } catch {
        return null;
      }
    },
  };
}
