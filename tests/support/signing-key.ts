import { generateKeyPairSync } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';

import { ROOT } from './instance';

const FILE = path.join(ROOT, '.cache/signing-key.pem');

/** One key for the simulators of all tests. Each still has a root and a certificate of its own. */
export function signingKey(): string {
  if (!fs.existsSync(FILE)) {
    const { privateKey } = generateKeyPairSync('rsa', { modulusLength: 2048 });
    fs.mkdirSync(path.dirname(FILE), { recursive: true });
    fs.writeFileSync(`${FILE}.${process.pid}`, privateKey.export({ type: 'pkcs8', format: 'pem' }));
    fs.renameSync(`${FILE}.${process.pid}`, FILE);
  }
  return fs.readFileSync(FILE, 'utf8');
}
