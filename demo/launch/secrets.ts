import { randomBytes } from 'node:crypto';
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';

const NAMES = [
  'APP_KEYS',
  'ADMIN_JWT_SECRET',
  'API_TOKEN_SALT',
  'TRANSFER_TOKEN_SALT',
  'ENCRYPTION_KEY',
  'JWT_SECRET',
] as const;

export type Secrets = Record<(typeof NAMES)[number] | 'DEMO_PASSWORD', string>;

export function newSecrets(): Secrets {
  const keys = Object.fromEntries(NAMES.map((name) => [name, randomBytes(24).toString('hex')]));
  // Strapi wants a capital, a small letter and a digit.
  return { ...keys, DEMO_PASSWORD: `Demo1-${randomBytes(6).toString('hex')}` } as Secrets;
}

/** Made on the first run and kept beside the database, whose secrets need the same key. */
export function keptSecrets(folder: string): Secrets {
  const file = path.join(folder, 'secrets.json');
  if (!existsSync(file)) {
    mkdirSync(folder, { recursive: true });
    writeFileSync(file, JSON.stringify(newSecrets(), null, 2), { mode: 0o600 });
  }
  return JSON.parse(readFileSync(file, 'utf8')) as Secrets;
}
