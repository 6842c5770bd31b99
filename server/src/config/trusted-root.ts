import type { X509Certificate } from 'node:crypto';
import { readFileSync } from 'node:fs';

import { readPem } from '../providers/pem';

/** Gives the roots in a file, or what is wrong with it. */
export function readRootFile(path: string): X509Certificate[] | string {
  let bytes: Buffer;
  try {
    bytes = readFileSync(path);
  } catch (error) {
    return `The file ${path} cannot be read (${(error as NodeJS.ErrnoException).code}).`;
  }
  try {
    const roots = readPem(bytes);
    return roots.length ? roots : `The file ${path} holds no certificate in PEM form.`;
  } catch {
    return `The certificate in ${path} is damaged.`;
  }
}
