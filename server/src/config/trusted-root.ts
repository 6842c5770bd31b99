import { X509Certificate } from 'node:crypto';
import { readFileSync } from 'node:fs';

const PEM = /-----BEGIN CERTIFICATE-----([^-]+)-----END CERTIFICATE-----/g;

/** The certificates in a PEM text, however an editor has saved it. Throws on a damaged one. */
export function readPem(bytes: Buffer): X509Certificate[] {
  // Dropping zero bytes reads UTF-16 too, as PowerShell writes it.
  const text = bytes.toString('latin1').replaceAll('\0', '');
  return [...text.matchAll(PEM)].map(
    ([, content = '']) => new X509Certificate(Buffer.from(content, 'base64')),
  );
}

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
